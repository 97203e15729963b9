#include "kinofleet/sim/system/memory.hpp"

#include <fmt/core.h>

namespace kinofleet {

void require_memory(std::size_t bytes, std::string_view what, std::string_view advice) {
  const double needed = static_cast<double>(bytes) / 1e9;
  const double spare = 0.85 * static_cast<double>(usable_memory()) / 1e9;
  if (needed <= spare) return;
  throw NotEnoughMemory(fmt::format("out of memory: {} need {:.1f} GB, and {:.1f} GB can be spared; {}", what,
                                    needed, spare, advice));
}

}  // namespace kinofleet
