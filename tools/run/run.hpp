#pragma once

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/sim/simulation/engine.hpp"
#include "kinofleet/tools/run/trace_file.hpp"

namespace kinofleet {

/// A loaded config on its way to a result, with the files that it writes.
class Run {
 public:
  explicit Run(LoadedConfig config)
      : config_(std::move(config)), engine_(config_.scenario, *config_.planner) {}

  /// Before it first runs. The folder must exist, and files in it are replaced.
  void write_into(const std::filesystem::path& folder, bool with_trace);

  /// After `write_into`.
  void save_failed_episodes();

  void run_until(Time time);

  void set_tolls(Tolls::Table tolls);

  /// Runs to the end, and returns the result. Call it once.
  Json finish();

  [[nodiscard]] const LoadedConfig& config() const { return config_; }
  [[nodiscard]] const Engine& engine() const { return engine_; }

 private:
  Stopwatch stopwatch_;
  LoadedConfig config_;
  std::optional<std::filesystem::path> folder_;
  std::optional<TraceFile> file_;
  std::optional<TraceWriter> trace_;
  Engine engine_;
  bool has_other_tolls_ = false;  ///< Than its config says.
};

/// Simulates a config, and writes its result and, if asked, its trace into `folder`. Returns the result.
Json run_into(const std::filesystem::path& folder, LoadedConfig config, bool with_trace);

}  // namespace kinofleet
