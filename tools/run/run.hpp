#pragma once

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/sim/simulation/engine.hpp"
#include "kinofleet/tools/output/output_folder.hpp"
#include "kinofleet/tools/run/trace_file.hpp"

namespace kinofleet {

/// A loaded config on its way to a result, with the files that it writes.
class Run {
 public:
  explicit Run(LoadedConfig config)
      : config_(std::move(config)), engine_(config_.scenario, *config_.planner) {}

  /// Before it first runs. The files are drafts, which the caller publishes. The folder must outlive the run.
  void write_into(OutputFolder& folder, bool with_trace);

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
  OutputFolder* folder_ = nullptr;
  std::optional<TraceFile> file_;
  std::optional<TraceWriter> trace_;
  Engine engine_;
  bool has_other_tolls_ = false;  ///< Than its config says.
};

}  // namespace kinofleet
