#pragma once

#include "kinofleet/sim/record/recorder.hpp"
#include "kinofleet/sim/simulation/engine.hpp"
#include "kinofleet/tools/run/run_files.hpp"

namespace kinofleet {

/// A loaded config on its way to a result, with the files that it writes.
class Run {
 public:
  explicit Run(LoadedConfig config) : Run(std::make_shared<LoadedConfig>(std::move(config))) {}

  /// The copy writes no files.
  Run(const Run& other);
  Run& operator=(const Run&) = delete;
  ~Run() = default;

  /// Before it first runs. The files are drafts, which the caller publishes. The folder must outlive the run.
  void write_into(OutputFolder& folder, bool with_trace) { files_.emplace(folder, *config_, with_trace); }

  /// After `write_into`.
  void save_failed_episodes();

  // As those of the Engine.
  void run_until(Time time);
  bool run_to_offer(Time time);
  [[nodiscard]] Offer offer() const { return engine_.offer(); }
  [[nodiscard]] std::optional<std::string> answer(std::vector<Pairing> pairs) {
    return engine_.answer(std::move(pairs));
  }
  void set_tolls(Tolls::Table tolls) {
    has_other_tolls_ = engine_.set_tolls(std::move(tolls)) || has_other_tolls_;
  }

  /// Runs to the end, and returns the result. Call it once.
  Json finish();

  /// Without its planner and rules, which are in the state.
  [[nodiscard]] const LoadedConfig& config() const { return *config_; }
  [[nodiscard]] const RunState& state() const { return engine_.state(); }
  [[nodiscard]] const Metrics& metrics() const { return recorder_.metrics(); }

 private:
  explicit Run(const std::shared_ptr<LoadedConfig>& config);
  std::vector<Listener*> listeners();

  Stopwatch stopwatch_;
  std::shared_ptr<const LoadedConfig> config_;
  Engine engine_;
  Recorder recorder_;
  std::optional<RunFiles> files_;
  bool has_other_tolls_ = false;  ///< Than its config says.
};

}  // namespace kinofleet
