#pragma once

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/sim/record/trace_writer.hpp"
#include "kinofleet/sim/record/wait_log.hpp"
#include "kinofleet/tools/run/output/output_folder.hpp"
#include "kinofleet/tools/run/trace_file.hpp"

namespace kinofleet {

/// The files that a run writes as it goes. They are drafts in a folder.
class RunFiles final : public Listener {
 public:
  /// The arguments must outlive it.
  RunFiles(OutputFolder& folder, const LoadedConfig& config, bool with_trace);

  /// The first few episodes that fail from now on are saved.
  void save_failed_episodes(PlanTiming timing);

  /// Adds those that must hear of the run.
  void add_listeners(std::vector<Listener*>& listeners);

  /// Throws if anything so far could not be written.
  void flush();

  [[nodiscard]] OutputFolder& folder() const { return folder_; }

  [[nodiscard]] bool wants_failed_episodes() const override;
  void failed(Time now, const std::string& reason, const Episode* as_asked) override;

 private:
  struct Streams {
    Streams(OutputFolder& folder, const LoadedConfig& config);

    TraceFile trace_file;
    TraceFile waits_file;
    TraceWriter trace;
    WaitLog waits;
  };

  OutputFolder& folder_;
  const LoadedConfig& config_;
  std::optional<Streams> streams_;
  std::optional<PlanTiming> timing_of_saved_;  ///< None unless failed episodes are saved.
  std::size_t failures_ = 0;
};

}  // namespace kinofleet
