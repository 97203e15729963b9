#include "kinofleet/tools/studies/compare/slurm.hpp"

#include <algorithm>
#include <list>
#include <random>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/files.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

/// Lists the tasks that may be in the queue. An array is listed before it is submitted, so none can be lost.
constexpr const char* kTasksFile = "slurm/tasks.txt";

/// A shared file system may show another node's files this much later. NFS caches folders for 60 s.
constexpr double kLateFileSeconds = 90;

/// A limit that Slurm has shown by a refusal is trusted for this long, since other jobs come and go.
constexpr double kLimitSeconds = 120;

std::string shell_quoted(const std::string& text) {
  return "'" + boost::replace_all_copy(text, "'", R"('\'')") + "'";
}

std::string array_script(std::span<const fs::path> folders, const JobSettings& settings, bool opens_own_log) {
  std::string script = "#!/bin/sh\n";
  if (opens_own_log) script += "exec >>\"slurm/${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log\" 2>&1\n";
  script += "case \"$SLURM_ARRAY_TASK_ID\" in\n";
  for (std::size_t task = 0; task < folders.size(); ++task)
    script += fmt::format("  {}) run=runs/{} ;;\n", task, folders[task].filename().string());
  return script + fmt::format(
                      "esac\n# This node may see the run's files late.\n"
                      "for _ in $(seq {}); do [ -e \"$run/{}\" ] && break; sleep 1; done\n"
                      "exec {} compare-task \"$run\" --timeout {}{}{}\n",
                      kLateFileSeconds, kConfigFile, shell_quoted(own_program().string()), settings.timeout,
                      settings.traces.keep ? " --traces" : "", settings.traces.check ? " --check" : "");
}

/// The tasks that have been given to Slurm, and whose runs have neither a result nor a failure yet.
class OpenTasks {
 public:
  OpenTasks(const fs::path& sweep, const SlurmSettings& settings, TraceUse traces)
      : sweep_(absolute(sweep)), patience_(settings.patience), traces_(traces), slurm_(settings) {}

  /// Takes over those of an earlier command.
  void load() {
    const std::string text = read_text(sweep_ / kTasksFile);
    LineReader lines(text, (sweep_ / kTasksFile).string());
    while (const auto line = lines.next()) {
      const std::vector<std::string_view> fields = split(line->text, ' ');
      if (fields.size() < 3)
        lines.refuse(*line, "this file is damaged; remove it once the sweep's jobs have ended");
      const auto index = static_cast<std::size_t>(lines.integer(*line, fields[1], "a task", 0, 1'000'000));
      tasks_.push_back({std::string(fields[0]), index, sweep_ / "runs" / fields[2],
                        std::string(fields.size() > 3 ? fields[3] : "")});
    }
  }

  /// Submits all the runs, and waits for them and for the tasks that are open already.
  void run(std::span<const fs::path> waiting, const JobSettings& settings) {
    const std::size_t total = waiting.size() + tasks_.size();
    const SlurmClient::Limits limits = waiting.empty() ? SlurmClient::Limits() : slurm_.limits();
    // At the limit sbatch hangs for minutes, and nobody else can submit. So half is left to others.
    const std::size_t most_listed = std::max<std::size_t>(1, limits.jobs / 2);
    ProgressBar bar;
    for (const Stopwatch clock;;) {
      const std::size_t room = most_listed - std::min(look(!waiting.empty()), most_listed);
      // Each array has a throttle of its own, so with a throttle only one is queued at a time.
      if (!waiting.empty() && (!slurm_.throttle() || running_ == 0))
        waiting =
            waiting.subspan(feed(waiting.first(std::min(room, waiting.size())), limits.array, settings));
      if (waiting.empty() && tasks_.empty()) break;
      bar.show_count(total - waiting.size() - tasks_.size(), total, "runs on Slurm");
      // The longer it takes, the less often the controller is asked.
      pause_for(std::clamp(clock.seconds() / 20, 0.5, 30.0));
    }
    remove(sweep_ / kTasksFile);
  }

 private:
  struct Task {
    std::string script;
    std::size_t index = 0;
    fs::path folder;
    std::string clusters;
    std::string state = {};  ///< The last that the queue showed.
    std::optional<Stopwatch> since_end = {};
  };

  /// Closes the tasks that are over. Returns how many tasks of this user's sweeps the cluster still counts.
  std::size_t look(bool is_feeding) {
    std::map<std::string, SlurmClient::Queue> queues;  // By clusters.
    if (is_feeding) queues[slurm_.clusters()] = slurm_.queue(slurm_.clusters());
    running_ = 0;
    const std::size_t closed = tasks_.remove_if([&](Task& task) {
      if (!queues.contains(task.clusters)) queues[task.clusters] = slurm_.queue(task.clusters);
      const auto& states = queues[task.clusters][task.script];
      if (states.contains(task.index)) task.state = states.at(task.index);
      if (!states.contains(task.index) || SlurmClient::has_ended(task.state)) return is_over(task);
      task.since_end.reset();  // Slurm may have queued it again.
      ++running_;
      return false;
    });
    if (closed > 0) save();
    std::size_t listed = 0;
    for (const auto& [clusters, queue] : queues) {
      for (const auto& [script, states] : queue) listed += script.starts_with("array-") ? states.size() : 0;
    }
    return listed;
  }

