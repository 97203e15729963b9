#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace kinofleet {

struct SlurmSettings {
  std::vector<std::string> sbatch_options;
  double patience = 600;             ///< Seconds for which a controller may fail to answer, or take no job.
  std::optional<int> throttle = {};  ///< The most tasks that may run at once.
};

/// The N of --array=...%N among options of sbatch. Throws InputError for an --array without one.
std::optional<int> find_throttle(const std::vector<std::string>& sbatch_options);

/// Throws InputError unless Slurm's commands are there.
void require_slurm();

/// Sleeps, and throws Interrupted after a signal.
void pause_for(double seconds);

/// Slurm's commands. Jobs are known by the names of their scripts, which are all different: sbatch may print
/// no job number, or time out although the job was taken.
class SlurmClient {
 public:
  struct Limits {
    std::size_t array = 1000;   ///< Tasks in one array.
    std::size_t jobs = 10'000;  ///< On the whole cluster. Each task counts, also for a while after its end.
  };

  /// By script's name and then by task: its state, such as "PENDING". Tasks that ended long ago are missing.
  using Queue = std::map<std::string, std::map<std::size_t, std::string>>;

  enum class Verdict : std::uint8_t {
    queued,
    full,     ///< A limit on the number of jobs is in the way.
    unknown,  ///< Only the queue can tell.
  };
  struct Answer {
    Verdict verdict = Verdict::queued;
    std::string text;  ///< All that sbatch printed.
  };

  explicit SlurmClient(SlurmSettings settings);

  [[nodiscard]] std::optional<int> throttle() const { return settings_.throttle; }

  /// Those that jobs may be on, as Slurm's --clusters takes them; empty for the local one.
  [[nodiscard]] const std::string& clusters() const { return clusters_; }

  [[nodiscard]] Limits limits() const;
  [[nodiscard]] Queue queue(const std::string& clusters) const;

  /// The script runs in `folder`. Throws if Slurm refuses it for good.
  Answer submit(const std::filesystem::path& script, std::size_t tasks, const std::filesystem::path& folder);

  /// A backslash in a log's path stops Slurm from putting the job's number there. Tasks then share one log.
  static bool can_name_logs_in(const std::filesystem::path& folder) {
    return folder.string().find('\\') == std::string::npos;
  }

  /// Whether a task in this state will never run again.
  static bool has_ended(const std::string& state);

 private:
  [[nodiscard]] std::string ask(std::vector<std::string> command, const std::string& clusters) const;

  SlurmSettings settings_;
  std::string clusters_;
  bool has_warned_ = false;  ///< Of a refusal without a reason.
};

}  // namespace kinofleet
