#include "kinofleet/sim/system/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include <pthread.h>

#include "kinofleet/sim/system/stopwatch.hpp"

namespace kinofleet {
namespace {

/// Waking a thread takes longer than many a gap between jobs, so a thread looks for this long before it
/// sleeps.
constexpr double kSpinSeconds = 2e-4;

void wait_for_change(const std::atomic<int>& value, int old) {
  for (const Stopwatch stopwatch; value == old && stopwatch.seconds() < kSpinSeconds;) continue;
  value.wait(old);
}

/// Threads that help one caller at a time.
class Pool {
 public:
  using Work = std::function<void(int item, int worker)>;

  /// Returns false, with nothing done, if it is in use or does not pay at present.
  bool try_run(int count, int workers, const Work& work) {
    if (is_in_use_.exchange(true)) return false;
    const bool pays = clock_.seconds() >= alone_until_;
    const std::exception_ptr error = pays ? run(count, workers, work) : nullptr;
    is_in_use_ = false;
    if (error) std::rethrow_exception(error);
    return pays;
  }

 private:
  std::exception_ptr run(int count, int workers, const Work& work) {
    for (; helpers_ + 1 < workers; ++helpers_) std::thread(&Pool::help, this, helpers_ + 1).detach();
    const double began = clock_.seconds();
    {
      const std::scoped_lock lock(mutex_);
      job_ = {&work, workers, count};
      unfinished_ = count;
    }
    ++jobs_begun_;
    jobs_begun_.notify_all();
    const int own = take_items(0);
    const double worked = clock_.seconds() - began;
    for (int left = unfinished_; left > 0; left = unfinished_) wait_for_change(unfinished_, left);
    judge(worked / std::max(1, own) * (count - own), clock_.seconds() - began - worked);
    return std::exchange(error_, nullptr);
  }

  /// On a busy machine a helper may lose its core in the middle of an item, and the caller must then wait. If
  /// that costs more than the help has lately saved, the caller works alone for ten times as long.
  void judge(double seconds_saved, double seconds_waited) {
    constexpr double kMostCredit = 0.05;
    credit_ = std::min(kMostCredit, credit_ + seconds_saved - seconds_waited);
    if (credit_ < 0) alone_until_ = clock_.seconds() - 10 * std::exchange(credit_, 0);
  }

  /// Returns how many it did.
  int take_items(int worker) {
    for (int done = 0;;) {
      std::unique_lock lock(mutex_);
      if (worker >= job_.workers || job_.next == job_.count) return done;
      // Several at a time, so that threads do not queue for small ones, and fewer towards the end.
      const int first = job_.next;
      const int count = 1 + (job_.count - first) / (8 * job_.workers);
      job_.next += count;
      const Work& work = *job_.work;
      lock.unlock();
      try {
        for (int item = first; item < first + count; ++item) work(item, worker);
      } catch (...) {
        lock.lock();
        error_ = std::current_exception();
      }
      done += count;
      if (unfinished_.fetch_sub(count) == count) unfinished_.notify_one();
    }
  }

  void help(int worker) {
    for (int seen = 0;; take_items(worker)) {
      wait_for_change(jobs_begun_, seen);
      seen = jobs_begun_;
    }
  }

  struct Job {
    const Work* work = nullptr;
    int workers = 0;
    int count = 0;
    int next = 0;
  };

  std::atomic<bool> is_in_use_ = false;
  std::mutex mutex_;  ///< Guards the next two.
  Job job_;
  std::exception_ptr error_;
  std::atomic<int> jobs_begun_ = 0;
  std::atomic<int> unfinished_ = 0;
  int helpers_ = 0;
  Stopwatch clock_;
  double credit_ = 0;
  double alone_until_ = 0;
};

/// It is never destroyed, as its threads never end. A forked process has none of them, and starts afresh.
Pool& the_pool() {
  static Pool* const pool = [] {
    pthread_atfork(nullptr, nullptr, [] { std::construct_at(&the_pool()); });
    return new Pool;
  }();
  return *pool;
}

}  // namespace

void parallel_for(int count, int workers, const std::function<void(int item, int worker)>& work) {
  workers = std::min(workers, available_cores());
  if (std::min(count, workers) > 1 && the_pool().try_run(count, workers, work)) return;
  for (int item = 0; item < count; ++item) work(item, 0);
}

}  // namespace kinofleet
