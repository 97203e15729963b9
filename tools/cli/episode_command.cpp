#include <fmt/core.h>

#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/saved_episode.hpp"
#include "kinofleet/tools/views/text/table.hpp"

namespace kinofleet {
namespace {

ExitStatus run_episode_again(const Arguments& arguments, const Registry& registry) {
  const Json verdict = run_saved_episode(arguments.operands()[0], arguments.all("set"), registry);
  for (const Json& warning : verdict["warnings"]) warn(warning);
  const auto text = [&](const char* key) {
    return verdict[key].is_string() ? on_one_line(verdict[key].get<std::string>()) : "the plans are valid";
  };
  fmt::print("The episode at {} s\n  in the run  {}\n  now         {}\n", verdict["time"].get<double>(),
             text("failure_in_run"), text("failure"));
  return verdict["failure"].is_null() ? kDone : kAnswerIsNo;
}

}  // namespace

Command episode_command() {
  return {{"episode",
           "Plan an episode again that run --save-failures has kept",
           "FILE",
           {kSetOption},
           "kinofleet episode runs/mine/episode-35.json"},
          run_episode_again};
}

}  // namespace kinofleet
