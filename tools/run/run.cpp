#include "kinofleet/tools/run/run.hpp"

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/order_table.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/run/run_result.hpp"

namespace kinofleet {

Run::Run(const std::shared_ptr<LoadedConfig>& config)
    : config_(config),
      engine_({config, &config->scenario}, std::move(config->planner), std::move(config->rules)),
      recorder_(config->scenario) {}

Run::Run(const Run& other)
    : stopwatch_(other.stopwatch_),
      config_(other.config_),
      engine_(other.engine_),
      recorder_(other.recorder_),
      has_other_tolls_(other.has_other_tolls_) {}

void Run::save_failed_episodes() {
  if (!files_) throw InputError("failed episodes can be saved only by a run that has a folder");
  files_->save_failed_episodes(state().abilities.timing);
}

std::vector<Listener*> Run::listeners() {
  std::vector<Listener*> all = {&recorder_};
  if (files_) files_->add_listeners(all);
  return all;
}

void Run::run_until(Time time) {
  engine_.run_until(time, listeners());
  if (files_) files_->flush();
}

bool Run::run_to_offer(Time time) {
  const bool has_offer = engine_.run_to_offer(time, listeners());
  if (files_ && !has_offer) files_->flush();
  return has_offer;
}

Json Run::finish() {
  // In parts, so that a full disk ends the run early.
  constexpr int kParts = 100;
  for (int part = 1; part <= kParts; ++part) run_until(config_->scenario.duration / kParts * part);
  engine_.finish(listeners());
  LoadedConfig as_run = *config_;
  as_run.scenario.duration = state().clock.end();
  Json result = run_result(as_run, *state().planner, metrics(), stopwatch_);
  if (has_other_tolls_)
    result["warnings"].push_back("set_tolls was used, so the config alone does not repeat this run");
  if (!files_) return result;
  files_->flush();
  if (const auto& orders = metrics().orders) {
    if (const auto warning = write_order_table(files_->folder(), *orders, as_run.scenario))
      result["warnings"].push_back(*warning);
  }
  files_->folder().write(kResultFile, readable_json(result));
  files_.reset();
  return result;
}

}  // namespace kinofleet
