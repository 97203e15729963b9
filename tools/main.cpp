#include "kinofleet/planners/builtin.hpp"
#include "kinofleet/tools/cli/command_line.hpp"

int main(int argc, char** argv) {
  return kinofleet::run_command_line(argc, argv, kinofleet::builtin_registry());
}
