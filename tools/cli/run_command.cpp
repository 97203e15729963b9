#include <fmt/core.h>

#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/cli/job_options.hpp"
#include "kinofleet/tools/cli/replay_commands.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/output/answers.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/run/simulation.hpp"
#include "kinofleet/tools/run/summary.hpp"
#include "kinofleet/tools/studies/sizing/what_if.hpp"
#include "kinofleet/tools/views/page/run_page.hpp"
#include "kinofleet/tools/views/timeline/video_file.hpp"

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
    check_interrupt();
    const Simulation::Orders orders = simulation.orders().value_or(Simulation::Orders());
    bar.show(has_open_end
                 ? static_cast<double>(orders.completed) / static_cast<double>(orders.listed.value_or(1))
                 : simulation.time() / simulation.duration(),
             fmt::format("{:.0f} s, {} goals", simulation.time(), simulation.goals()));
  }
  return simulation.finish();
}

/// The runs of the what-ifs are kept there until the result is whole, so that the same command can go on
/// after an interruption.
constexpr const char* kWhatIfFolder = "what-if.part";

Json run_what_ifs(const NamedConfig& config, int seeds, const Workers& workers, const OutputFolder& folder,
                  const Registry& registry) {
  Batch batch(folder.path() / kWhatIfFolder, config.path, workers, registry);
  try {
    return measure_what_ifs(config, seeds, batch, registry);
  } catch (const Interrupted&) {
    throw;
  } catch (const std::exception&) {
    remove_all(folder.path() / kWhatIfFolder);  // The user may now mend a program that those runs started.
    throw;
  }
}

std::vector<std::string> settings_of_run(const Arguments& arguments) {
  std::vector<std::string> settings = arguments.all("set");
  if (const auto seed = arguments.integer("seed", {0, 1e15}))
    settings.push_back(fmt::format("seed={}", *seed));
  return settings;
}

void simulate(const Arguments& arguments, Simulation simulation, const Json& what_ifs, OutputFolder& folder) {
  simulation.draft_into(folder, !arguments.has("no-trace"));
  if (arguments.has("save-failures")) simulation.save_failed_episodes();
  Json result = finish_with_progress(simulation);
  if (what_ifs.is_array()) {
    add_what_ifs(result, what_ifs);
    folder.write(kResultFile, readable_json(result));
  }
  folder.publish();
  if (what_ifs.is_array()) remove_all(folder.path() / kWhatIfFolder);
  fmt::print("{}{}  written to  {}\n", run_summary(result), what_if_summary(what_ifs),
             folder.path().string());
  if (arguments.has("report")) fmt::print("  page        {}\n", write_run_page(folder).string());
  if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to standard output");
  for (std::size_t index = simulation.warnings().size(); index < result["warnings"].size(); ++index)
    warn(result["warnings"][index]);
}

ExitStatus run(const Arguments& arguments, const Registry& registry) {
  constexpr int kUsualSeeds = 5;
  const std::string name = arguments.operands()[0];
  const std::vector<std::string> settings = settings_of_run(arguments);
  const bool force = arguments.has("force");
  const auto video = arguments.text("video");
  if (video) {
    if (arguments.has("no-trace")) throw InputError("--video needs the trace, so leave out --no-trace");
    check_video_file(*video, force);
    find_replay_program();
  }
  if (!arguments.has("what-if") && (arguments.has("seeds") || arguments.has("jobs")))
    throw InputError("--seeds and --jobs go with --what-if; --seed chooses the run's own seed");
  const auto seeds = static_cast<int>(arguments.integer("seeds", {1, 1000}).value_or(kUsualSeeds));
  const Workers workers = read_workers(arguments);
  Simulation simulation(name, settings, registry);
  for (const std::string& warning : simulation.warnings()) warn(warning);

  catch_interrupts();
  const auto out = arguments.text("out");
  OutputFolder folder(out ? std::filesystem::path(*out) : make_new_run_folder(file_or_example(name).stem()),
                      force);
  make_way_for_run(folder);
  if (arguments.has("report")) folder.require_replaceable({kPageFile});
  Json what_ifs;
  // These come first, as a process that has used threads must start no jobs.
  if (arguments.has("what-if")) {
    what_ifs = run_what_ifs(read_named(name, settings, registry), seeds, workers, folder, registry);
    simulation = Simulation(name, settings, registry);  // Its timing counts from here.
  }
  simulate(arguments, std::move(simulation), what_ifs, folder);
  if (video) {
    std::vector<std::string> words = {"--out=" + *video, absolute(folder.path() / kTraceFile).string()};
    if (force) words.emplace_back("--force");
    check_interrupt();
    hand_over_to_replay("render", words);
  }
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
