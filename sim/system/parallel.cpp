#include "kinofleet/sim/system/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

#include <sched.h>

namespace kinofleet {
namespace {

int core_sharers = 1;

}  // namespace

void share_cores(int processes) { core_sharers = processes; }

int available_cores() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? std::max(1, CPU_COUNT(&allowed) / core_sharers)
                                                             : 1;
}

void parallel_for(int count, int workers, const std::function<void(int item, int worker)>& work) {
  std::atomic<int> next = 0;
  const auto take_items = [&](int worker) {
    for (int item = next++; item < count; item = next++) work(item, worker);
  };
  std::vector<std::future<void>> helpers;
  for (int worker = 1; worker < std::min(workers, count); ++worker) {
    helpers.push_back(std::async(std::launch::async, take_items, worker));
  }
  take_items(0);
  for (auto& helper : helpers) helper.get();
}

}  // namespace kinofleet
