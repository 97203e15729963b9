#include <fmt/core.h>

#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/cli/replay_commands.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/simulation.hpp"
#include "kinofleet/tools/run/summary.hpp"
#include "kinofleet/tools/timeline/video_file.hpp"

namespace kinofleet {
namespace {

Json finish_with_progress(Simulation& simulation) {
  constexpr double kMostSteps = 10'000;
  constexpr double kStepWithOpenEnd = 60;
  const bool has_open_end = simulation.config()["duration"].is_string();
  const double step = std::max(simulation.config()["planner"]["period"].get<double>(),
                               has_open_end ? kStepWithOpenEnd : simulation.duration() / kMostSteps);
  for (ProgressBar bar; !simulation.done();) {
    simulation.run_until(simulation.time() + step);
    const Simulation::Orders orders = simulation.orders().value_or(Simulation::Orders());
    bar.show(has_open_end
                 ? static_cast<double>(orders.completed) / static_cast<double>(orders.listed.value_or(1))
                 : simulation.time() / simulation.duration(),
             fmt::format("{:.0f} s, {} goals", simulation.time(), simulation.goals()));
  }
  return simulation.finish();
}

ExitStatus run(const Arguments& arguments, const Registry& registry) {
  const std::string name = arguments.operands()[0];
  std::vector<std::string> settings = arguments.all("set");
  if (const auto seed = arguments.integer("seed", {0, 1e15}))
    settings.push_back(fmt::format("seed={}", *seed));
  const auto video = arguments.text("video");
  if (video) {
    if (arguments.has("no-trace")) throw InputError("--video needs the trace, so leave out --no-trace");
    check_video_file(*video);
    find_replay_program();
  }
  Simulation simulation(name, settings, registry);
  for (const std::string& warning : simulation.warnings()) warn(warning);

  const auto folder = prepare_result_folder(arguments.text("out"), file_or_example(name).stem().string(),
                                            arguments.has("force"));
  simulation.write_into(folder, !arguments.has("no-trace"));
  const Json result = finish_with_progress(simulation);
  fmt::print("{}  written to  {}\n", run_summary(result), folder.string());
  if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to standard output");
  for (std::size_t index = simulation.warnings().size(); index < result["warnings"].size(); ++index) {
    warn(result["warnings"][index]);
  }
  if (video) hand_over_to_replay("render", {"--out=" + *video, absolute(folder / kTraceFile).string()});
  return kDone;
}

}  // namespace

Command run_command() {
  return {{"run",
           "Simulate a warehouse",
           "CONFIG",
           {kOutOption,
            kForceOption,
            {"seed", "N", "use this seed"},
            kSetOption,
            {"no-trace", "", "write no trace"},
            {"video", "FILE", "also render the run, as kinofleet render would"}},
           "kinofleet run congest --set robots.count=80 --seed 3"},
          run};
}

}  // namespace kinofleet
