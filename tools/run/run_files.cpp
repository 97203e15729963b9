#include "kinofleet/tools/run/run_files.hpp"

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/record/metrics.hpp"
#include "kinofleet/tools/run/output/answers.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/saved_episode.hpp"

namespace kinofleet {

RunFiles::Streams::Streams(OutputFolder& folder, const LoadedConfig& config)
    : trace_file(folder.draft(kTraceFile)),
      waits_file(folder.draft(kWaitsFile)),
      trace(trace_file.stream(), config.scenario, config.planner_name),
      waits(waits_file.stream(), config.scenario) {}

RunFiles::RunFiles(OutputFolder& folder, const LoadedConfig& config, bool with_trace)
    : folder_(folder), config_(config) {
  make_way_for_run(folder);
  if (with_trace) streams_.emplace(folder, config);
}

void RunFiles::save_failed_episodes(PlanTiming timing) {
  folder_.require_replaceable(names_like(folder_, "episode-[0-9]*.json"));
  timing_of_saved_ = timing;
}

void RunFiles::add_listeners(std::vector<Listener*>& listeners) {
  if (streams_) listeners.insert(listeners.end(), {&streams_->trace, &streams_->waits});
  listeners.push_back(this);
}

void RunFiles::flush() {
  if (streams_) streams_->trace_file.flush();
  if (streams_) streams_->waits_file.flush();
}

bool RunFiles::wants_failed_episodes() const {
  return timing_of_saved_ && failures_ < Metrics::kFailuresKept;
}

void RunFiles::failed(Time /*now*/, const std::string& reason, const Episode* as_asked) {
  if (as_asked != nullptr && wants_failed_episodes())
    save_episode(folder_, config_, *timing_of_saved_, *as_asked, reason);
  ++failures_;
}

}  // namespace kinofleet
