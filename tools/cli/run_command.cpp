#include <fmt/core.h>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/cli/examples.hpp"
#include "kinofleet/tools/cli/replay_commands.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/run/run.hpp"
#include "kinofleet/tools/run/summary.hpp"
#include "kinofleet/tools/timeline/video_file.hpp"

namespace kinofleet {
namespace {

ExitStatus run(const Arguments& arguments, const Registry& registry) {
  const std::filesystem::path path = file_or_example(arguments.operands()[0]);
  const Json original = read_config(path);
  Json given = original;
  for (const Setting& setting : settings_for(path, arguments)) apply_setting(given, setting);
  drop_keys_of_replaced_planner(given, original, registry);
  if (const auto seed = arguments.integer("seed", {0, 1e15}))
    set_dotted_key(given, "seed", *seed, path.string());
  const auto video = arguments.text("video");
  if (video) {
    if (arguments.has("no-trace")) throw InputError("--video needs the trace, so leave out --no-trace");
    check_video_file(*video);
    find_replay_program();
  }
  const LoadedConfig config = load_config(given, path, registry);
  for (const std::string& warning : config.warnings) warn(warning);

  const auto folder =
      prepare_result_folder(arguments.text("out"), path.stem().string(), arguments.has("force"));
  const Json result = run_into(folder, config, !arguments.has("no-trace"));
  fmt::print("{}  written to  {}\n", run_summary(result), folder.string());
  if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to standard output");
  for (std::size_t index = config.warnings.size(); index < result["warnings"].size(); ++index) {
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
