#include "kinofleet/tools/run/run.hpp"

#include <fmt/core.h>

#include "kinofleet/sim/simulation/simulation.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/output/json_text.hpp"
#include "kinofleet/tools/run/run_result.hpp"
#include "kinofleet/tools/run/trace_file.hpp"

namespace kinofleet {

Json run_into(const std::filesystem::path& folder, const LoadedConfig& config, bool with_trace) {
  const Stopwatch stopwatch;
  const Scenario& scenario = config.scenario;
  std::optional<TraceFile> file;
  std::optional<TraceWriter> trace;
  if (with_trace) {
    trace.emplace(file.emplace(folder / kTraceFile).stream(), *scenario.world, scenario.starts,
                  scenario.tasks.shelves, config.planner_name, scenario.tasks.stations, scenario.goods(),
                  scenario.power);
  }
  ProgressBar bar;
  const auto progress = [&](Time now, std::int64_t goals) {
    if (file) file->flush();
    bar.show(to_seconds(now) / to_seconds(scenario.duration),
             fmt::format("{:.0f} s, {} goals", to_seconds(now), goals));
  };
  const Metrics metrics = simulate(scenario, *config.planner, {trace ? &*trace : nullptr, progress});
  if (file) file->flush();
  Json result = run_result(config, metrics, stopwatch);
  write_file(folder / kResultFile, readable_json(result));
  return result;
}

}  // namespace kinofleet
