#include <array>

#include "kinofleet/planners/builtin.hpp"
#include "kinofleet/tools/cli/replay_commands.hpp"
#include "kinofleet/tools/views/replay/commands.hpp"

int main(int argc, char** argv) {
  using namespace kinofleet;
  return run_commands(std::array{Command{render_syntax(), render}, Command{view_syntax(), view}}, argc, argv,
                      builtin_registry());
}
