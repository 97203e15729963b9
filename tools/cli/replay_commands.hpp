#pragma once

#include <filesystem>

#include "kinofleet/tools/cli/arguments.hpp"

// Drawing in pixels lives in a second program, kinofleet-replay, so that this one runs where there are no X
// libraries.

namespace kinofleet {

Syntax render_syntax();
Syntax view_syntax();

/// Throws InputError if it is not installed.
std::filesystem::path find_replay_program();

/// Replaces this process with the replay program.
[[noreturn]] void hand_over_to_replay(const std::string& command, std::vector<std::string> arguments);

}  // namespace kinofleet
