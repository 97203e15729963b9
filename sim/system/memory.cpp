#include "kinofleet/sim/system/memory.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

namespace kinofleet {
namespace {

/// The lowest limit from the group up to the root. A container sees only its own group, as the root.
std::size_t group_limit(const std::filesystem::path& root, std::filesystem::path group, const char* file) {
  std::size_t least = std::string::npos;
  for (;; group = group.parent_path()) {
    if (std::size_t limit = 0; std::ifstream(root / group / file) >> limit) least = std::min(least, limit);
    if (group.empty()) return least;
  }
}

std::size_t find_usable_memory() {
  rlimit address_space{};
  getrlimit(RLIMIT_AS, &address_space);
  std::size_t least =
      std::min<std::size_t>(address_space.rlim_cur, sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const auto group = std::filesystem::path(line.substr(line.find(":/") + 1)).relative_path();
    if (line.starts_with("0::")) least = std::min(least, group_limit("/sys/fs/cgroup", group, "memory.max"));
    if (line.find(":memory:") != std::string::npos)
      least = std::min(least, group_limit("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
  }
  return least;
}

}  // namespace

std::size_t usable_memory() {
  static const std::size_t bytes = find_usable_memory();
  return bytes;
}

void require_memory(std::size_t bytes, std::string_view what, std::string_view advice) {
  const double needed = static_cast<double>(bytes) / 1e9;
  const double spare = 0.85 * static_cast<double>(usable_memory()) / 1e9;
  if (needed <= spare) return;
  throw NotEnoughMemory(fmt::format("out of memory: {} need {:.1f} GB, and {:.1f} GB can be spared; {}", what,
                                    needed, spare, advice));
}

}  // namespace kinofleet
