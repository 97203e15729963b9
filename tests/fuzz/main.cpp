#include <cstdint>
#include <cstdlib>

#include "targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const target = std::getenv("KINOFLEET_FUZZ_TARGET");
  kinofleet::run_fuzz_target(target != nullptr ? target : "", {data, data + size});
  return 0;
}
