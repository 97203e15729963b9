#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "catch.hpp"
#include "kinofleet/planners/builtin.hpp"
#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/sim/record/trace_reader.hpp"

namespace kinofleet {

struct Finished {
  Metrics metrics;
  std::string trace;
  std::string waits;

  [[nodiscard]] std::vector<TraceAction> actions() const;

  /// The longest time in seconds, up to the run's end, in which no robot was at a goal or charged. Unlike a
  /// count of goals it does not depend on how long the trips happen to be, so its bound can be tight.
  [[nodiscard]] double longest_lull() const;
};

inline OrderTally tally_of(const Finished& run) { return run.metrics.orders.value_or(OrderTally{}); }

struct Exit {
  int status = 0;
  std::string out;
  std::string err;
};

struct Reported {
  Json result = Json::object();
  std::string summary;
  std::string warnings;
};

/// A temporary folder for a test's files, and ways to run kinofleet on them.
class Sandbox {
 public:
  Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;
  ~Sandbox();

  [[nodiscard]] std::filesystem::path path(const std::string& name = "") const { return folder_ / name; }
  void write(const std::string& name, const std::string& content) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  [[nodiscard]] Json json(const std::string& name) const;

  /// Loads a config that has `layout` as its map, changed by settings such as "robots.count=3".
  [[nodiscard]] LoadedConfig load(const std::string& layout,
                                  const std::vector<std::string>& settings = {}) const;

  /// The same for a layout whose robots are dealt these tasks in turn, each a list of locations.
  [[nodiscard]] LoadedConfig load_with_tasks(const std::string& layout, const std::vector<std::string>& tasks,
                                             std::vector<std::string> settings = {}) const;

  /// Runs a shell command in the folder, with the built kinofleet first on the path.
  [[nodiscard]] Exit shell(const std::string& command) const;

  /// Runs a shipped example, or a config of tests/data/cases without its ending, into the folder "out", and
  /// requires that its trace is valid.
  [[nodiscard]] Reported run_case(const std::string& name,
                                  const std::vector<std::string>& settings = {}) const;

 private:
  std::filesystem::path folder_;
};

/// Simulates, and requires that the trace is valid, and that the waits add up. It uses up the planner and the
/// rules.
Finished run_checked(LoadedConfig& config);
inline Finished run_checked(LoadedConfig&& config) { return run_checked(config); }

/// For robots that are all alike.
World world_of(const Grid& grid, double cell_size, const Limits& unloaded, const Limits& loaded,
               bool braking_margin = false);

/// How many cases a property test is to run: `usual`, unless that environment variable says otherwise.
int runs_from(const char* variable, int usual);

std::filesystem::path source_path(const std::string& relative);

}  // namespace kinofleet
