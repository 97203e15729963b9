#define CATCH_CONFIG_RUNNER
#include "catch.hpp"
#include "kinofleet/sim/system/invariant.hpp"

int main(int argc, char** argv) {
  setenv(kinofleet::kSlowAssertionsVariable, "1", 1);  // The programs that tests start inherit it.
  return Catch::Session().run(argc, argv);
}
