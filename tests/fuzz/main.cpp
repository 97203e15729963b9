#include <algorithm>
#include <cstdint>
#include <cstdlib>

#include "json_mutator.hpp"
#include "targets.hpp"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t most,
                                               unsigned seed) {
  const auto mutated = seed % 3 == 0 ? std::nullopt : kinofleet::mutate_json_line({data, data + size}, seed);
  if (!mutated || mutated->size() > most) return LLVMFuzzerMutate(data, size, most);
  std::ranges::copy(*mutated, data);
  return mutated->size();
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const target = std::getenv("KINOFLEET_FUZZ_TARGET");
  kinofleet::run_fuzz_target(target != nullptr ? target : "", {data, data + size});
  return 0;
}
