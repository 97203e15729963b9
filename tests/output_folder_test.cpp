// Commands replace only what they wrote, and never leave half a result.

#include "kinofleet/tools/run/output/output_folder.hpp"

#include <fmt/core.h>

#include "kinofleet/tools/run/output/files.hpp"
#include "support/sweep.hpp"

namespace kinofleet {
namespace {

constexpr const char* kSizeCommand = "size floors/base.json --need 'goals>=3' --vary robots.count=1..2";

TEST_CASE_METHOD(Sandbox, "a folder changes only when it is published, and knows its own files") {
  {
    OutputFolder folder(path("o"));
    folder.write("a.txt", "first");
    CHECK_FALSE(exists(path("o/a.txt")));
    folder.publish();
    folder.write("a.txt", "never published");
    CHECK_THROWS_AS(OutputFolder(path("o")), FolderInUse);
  }
  CHECK(shell("ls -A o").out == ".kinofleet\na.txt\n");
  OutputFolder folder(path("o"));
  CHECK(folder.is_own("a.txt"));
  write("o/a.txt", "First");
  folder.write("a.txt", "second");
  folder.write("b.txt", "second");
  CHECK_THROWS_WITH(folder.publish(), has_text("a.txt") && has_text("--force"));
  CHECK(shell("ls o; cat o/a.txt").out == "a.txt\nFirst");
}

TEST_CASE_METHOD(Sweep, "a file of the user's stops a command before any work, unless it is forced") {
  const auto [command, file] = GENERATE(table<std::string, std::string>({
      {"compare e.json", "summary.csv"},
      {"compare e.json", "report.html"},
      {"compare e.json", "figures/throughput-1.gp"},
      {kSizeCommand, "report.html"},
      {kSizeCommand, "sizing.json"},
      {"run floors/base.json --report", "report.html"},
      {"run floors/base.json", "trace.jsonl"},
      {"run fulfilment --set duration=10", "orders.csv"},
  }));
  CAPTURE(command, file);
  write("o/" + file, "mine");
  const Exit exit = without_gnuplot(command + " --out o");
  if (file == "orders.csv") {  // That is a likely name for the user's export, so the run takes another.
    CHECK(exit.status == 0);
    CHECK(read("o/" + file) == "mine");
    return;
  }
  CHECK(exit.status == 2);
  CHECK_THAT(exit.err, has_text(file) && has_text("--force"));
  CHECK(shell("find o -type f").out == "o/" + file + "\n");
  CHECK(read("o/" + file) == "mine");
  CHECK(without_gnuplot(command + " --out o --force").status == 0);
  CHECK(read("o/" + file) != "mine");
}

TEST_CASE_METHOD(Sweep, "report writes its own files again, but not one that was edited") {
  REQUIRE(compare("--out o").status == 0);
  CHECK(without_gnuplot("report o").status == 0);
  const std::string edited = read("o/figures/throughput-1.gp") + "set grid\n";
  write("o/figures/throughput-1.gp", edited);
  CHECK_THAT(without_gnuplot("report o").err, has_text("throughput-1.gp"));
  CHECK(read("o/figures/throughput-1.gp") == edited);
  CHECK(without_gnuplot("report o --force").status == 0);
}

TEST_CASE_METHOD(Sweep, "the answer to one question is not replaced by that to another") {
  write("other.json", read("e.json"));
  const std::vector<std::string> commands = {"compare e.json", "compare other.json", kSizeCommand,
                                             std::string(kSizeCommand) + " --need 'goals>=4'",
                                             "run floors/base.json --report"};
  const std::string first = GENERATE_REF(from_range(commands));
  REQUIRE(without_gnuplot(first + " --out o").status == 0);
  const std::string page = read("o/report.html");
  for (const std::string& second : commands) {
    if (second == first) continue;
    CAPTURE(first, second);
    CHECK_THAT(without_gnuplot(second + " --out o").err, has_text("already holds") && has_text("--force"));
    CHECK(read("o/report.html") == page);
  }
}

TEST_CASE_METHOD(Sweep, "an earlier result stays until the new one is whole") {
  REQUIRE(shell("kinofleet run floors/base.json --out o && cp -r o before").status == 0);
  const std::string again = "kinofleet run floors/base.json --seed 1 --force --out o";
  CHECK(shell(again + " --what-if --seeds 0").status == 2);
  CHECK(shell("trap '' XFSZ; ulimit -f 2; " + again).status == 1);  // As on a full disk.
  CHECK(shell("diff -r before o").out.empty());
}

TEST_CASE_METHOD(Sweep, "commands that start together never share a folder") {
  const std::string command = GENERATE("run floors/base.json", "compare e.json");
  {
    const OutputFolder busy(path("o"));
    CHECK_THAT(without_gnuplot(command + " --force --out o").err, has_text("in use by another command"));
  }
  REQUIRE(shell(fmt::format(
                    "k=$(command -v kinofleet); PATH=; \"$k\" {0} --set duration=50 & \"$k\" {0}; wait $!",
                    command))
              .status == 0);
  CHECK(shell("ls runs | wc -l").out == "2\n");
}

TEST_CASE_METHOD(Sweep, "a parent's closed streams and ignored signals do no harm") {
  CHECK(shell("kinofleet run floors/base.json --out o >&- 2>&-; kinofleet check o/trace.jsonl").status == 0);
  CHECK(shell("timeout 300 env --ignore-signal=CHLD kinofleet compare e.json --seeds 1 --out s").status == 0);
}

TEST_CASE_METHOD(Sweep, "an interrupt while gnuplot hangs leaves no child and no draft") {
  write("bin/gnuplot", "#!/bin/sh\necho $$ > " + path("pid").string() + "; exec sleep 900\n");
  CHECK(shell("chmod +x bin/*; PATH=$PWD/bin:$PATH kinofleet compare e.json --seeds 1 --out o & "
              "until [ -s pid ]; do sleep 0.05; done; kill $!; wait $!")
            .status == 130);
  CHECK(shell("kill -0 $(cat pid)").status != 0);
  CHECK(shell("find o -name '.kinofleet-*'").out.empty());
}

TEST_CASE_METHOD(Sweep, "a run that is stopped while it is done again keeps its trace, and is done again") {
  use(R"("set": {"duration": 6000}, "traces": true)");
  REQUIRE(compare("--out o").status == 0);
  const std::string trace = "o/" + column("o/runs.csv", "folder")[0] + "/trace.jsonl";
  const std::string whole = read(trace);
  CHECK(shell("kinofleet compare e.json --out o --check & until ls o/runs/*/.kinofleet-draft-*/trace.jsonl; "
              "do :; done; "
              "kill $!; wait $!")
            .status == 130);
  CHECK(read(trace) == whole);
  CHECK_THAT(compare("--out o --check").err, has_text("1 of 1 runs to do"));
}

}  // namespace
}  // namespace kinofleet
