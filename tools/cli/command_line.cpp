#include "kinofleet/tools/cli/command_line.hpp"

#include <fmt/core.h>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/abort.hpp"
#include "kinofleet/sim/system/memory.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"
#include "kinofleet/tools/run/output/release.hpp"

namespace kinofleet {
namespace {

std::string overview(std::span<const Command> commands) {
  std::string text =
      "Simulate robot warehouses, and compare planners in them.\n\n"
      "Usage: kinofleet COMMAND [ARGUMENTS]\n\nCommands:\n";
  for (const Command& command : commands) {
    if (command.is_listed) text += fmt::format("  {:10}{}\n", command.syntax.name, command.syntax.purpose);
  }
  return text + "\nkinofleet COMMAND --help explains one, and kinofleet --version names the release.\n\n" +
         fmt::format("Example:\n  {}\n", commands[0].syntax.example);
}

ExitStatus dispatch(std::span<const Command> commands, std::span<const std::string> words,
                    const Registry& registry) {
  if (words.empty() || words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    fmt::print(words.empty() ? stderr : stdout, "{}", overview(commands));
    return words.empty() ? kBadInput : kDone;
  }
  if (words[0] == "--version") {
    fmt::print("kinofleet {}\n", release_number());
    return kDone;
  }
  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (command.is_listed) names.emplace_back(command.syntax.name);
    if (words[0] != command.syntax.name) continue;
    const Arguments arguments(command.syntax, words.subspan(1));
    if (!arguments.has("help")) return command.execute(arguments, registry);
    fmt::print("{}", help_text(command.syntax));
    return kDone;
  }
  throw InputError(fmt::format("unknown command \"{}\"{}", words[0], suggest(words[0], names)));
}

}  // namespace

std::vector<Command> all_commands() {
  return {run_command(),       solve_command(),   compare_command(),      size_command(),
          design_command(),    studio_command(),  report_command(),       inspect_command(),
          check_command(),     episode_command(), render_command(),       view_command(),
          generate_command(),  import_command(),  compare_task_command(), manual_page_command(),
          completion_command()};
}

int run_command_line(int argc, const char* const* argv, const Registry& registry) {
  return run_commands(all_commands(), argc, argv, registry);
}

int run_commands(std::span<const Command> commands, int argc, const char* const* argv,
                 const Registry& registry) {
  const auto report = [](const char* cause, ExitStatus status) {
    std::fprintf(stderr, "error: %s\n", cause);
    return status;
  };
  open_closed_standard_streams();
  try {
    const ExitStatus status = dispatch(commands, std::vector<std::string>(argv + 1, argv + argc), registry);
    return std::fflush(stdout) == 0 && std::ferror(stdout) == 0
               ? status
               : report("cannot write to standard output", kAnswerIsNo);
  } catch (const InputError& error) {
    return report(error.what(), kBadInput);
  } catch (const Interrupted& error) {
    return report(error.what(), kInterrupted);
  } catch (const RunAborted&) {
    return report("interrupted", kInterrupted);
  } catch (const NotEnoughMemory& error) {
    return report(error.what(), kAnswerIsNo);
  } catch (const std::bad_alloc&) {
    return report("out of memory", kAnswerIsNo);
  } catch (const std::exception& error) {
    return report(error.what(), kAnswerIsNo);
  }
}

}  // namespace kinofleet
