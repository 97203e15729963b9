#pragma once

#include <functional>

#include "kinofleet/sim/system/machine.hpp"

namespace kinofleet {

/// Calls `work(item, worker)` for every item from 0 to `count` - 1 on up to `workers` threads, the caller's
/// among them, and on no more than there are cores for. Rethrows an exception of `work` once all items are
/// done. Which worker gets an item is chance.
void parallel_for(int count, int workers, const std::function<void(int item, int worker)>& work);

}  // namespace kinofleet
