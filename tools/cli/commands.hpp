#pragma once

#include "kinofleet/sim/engine/registry.hpp"
#include "kinofleet/tools/cli/arguments.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"

namespace kinofleet {

enum ExitStatus : std::uint8_t {
  kDone = 0,
  kAnswerIsNo = 1,  ///< The job ran, and found no solution, an invalid trace or a failed run.
  kBadInput = 2,
  kInterrupted = kInterruptedStatus,
};

struct Command {
  Syntax syntax;
  ExitStatus (*execute)(const Arguments& arguments, const Registry& registry);
  bool is_listed = true;  ///< Otherwise it is for scripts of ours, and not for users.
};

Command run_command();
Command solve_command();
Command compare_command();
Command size_command();
Command design_command();
Command studio_command();
Command compare_task_command();
Command report_command();
Command inspect_command();
Command check_command();
Command episode_command();
Command render_command();
Command view_command();
Command generate_command();
Command import_command();
Command manual_page_command();
Command completion_command();

/// In the order of the help.
std::vector<Command> all_commands();

/// Runs the command that `argv` names, and reports whatever goes wrong. Returns the exit status.
int run_commands(std::span<const Command> commands, int argc, const char* const* argv,
                 const Registry& registry);

inline constexpr Option kOutOption{"out", "DIR", "where to write (default: a new folder under runs/)"};
inline constexpr Option kForceOption{"force", "",
                                     "replace a result, or files of yours, that are already there"};
inline constexpr Option kSetOption{"set", "KEY=VALUE", "change a config key; may be repeated", true};

}  // namespace kinofleet
