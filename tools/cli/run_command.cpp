#include <fmt/core.h>

#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/cli/job_options.hpp"
#include "kinofleet/tools/cli/replay_commands.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/output/json_text.hpp"
#include "kinofleet/tools/page/run_page.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/simulation.hpp"
#include "kinofleet/tools/run/summary.hpp"
#include "kinofleet/tools/sizing/what_if.hpp"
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

/// Their runs are kept in the folder until all are done, so that the same command can go on after an
/// interruption.
Json run_what_ifs(const NamedConfig& config, const Arguments& arguments, const std::filesystem::path& folder,
                  const Registry& registry) {
  constexpr int kUsualSeeds = 5;
  const std::filesystem::path scratch = folder / "what-if.part";
  Batch batch(scratch, config.path, read_workers(arguments), registry);
  Json what_ifs = measure_what_ifs(
      config, static_cast<int>(arguments.integer("seeds", {1, 1000}).value_or(kUsualSeeds)), batch, registry);
  remove_all(scratch);
  return what_ifs;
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
  if (!arguments.has("what-if") && (arguments.has("seeds") || arguments.has("jobs")))
    throw InputError("--seeds and --jobs go with --what-if; --seed chooses the run's own seed");
  Simulation simulation(name, settings, registry);
  for (const std::string& warning : simulation.warnings()) warn(warning);

  const auto folder = prepare_result_folder(arguments.text("out"), file_or_example(name).stem().string(),
                                            arguments.has("force"));
  // These come first, as a process that has used threads must start no jobs.
  const Json what_ifs = arguments.has("what-if")
                            ? run_what_ifs(read_named(name, settings, registry), arguments, folder, registry)
                            : Json();
  simulation.write_into(folder, !arguments.has("no-trace"));
  if (arguments.has("save-failures")) simulation.save_failed_episodes();
  Json result = finish_with_progress(simulation);
  if (what_ifs.is_array()) {
    result["what_if"] = what_ifs;
    write_file(folder / kResultFile, readable_json(result));
  }

  fmt::print("{}{}  written to  {}\n", run_summary(result), what_if_summary(what_ifs), folder.string());
  if (arguments.has("report")) fmt::print("  page        {}\n", write_run_page(folder).string());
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
            {"save-failures", "", "keep the first 20 failed episodes, for kinofleet episode"},
            {"report", "", "also write report.html, a page with the results and a replay"},
            {"what-if", "", "measure what more robots, faster pickers and the like would give"},
            {"seeds", "N", "for --what-if: runs of each (default: 5)"},
            kJobsOption,
            {"video", "FILE", "also render the run, as kinofleet render would"}},
           "kinofleet run congest --set robots.count=80 --seed 3"},
          run};
}

}  // namespace kinofleet
