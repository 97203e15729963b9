#include "kinofleet/sim/system/parallel.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#ifdef KINOFLEET_THREAD_SANITIZER
#include <sanitizer/tsan_interface.h>
#endif

namespace kinofleet {
namespace {

/// ThreadSanitizer cannot see into the installed oneTBB, so it is told where work passes between threads.
struct HandOver {
  void give() {
#ifdef KINOFLEET_THREAD_SANITIZER
    __tsan_release(this);
#endif
  }
  void take() {
#ifdef KINOFLEET_THREAD_SANITIZER
    __tsan_acquire(this);
#endif
  }
};

}  // namespace

void parallel_for(int count, int workers, const std::function<void(int item, int worker)>& work) {
  workers = std::min(workers, available_cores());
  if (std::min(count, workers) <= 1) {
    for (int item = 0; item < count; ++item) work(item, 0);
    return;
  }
  // Each calling thread has arenas of its own, so simulations do not wait for each other.
  thread_local std::map<int, tbb::task_arena> arenas;
  HandOver begun;
  HandOver ended;
  std::vector<HandOver> seats(workers);  // One thread after another may be the same worker.
  std::vector<std::exception_ptr> errors(workers);
  begun.give();
  arenas.try_emplace(workers, workers).first->second.execute([&] {
    tbb::parallel_for(0, count, [&](int item) {
      const int worker = tbb::this_task_arena::current_thread_index();
      begun.take();
      seats[worker].take();
      try {
        // Or, in a nested call, the thread might take up another item under the same worker's number.
        tbb::this_task_arena::isolate([&] { work(item, worker); });
      } catch (...) {
        errors[worker] = std::current_exception();
      }
      seats[worker].give();
      ended.give();
    });
  });
  ended.take();
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace kinofleet
