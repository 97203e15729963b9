#include "kinofleet/sim/system/memory.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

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

}  // namespace kinofleet
