#include "kinofleet/tools/studies/compare/local_jobs.hpp"

#include <list>
#include <thread>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "kinofleet/sim/system/memory.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"
#include "kinofleet/tools/run/output/output_folder.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

int run_in_child(const fs::path& folder, const JobSettings& settings, const Registry& registry) {
  const int log = open((folder / kLogFile).c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) dup2(log, stream);
  try {
    execute_run(folder, settings.traces, registry);
    std::fflush(nullptr);
    return 0;
  } catch (const NotEnoughMemory& error) {
    note_failure(folder, error.what() + std::string(settings.jobs > 1 ? "; or use fewer --jobs" : ""));
    return 1;
  } catch (const std::exception& error) {
    note_failure(folder, error.what());
    return 1;
  }
}

/// A job that is killed leaves its drafts, which the next owner of its folder removes.
struct TidyAfterwards {
  fs::path folder;

  ~TidyAfterwards() {
    try {
      const OutputFolder owner(folder, false, OutputFolder::Access::shared);
    } catch (const std::exception& error) {
      warn(error.what());
    }
  }
};

class Job {
 public:
  /// `slot` says which of the jobs' shares of the cores is its own. `at_once` of them share the memory.
  Job(const fs::path& folder, const JobSettings& settings, const Registry& registry, int slot, int at_once)
      : folder_(folder), timeout_(settings.timeout), slot_(slot), process_([&] {
          keep_to_share_of_cores(slot, settings.jobs);
          keep_to_share_of_memory(at_once);
          return run_in_child(folder, settings, registry);
        }) {}

  [[nodiscard]] int slot() const { return slot_; }

  /// Returns whether it is over, and counts it if it failed.
  bool is_over(int& failures) {
    std::optional<std::string> failure;
    if (process_.wait_for(0)) {
      if (const auto ending = process_.wait()) failure = "it " + *ending;
    } else if (timeout_ > 0 && stopwatch_.seconds() > timeout_) {
      failure = fmt::format("it timed out after {} s", timeout_);
    } else {
      return false;
    }
    if (failure) ++failures;
    if (failure) note_failure(folder_, *failure);
    return true;
  }

 private:
  fs::path folder_;
  TidyAfterwards tidy_{folder_};  ///< It goes after the process.
  double timeout_;
  int slot_;
  Stopwatch stopwatch_;
  ChildProcess process_;
};

}  // namespace

int run_locally(std::span<const fs::path> folders, const JobSettings& settings, const Registry& registry) {
  ProgressBar bar;
  std::list<Job> running;
  int failures = 0;
  const auto at_once = static_cast<int>(std::min<std::size_t>(settings.jobs, folders.size()));
  for (std::size_t started = 0; started < folders.size() || !running.empty();) {
    while (started < folders.size() && std::ssize(running) < settings.jobs) {
      int slot = 0;
      while (std::ranges::count(running, slot, &Job::slot) > 0) ++slot;
      running.emplace_back(folders[started++], settings, registry, slot, at_once);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    check_interrupt();
    running.remove_if([&](Job& job) { return job.is_over(failures); });
    bar.show_count(started - running.size(), folders.size(), "runs");
  }
  return failures;
}

}  // namespace kinofleet
