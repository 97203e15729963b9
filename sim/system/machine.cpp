#include "kinofleet/sim/system/machine.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <vector>

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

int core_sharers = 1;
int memory_sharers = 1;

/// A file that is missing, or says "max" or -1, sets no limit.
void tighten(GroupLimits& limits, const fs::path& group) {
  for (const char* file : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
    if (std::size_t bytes = 0; std::ifstream(group / file) >> bytes)
      limits.bytes = std::min(limits.bytes, bytes);
  }
  double quota = 0;
  double period = 0;
  const bool is_read = std::ifstream(group / "cpu.max") >> quota >> period ||
                       (std::ifstream(group / "cpu.cfs_quota_us") >> quota &&
                        std::ifstream(group / "cpu.cfs_period_us") >> period);
  if (is_read && quota > 0 && period > 0) limits.cores = std::min(limits.cores, quota / period);
}

/// Some kernels list the controllers in another order than their folder's name has them.
fs::path folder_of(const std::string& controllers, const fs::path& mounted_at) {
  std::error_code ignored;
  if (exists(mounted_at / controllers, ignored)) return mounted_at / controllers;
  for (const fs::directory_entry& folder : fs::directory_iterator(mounted_at, ignored)) {
    if (std::ranges::is_permutation(folder.path().filename().string(), controllers)) return folder.path();
  }
  return mounted_at / controllers;
}

std::vector<int> allowed_cores() {
  cpu_set_t allowed;
  std::vector<int> cores;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return cores;
  for (int core = 0; core < CPU_SETSIZE; ++core) {
    if (CPU_ISSET(core, &allowed)) cores.push_back(core);
  }
  return cores;
}

int unshared_cores() {
  static const int cores = static_cast<int>(
      std::min(static_cast<double>(allowed_cores().size()), std::ceil(read_group_limits().cores)));
  return cores;
}

}  // namespace

GroupLimits read_group_limits(const fs::path& membership, const fs::path& mounted_at) {
  GroupLimits limits;
  std::ifstream lines(membership);
  // Each is "number:controllers:/group". Version 2 names no controllers, and version 1 has a folder for them.
  for (std::string line; std::getline(lines, line);) {
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(":/");
    if (second == std::string::npos || first == second) continue;
    const fs::path root = folder_of(line.substr(first + 1, second - first - 1), mounted_at);
    // A container sees only its own group, as the root.
    for (fs::path group = fs::path(line.substr(second + 1)).relative_path();; group = group.parent_path()) {
      tighten(limits, root / group);
      if (group.empty()) break;
    }
  }
  return limits;
}

int available_cores() { return std::max(1, unshared_cores() / core_sharers); }

std::size_t usable_memory() {
  static const std::size_t for_all =
      std::min<std::size_t>(read_group_limits().bytes, sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  rlimit address_space{};
  getrlimit(RLIMIT_AS, &address_space);
  return std::min<std::size_t>(address_space.rlim_cur, for_all / memory_sharers);
}

void keep_to_share_of_cores(int slot, int slots) {
  const std::vector<int> cores = allowed_cores();
  core_sharers = slots;
  // Under a quota the other cores belong to strangers, and only the system knows which are idle.
  if (unshared_cores() < std::ssize(cores) || slots > std::ssize(cores)) return;
  cpu_set_t own;
  CPU_ZERO(&own);
  for (int index = 0; index < available_cores(); ++index)
    CPU_SET(cores[slot * available_cores() + index], &own);
  sched_setaffinity(0, sizeof own, &own);
}

void keep_to_share_of_memory(int sharers) { memory_sharers = sharers; }

}  // namespace kinofleet
