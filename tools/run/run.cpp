#include "kinofleet/tools/run/run.hpp"

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/output/answers.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/output/json_text.hpp"
#include "kinofleet/tools/run/order_table.hpp"
#include "kinofleet/tools/run/run_result.hpp"
#include "kinofleet/tools/run/saved_episode.hpp"

namespace kinofleet {

void Run::write_into(OutputFolder& folder, bool with_trace) {
  make_way_for_run(folder);
  const Scenario& scenario = config_.scenario;
  if (with_trace)
    engine_.set_trace(trace_.emplace(file_.emplace(folder.draft(kTraceFile)).stream(), *scenario.world,
                                     scenario.starts, scenario.tasks.shelves, config_.planner_name,
                                     scenario.tasks.stations, scenario.goods(), scenario.power,
                                     scenario.clock));
  folder_ = &folder;
}

void Run::save_failed_episodes() {
  if (folder_ == nullptr) throw InputError("failed episodes can be saved only by a run that has a folder");
  folder_->require_replaceable(names_like(*folder_, "episode-[0-9]*.json"));
  engine_.set_failure_sink([this](const Episode& episode, const std::string& reason) {
    save_episode(*folder_, config_, episode, reason);
  });
}

void Run::run_until(Time time) {
  engine_.run_until(time);
  if (file_) file_->flush();
}

void Run::set_tolls(Tolls::Table tolls) {
  const std::shared_ptr<const Tolls::Table> before = config_.scenario.tolls;
  config_.scenario.set_tolls(std::move(tolls));
  has_other_tolls_ = has_other_tolls_ || config_.scenario.tolls != before;
}

Json Run::finish() {
  // In parts, so that a full disk ends the run early.
  constexpr int kParts = 100;
  for (int part = 1; part <= kParts; ++part) run_until(config_.scenario.duration / kParts * part);
  const Metrics metrics = engine_.finish();
  if (file_) file_->close();
  config_.scenario.duration = engine_.end();
  Json result = run_result(config_, metrics, stopwatch_);
  if (has_other_tolls_)
    result["warnings"].push_back("set_tolls was used, so the config alone does not repeat this run");
  if (folder_ != nullptr && metrics.orders) {
    if (const auto warning = write_order_table(*folder_, *metrics.orders, config_.scenario))
      result["warnings"].push_back(*warning);
  }
  if (folder_ != nullptr) folder_->write(kResultFile, readable_json(result));
  folder_ = nullptr;
  return result;
}

}  // namespace kinofleet
