#include "sandbox.hpp"

#include <fstream>
#include <sstream>

#include <fmt/format.h>
#include <sys/wait.h>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/sim/record/recorder.hpp"
#include "kinofleet/sim/record/trace_check.hpp"
#include "kinofleet/sim/record/trace_writer.hpp"
#include "kinofleet/sim/record/wait_log.hpp"
#include "kinofleet/sim/simulation/engine.hpp"

namespace kinofleet {

namespace fs = std::filesystem;

std::vector<TraceAction> Finished::actions() const {
  std::istringstream in(trace);
  TraceReader reader(in, "trace");
  std::vector<TraceAction> actions;
  while (auto action = reader.next()) actions.push_back(std::move(*action));
  return actions;
}

double Finished::longest_lull() const {
  std::vector<std::pair<double, double>> busy = {{metrics.seconds(), metrics.seconds()}};
  for (const TraceAction& action : actions())
    if (is_goal_action(action.kind) || action.kind == ActionKind::charge)
      busy.emplace_back(action.start, action.end);
  std::ranges::sort(busy);
  double longest = 0;
  double until = 0;
  for (const auto& [start, end] : busy) {
    longest = std::max(longest, start - until);
    until = std::max(until, end);
  }
  return longest;
}

Sandbox::Sandbox() {
  std::string name = fs::temp_directory_path() / "kinofleet-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
  folder_ = fs::canonical(name);
}

Sandbox::~Sandbox() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

void Sandbox::write(const std::string& name, const std::string& content) const {
  fs::create_directories(path(name).parent_path());
  std::ofstream(path(name), std::ios::binary) << content;
}

std::string Sandbox::read(const std::string& name) const {
  std::ostringstream content;
  content << std::ifstream(path(name), std::ios::binary).rdbuf();
  return content.str();
}

Json Sandbox::json(const std::string& name) const { return read_json(path(name)); }

LoadedConfig Sandbox::load(const std::string& layout, const std::vector<std::string>& settings) const {
  write("floor.layout", layout);
  Json config = {{"map", "floor.layout"}};
  for (const std::string& setting : settings) apply_setting(config, parse_setting(setting));
  return load_config(config, path("config.json"), builtin_registry());
}

LoadedConfig Sandbox::load_with_tasks(const std::string& layout, const std::vector<std::string>& tasks,
                                      std::vector<std::string> settings) const {
  write("list.tasks", fmt::format("{}\n{}\n", tasks.size(), fmt::join(tasks, "\n")));
  settings.insert(settings.begin(), {"tasks.file=list.tasks", "tasks.assigner=round-robin", "duration=300"});
  return load(layout, settings);
}

Exit Sandbox::shell(const std::string& command) const {
  const std::string line =
      fmt::format("cd '{}' && PATH='{}':\"$PATH\" && ({}\n) >.out 2>.err </dev/null", folder_.string(),
                  fs::path(KINOFLEET_PROGRAM).parent_path().string(), command);
  const int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err")};
}

Reported Sandbox::run_case(const std::string& name, const std::vector<std::string>& settings) const {
  const fs::path file = source_path("tests/data/cases/" + name + ".json");
  std::string command =
      fmt::format("kinofleet run '{}' --force --out out", exists(file) ? file.string() : name);
  for (const std::string& setting : settings) command += fmt::format(" --set '{}'", setting);
  const Exit exit = shell(command + " && kinofleet check out/trace.jsonl >&2");
  INFO(exit.err);
  REQUIRE(exit.status == 0);
  return {json("out/result.json"), exit.out, exit.err.substr(0, exit.err.rfind("valid: "))};
}

int runs_from(const char* variable, int usual) {
  const char* count = std::getenv(variable);
  return count == nullptr ? usual : std::stoi(count);
}

World world_of(const Grid& grid, double cell_size, const Limits& unloaded, const Limits& loaded,
               bool braking_margin) {
  const auto moves = [&](const Limits& limits) {
    return Kinematics(limits, cell_size, longest_move(grid), braking_margin);
  };
  return {grid, Fleet{{{moves(unloaded), moves(loaded)}}}};
}

Finished run_checked(LoadedConfig& config) {
  const auto scenario = std::make_shared<const Scenario>(config.scenario);
  std::stringstream trace;
  std::ostringstream waits;
  Recorder recorder(*scenario);
  TraceWriter writer(trace, *scenario, config.planner_name);
  WaitLog log(waits, *scenario);
  Engine(scenario, std::move(config.planner), std::move(config.rules))
      .finish(std::array<Listener*, 3>{&recorder, &writer, &log});
  Finished run{recorder.metrics(), trace.str(), waits.str()};
  Time unexplained = 0;
  for (const Metrics::Robot& robot : run.metrics.robots)
    unexplained += run.metrics.span().end - robot.driving - robot.turning - robot.at_goals - robot.halted -
                   robot.charging;
  for (const auto& [reason, waited] : run.metrics.waiting_by_reason) unexplained -= waited;
  REQUIRE(unexplained == 0);
  const TraceVerdict verdict = check_trace(trace, "trace");
  REQUIRE(verdict.fault.value_or("valid") == "valid");
  REQUIRE(verdict.goals == run.metrics.goals);
  if (run.metrics.orders) REQUIRE(verdict.units == run.metrics.orders->units());
  return run;
}

fs::path source_path(const std::string& relative) { return fs::path(KINOFLEET_SOURCE_DIR) / relative; }

}  // namespace kinofleet
