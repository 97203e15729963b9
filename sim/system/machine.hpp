#pragma once

#include <cstddef>
#include <filesystem>
#include <limits>

// How much of the machine this process may use. On a cluster node or in a container that is less than it has.

namespace kinofleet {

/// The cores that it may run on, or fewer if its control group has a quota of CPU time.
int available_cores();

/// Bytes: the least of the machine's memory, the control group's limits and `ulimit -v`.
std::size_t usable_memory();

/// For the process of one job in a sweep, the `slot`-th of `slots`. It and the programs that it starts keep
/// to cores of their own, so that jobs do not spoil each other's timings.
void keep_to_share_of_cores(int slot, int slots);

/// Leaves it its share of the memory, of which there are this many.
void keep_to_share_of_memory(int sharers);

struct GroupLimits {
  double cores = std::numeric_limits<double>::infinity();
  std::size_t bytes = std::numeric_limits<std::size_t>::max();
};

/// The tightest limits on the control groups, of version 1 or 2, that the file `membership` names.
GroupLimits read_group_limits(const std::filesystem::path& membership = "/proc/self/cgroup",
                              const std::filesystem::path& mounted_at = "/sys/fs/cgroup");

}  // namespace kinofleet
