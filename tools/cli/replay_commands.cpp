#include "kinofleet/tools/cli/replay_commands.hpp"

#include <fmt/core.h>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/cli/picture_options.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/views/paint/svg_canvas.hpp"

namespace kinofleet {
namespace {

std::vector<Option> with_scene_options(std::vector<Option> options) {
  options.insert(options.end(),
                 {{"from", "S", "simulated time to start at (default: 0)"},
                  {"speed", "X", "simulated seconds a second (default: 5)"},
                  {"size", "WIDTHxHEIGHT", "in pixels (default: 1280 wide, and 800 for a GIF)"},
                  {"layers", "LIST", "any of routes,goals,numbers,heat,flow,trails,speed"},
                  {"span", "S", "how much of the past heat and flow show (default: 120)"},
                  {"crop", "X,Y,X,Y", "show only the cells between two corners"},
                  {"follow", "ROBOT", "keep this robot in view, and close"},
                  {"zoom", "X", "how close, in times the view of the whole floor"},
                  {"label", "TEXT", "in place of a trace's planner; one for each trace", true},
                  {"font", "FILE", "a TrueType font (default: DejaVu Sans)"}});
  return options;
}

ExitStatus render_or_hand_over(const Arguments& arguments, const Registry& registry) {
  const std::string out = arguments.required("out");
  if (check_video_file(out, arguments.has("force")) != VideoKind::svg)
    hand_over_to_replay("render", arguments.words());
  const Still still = read_still(arguments, registry);
  catch_interrupts();
  SvgCanvas canvas(still.size.width, still.size.height);
  still.draw(canvas);
  write_picture(arguments, [&](const DraftFile& draft) {
    write_file(draft.path(), canvas.finish("A warehouse's floor"));
  });
  fmt::print("{}: a picture of {}x{}\n", out, still.size.width, still.size.height);
  return kDone;
}

}  // namespace

Syntax render_syntax() {
  return {
      "render",
      "Draw a video or a picture of one to four traces, or the floor of a config or map",
      "TRACE",
      with_scene_options({{"out", "FILE", "FILE.mp4 or .gif; or FILE.png or .svg for the moment at --from"},
                          {"bare", "", "draw the floor alone"},
                          kForceOption,
                          kSetOption,
                          {"fps", "N", "frames a second (default: 30, and 20 for a GIF)"},
                          {"to", "S", "simulated time to stop at (default: the end)"}}),
      "kinofleet render runs/first/trace.jsonl --out first.mp4 --from 60 --to 180 --layers routes",
      4};
}

Syntax view_syntax() {
  return {"view",
          "Play one to four traces in a window; press H there for the keys",
          "TRACE",
          with_scene_options({{"paused", "", "start paused"}}),
          "kinofleet view runs/first/trace.jsonl",
          4};
}

std::filesystem::path find_replay_program() {
  constexpr const char* kName = "kinofleet-replay";
  if (auto beside = own_program().parent_path() / kName; exists(beside)) return beside;
  if (is_on_path(kName)) return kName;
  throw InputError(
      "videos and PNG pictures need the program kinofleet-replay, which the Python package lacks. It is "
      "built with "
      "kinofleet by tools/run.sh in a clone. Without it, render writes --out FILE.svg, and report writes a "
      "page with a replay");
}

void hand_over_to_replay(const std::string& command, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), {find_replay_program().string(), command});
  std::fflush(nullptr);
  replace_process(arguments);
  throw std::system_error(errno, std::generic_category(), "cannot start " + arguments[0]);
}

Command render_command() { return {render_syntax(), render_or_hand_over}; }

Command view_command() {
  return {view_syntax(), [](const Arguments& given, const Registry&) -> ExitStatus {
            hand_over_to_replay("view", given.words());
          }};
}

}  // namespace kinofleet
