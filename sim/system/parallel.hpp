#pragma once

#include <functional>

namespace kinofleet {

/// The cores that this process may use, which on a cluster node are fewer than the machine has.
int available_cores();

/// Leaves this process its share of them, so that runs side by side do not spoil each other's timings.
void share_cores(int processes);

/// Calls `work(item, worker)` for every item from 0 to `count` - 1 on up to `workers` threads, the caller's
/// among them. Rethrows an exception of `work` once all items are done. The other threads live on for the
/// next call. Which worker gets an item is chance, and on a busy machine the caller may do them all.
void parallel_for(int count, int workers, const std::function<void(int item, int worker)>& work);

}  // namespace kinofleet