  /// For a task that Slurm is done with. If its run has not ended in time, this notes a failure.
  bool is_over(Task& task) const {
    std::error_code ignored;
    const fs::directory_iterator fresh_look(task.folder, ignored);  // It makes NFS ask the server again.
    if (is_finished(task.folder, traces_) || exists(task.folder / kFailureFile) || !exists(task.folder))
      return true;
    if (!task.since_end) task.since_end.emplace();
    const bool was_stopped =
        SlurmClient::has_ended(task.state) && task.state != "COMPLETED" && task.state != "FAILED";
    if (!was_stopped && task.since_end->seconds() < std::min(patience_, kLateFileSeconds)) return false;
    note_failure(task.folder, fmt::format("its Slurm task ended{} without a result; see the logs in slurm/",
                                          SlurmClient::has_ended(task.state) ? " as " + task.state : ""));
    return true;
  }

  /// Submits as many of the runs as Slurm takes now, and returns their number.
  std::size_t feed(std::span<const fs::path> folders, std::size_t largest_array,
                   const JobSettings& settings) {
    if (since_refusal_ && since_refusal_->seconds() < kLimitSeconds && running_ > 0)
      folders = folders.first(std::min(folders.size(), most_running_ - std::min(most_running_, running_)));
    std::size_t fed = 0;
    std::string refusal;
    for (std::size_t size = largest_array;
         size > 0 && fed < folders.size() && (fed == 0 || !slurm_.throttle());) {
      size = std::min(size, folders.size() - fed);
      if (const auto answer = submit(folders.subspan(fed, size), settings)) {
        refusal = *answer;
        size /= 2;
      } else {
        fed += size;
      }
    }
    running_ += fed;
    if (fed > 0) fmt::print(stderr, "Submitted {} runs to Slurm\n", fed);
    if (running_ > 0) since_progress_ = {};
    if (refusal.empty()) return fed;
    if (since_progress_.seconds() >= patience_)
      throw std::runtime_error(fmt::format("Slurm has taken no job for {} s: {}", patience_, refusal));
    since_refusal_.emplace();
    most_running_ = running_;
    return fed;
  }

  /// Returns what sbatch said if the array is not queued.
  std::optional<std::string> submit(std::span<const fs::path> folders, const JobSettings& settings) {
    std::random_device device;
    const std::string script = fmt::format("array-{:08x}{:08x}.sh", device(), device());
    write_file(sweep_ / "slurm" / script,
               array_script(folders, settings, !SlurmClient::can_name_logs_in(sweep_)));
    for (std::size_t index = 0; index < folders.size(); ++index)
      tasks_.push_back({script, index, absolute(folders[index]), slurm_.clusters()});
    save();
    const auto withdraw = [&] {
      tasks_.remove_if([&](const Task& task) { return task.script == script; });
      remove(sweep_ / "slurm" / script);
      save();
    };
    SlurmClient::Answer answer;
    try {
      answer = slurm_.submit(sweep_ / "slurm" / script, folders.size(), sweep_);
    } catch (const std::runtime_error&) {
      withdraw();
      throw;
    }
    if (answer.verdict == SlurmClient::Verdict::unknown && has_arrived(script, folders[0]))
      answer.verdict = SlurmClient::Verdict::queued;
    if (answer.verdict != SlurmClient::Verdict::queued) {
      withdraw();
      return answer.text.empty() ? "sbatch printed nothing, and queued nothing" : answer.text;
    }
    for (Task& task : tasks_) task.clusters = task.script == script ? slurm_.clusters() : task.clusters;
    save();
    return std::nullopt;
  }

  /// A busy controller may get to a request after sbatch has given up on it, so it is asked twice.
  [[nodiscard]] bool has_arrived(const std::string& script, const fs::path& first_run) const {
    const auto is_known = [&] {
      return slurm_.queue(slurm_.clusters()).contains(script) || is_finished(first_run, traces_);
    };
    if (is_known()) return true;
    pause_for(std::min(patience_ / 10, 5.0));
    return is_known();
  }

  void save() const {
    std::string text;
    for (const Task& task : tasks_)
      text += fmt::format("{} {} {} {}\n", task.script, task.index, task.folder.filename().string(),
                          task.clusters);
    write_file(sweep_ / kTasksFile, text);
  }

  fs::path sweep_;
  double patience_;
  TraceUse traces_;
  SlurmClient slurm_;
  std::list<Task> tasks_;
  std::size_t running_ = 0;       ///< Those of the tasks that are waiting or running.
  std::size_t most_running_ = 0;  ///< How many those were at the last refusal.
  std::optional<Stopwatch> since_refusal_;
  Stopwatch since_progress_;  ///< Since any were.
};

}  // namespace

void wait_for_earlier_jobs(const fs::path& sweep, const SlurmSettings& slurm) {
  if (!exists(sweep / kTasksFile)) return;
  OpenTasks tasks(sweep, slurm, {});
  tasks.load();
  tasks.run({}, {});
}

void run_on_slurm(const fs::path& sweep, std::span<const fs::path> folders, const JobSettings& settings,
                  const SlurmSettings& slurm) {
  if (folders.empty()) return;
  make_folder(sweep / "slurm");
  OpenTasks(sweep, slurm, settings.traces).run(folders, settings);
}

}  // namespace kinofleet
