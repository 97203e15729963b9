// Each limit of docs/formats.md, from just below and just above. What is written at a limit must be read
// again.

#include <fmt/core.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

struct Limit {
  std::string what;
  std::int64_t most;
  std::string command;  ///< For the shell. It has the size in $n.
  std::string refusal;
};

/// `run` also has the trace checked and the page made.
constexpr const char* kShellFunctions = R"sh(
  run() { kinofleet run c.json --force --out o "$@" && kinofleet check o/trace.jsonl && kinofleet report o; }
  repeat() { yes "$2" | head -n "$1"; }
  spaces() { head -c "$1" /dev/zero | tr '\0' ' '; }
  open_floor() { repeat "$1" "$(spaces "$1" | tr ' ' .)" > m.map; printf '1\n1\n' > one.tasks; }
  one_task='--set map=m.map --set tasks.file=one.tasks --set tasks.repeat=false --set planner.name=pibt-adg'
  trace_with() { printf '{"format":"kinofleet-trace","version":1,"cell_size":1,"map":["."],"robots":[],"limits":'
    printf '{"max_speed":1,"acceleration":1,"deceleration":1,"turn_90":1,"turn_180":1}}\n'
    cat; printf '\n{"do":"end","time":1,"goals":0}\n'; }
)sh";

const std::vector<Limit>& all_limits() {
  static const std::vector<Limit> limits = {
      {"map", 4096, "open_floor $n; run $one_task --set robots.count=1", "4096"},
      {"robots", 100'000,
       "open_floor 400; run $one_task --set tasks.assigner=round-robin --set robots.count=$n", "100000"},
      {"duration", 100'000'000, "open_floor 3; run $one_task --set robots.count=1 --set duration=$n",
       "100000000"},
      {"a file of orders", std::int64_t{1} << 30,
       R"(note=$(spaces 1014)x
          { echo order,sku,note; repeat 524288 "A,bolt,$note."; repeat 524287 "B,bolt,$note."; spaces 2000; } | head -c $n > a.csv
          run --set orders.file=a.csv)",
       "1024 MB"},
      {"another file", 64 << 20, "{ cat c.json; spaces $n; } | head -c $n > d; mv d c.json; run", "64 MB"},
      {"a trace's line", 128 << 20,
       R"({ printf '{"do":"x"}'; spaces $((n - 10)); } | trace_with | kinofleet check /dev/stdin)", "128 MB"},
      {"a trace's values", 10'000'000,
       R"({ printf '{"do":"x","y":[0'; repeat $((n - 4)) ,0 | tr -d '\n'; printf ']}'; } | trace_with | kinofleet check /dev/stdin)",
       "10000000 values"},
      {"listed goals", 5'000'000, "{ echo $n; repeat $n 2; } > a.tasks; run --set tasks.file=a.tasks",
       "5000000"},
      {"SKUs", 2'000'000, "run --set orders.skus=$n", "2000000"},
      {"rows of orders", 10'000'000,
       R"({ echo order,sku,release; seq $n | awk '{k = int($1 / 50); print k ",S" $1 % 50 "," k}'; } > a.csv; run --set orders.file=a.csv)",
       "10000000"},
      {"rows of stock", 2'000'000,
       R"({ echo x,y,sku,quantity; seq $n | awk '{print 1 + $1 % 2 * 2 ",1,S" int($1 / 2) ",1"}'; } > a.csv; run --set orders.stock=a.csv)",
       "2000000"},
      {"lines of an order", 10'000,
       "{ echo order,sku; seq -f A,S%.0f $n; } > a.csv; run --set orders.file=a.csv --set "
       "orders.capacity=99000 --set duration=60",
       "10000 lines"},
      {"units of an order", 1'000'000,
       R"(printf 'order,sku,quantity\nA,bolt,%s\n' $n > a.csv; run --set orders.file=a.csv --set orders.capacity=1000000 --set duration=60)",
       "1000000"},
      {"levels of JSON", 32,
       R"sh(printf '{"do":"x","y":%s%s}' $(repeat $((n - 1)) [ | tr -d '\n') $(repeat $((n - 1)) ] | tr -d '\n') | trace_with | kinofleet check /dev/stdin)sh",
       "limit of 32"},
      {"keys of an object", 1000,
       R"sh(open_floor 3; echo '{"mapFile":"m.map","agentFile":"one.tasks","taskFile":"one.tasks","teamSize":1,'$(seq -s, -f '"%.0f":0' $((n - 4)))} > c.json; run)sh",
       "1000 keys"},
      {"values of a file", 1'000'000,
       R"({ printf '{"map":"f.layout","duration":1,"calendar":[{"from":0,"until":1,"robots":[0'; repeat $((n - 9)) ,0 | tr -d '\n'; echo ']}]}'; } > c.json; run)",
       "1000000 values"},
      {"runs", 100'000,
       R"(echo '{"base": "c.json", "seeds": '$n'}' > e.json; kinofleet compare e.json --out s --shard 1/$n && kinofleet report s)",
       "100000"}};
  return limits;
}

TEST_CASE_METHOD(Sandbox, "input at a limit works in every command, and one more is refused by that limit") {
  const Limit limit = GENERATE(from_range(all_limits()));
  CAPTURE(limit.what);
  const auto with_size = [&](std::int64_t size) {
    write("f.layout", "R...R\n.S.S.\n.....\nP...P\n");
    write("c.json", R"({"map": "f.layout", "duration": 1})");
    return shell(fmt::format("{} n={}; {}", kShellFunctions, size, limit.command));
  };
  const Exit above = with_size(limit.most + 1);
  CHECK(above.status != 0);
  CHECK_THAT(above.out + above.err, has_text(limit.refusal));
  const Exit at = with_size(limit.most);
  INFO(at.err.substr(0, 2000));
  CHECK(at.status == 0);
}

}  // namespace
}  // namespace kinofleet
