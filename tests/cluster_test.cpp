// What a one-node Slurm cannot show, with a stand-in. slurm_test.sh has the rest.

#include "support/sweep.hpp"

namespace kinofleet {
namespace {

class Cluster : public Sweep {
 public:
  Cluster() {
    use(R"("seeds": 5, "set": {"duration": 10})");
    create_directory(path("bin"));
    for (const char* command : {"sbatch", "squeue", "scontrol"})
      create_symlink(source_path("tests/support/fake_slurm.py"), path("bin") / command);
    write("bin/gnuplot", "#!/bin/sh\nexit 1\n");  // Drawing would take most of the time.
    permissions(path("bin/gnuplot"), std::filesystem::perms::owner_all);
  }

  [[nodiscard]] Exit sweep_with(const std::string& trouble,
                                const std::string& options = "--patience 10") const {
    return shell("TROUBLE='" + trouble +
                 "' PATH=$PWD/bin:/usr/bin:$PATH kinofleet compare e.json --out o --slurm " + options);
  }
};

TEST_CASE_METHOD(Cluster, "no run is lost, done twice or wrongly called failed") {
  const std::string trouble =
      GENERATE("submit limit", "outage", "lost answer", "other cluster", "late results");
  CAPTURE(trouble);
  const Exit exit = sweep_with(trouble);
  CAPTURE(exit.err);
  CHECK(exit.status == 0);
  CHECK(column("o/runs.csv", "status") == std::vector<std::string>(5, "ok"));
  CHECK(json("slurm.json")["tasks"].size() == 5);
  CHECK(shell("wc -l < ran.txt; ls o/runs/*/failure.txt").out == "5\n");
}

TEST_CASE_METHOD(Cluster, "size gives the same answer on Slurm") {
  const std::string size =
      "kinofleet size sparse --set duration=60 --need 'goals>=3' --vary robots.count=1..3 --seeds 2";
  REQUIRE(shell(size + " --out here").status == 0);
  REQUIRE(shell("TROUBLE= PATH=$PWD/bin:/usr/bin:$PATH " + size + " --out there --slurm").status == 0);
  CHECK(json("there/sizing.json") == json("here/sizing.json"));
  CHECK(json("slurm.json")["tasks"].size() == json("here/sizing.json")["runs"]);
}

TEST_CASE_METHOD(Cluster, "a task that Slurm starts again leaves its finished run alone") {
  REQUIRE(sweep_with("").status == 0);
  const std::string results = shell("cat o/runs/*/result.json").out;
  REQUIRE(shell("cd o && SLURM_ARRAY_TASK_ID=2 sh slurm/array-*.sh").status == 0);
  CHECK(shell("cat o/runs/*/result.json").out == results);
}

TEST_CASE_METHOD(Cluster, "what Slurm refuses or stops is reported with its cause") {
  CHECK_THAT(sweep_with("refusal").err, has_text("mind the quota") && has_text("Invalid account"));
  CHECK_THAT(sweep_with("no room", "--patience 0.1").err,
             has_text("has taken no job") && has_text("QOSMaxSubmit"));
  CHECK(shell("ls o/runs/*/failure.txt").out.empty());
  CHECK_THAT(sweep_with("time limit").err, has_text("its Slurm task ended as TIMEOUT"));
  CHECK_THAT(sweep_with("", "--sbatch=--array=1-4").err, has_text("--array can only limit how many run"));
}

TEST_CASE_METHOD(Cluster, "a refusal without a reason is shown at once, and tried again") {
  const Exit exit = sweep_with("no reason");
  CHECK(exit.status == 0);
  CHECK_THAT(exit.err, has_text("gave no reason") && has_text("violates accounting"));
}

TEST_CASE_METHOD(Cluster, "a limit on one job fails at once, and Slurm's programs are all told one cluster") {
  const Exit exit = shell("SLURM_CLUSTERS=one SBATCH_CLUSTERS=other CALLS=$PWD/calls.txt PATH='" +
                          source_path("tests/data/cases/refusing-slurm").string() +
                          "':$PATH kinofleet compare e.json --out o --slurm --patience 10");
  CHECK(exit.status == 1);
  CHECK_THAT(exit.err, has_text("QOSMaxWallDurationPerJobLimit"));
  CHECK(shell("grep -c ^sbatch calls.txt; grep -vc -- --clusters=one calls.txt").out == "1\n0\n");
}

}  // namespace
}  // namespace kinofleet
