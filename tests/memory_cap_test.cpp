// The program with 1 GB of memory.

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

class SmallMachine : public Sandbox {
 public:
  [[nodiscard]] Exit capped(const std::string& arguments) const {
    return shell("ulimit -v 1000000; kinofleet " + arguments);
  }

  void write_open_floor(int side) const {
    std::string rows;
    for (int row = 0; row < side; ++row) rows += std::string(side, '.') + '\n';
    write("m.map", rows);
    write("c.json", R"({"map": "m.map", "duration": 1})");
  }
};

TEST_CASE_METHOD(SmallMachine, "input past the limits is refused by name, not by running out of memory") {
  const auto [command, content, message] = GENERATE(table<std::string, std::string, std::string>({
      {"run c.json --set map=f", "type octile\nheight 99999\nwidth 99999\nmap\n", "from 1 to 4096"},
      {"run c.json --set map=f", "99999,99999\n0\n0\n0\n", "from 1 to 4096"},
      {"run c.json --set map=/dev/zero", "", "over the limit of 64 MB"},
      {"run c.json --set tasks.file=f", "2000000000\n1\n", "5000000"},
      {"run c.json --set robots.count=2000000000", "", "from 1 to 100000"},
      {"run f", std::string(1'000'000, '['), "limit of 32"},
      {"check f", std::string(1'000'000, '['), "limit of 32"},
      {"check /dev/zero", "", "over the limit"},
      {"compare f", R"({"base": "c.json", "seeds": 99999, "vary": {"duration": [1, 2]}})",
       "limit of 100000 runs"},
      {"generate --blocks 99999x99999 --out big.layout", "", "4096"},
  }));
  CAPTURE(command);
  write_open_floor(20);
  write("f", content);
  const Exit exit = capped(command);
  CHECK(exit.status == 2);
  CHECK_THAT(exit.err, has_text(message));
}

TEST_CASE_METHOD(SmallMachine, "a trace with too many values in one line is refused at that limit") {
  REQUIRE(shell(R"({ printf '['; yes '[],' | head -c 80000000 | tr -d '\n'; echo '[]]'; } > f)").status == 0);
  const Exit exit = capped("check f");
  CHECK(exit.status == 2);
  CHECK_THAT(exit.err, has_text("over the limit of 10000000 values"));
}

TEST_CASE_METHOD(SmallMachine, "a run within the limits that cannot fit says what needs the memory") {
  write_open_floor(200);
  const auto [settings, message] = GENERATE(table<std::string, std::string>({
      {"--set robots.count=5000", "goals on 40000 free cells need"},
      {"--set robots.count=20000 --set tasks.pool=20000", "20000 robots to 20000 open tasks need 3.2 GB"},
  }));
  const Exit exit = capped("run c.json " + settings);
  CHECK(exit.status == 1);
  CHECK_THAT(exit.err, has_text(message));
}

TEST_CASE_METHOD(SmallMachine, "pibt-adg runs where whole tables do not fit") {
  write_open_floor(200);
  const std::string run = "run c.json --set robots.count=2000 --set planner.name=";
  CHECK(capped(run + "mass").status == 1);
  CHECK(capped(run + "pibt-adg").status == 0);
}

}  // namespace
}  // namespace kinofleet
