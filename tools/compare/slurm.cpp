#include "kinofleet/tools/compare/slurm.hpp"

#include <algorithm>
#include <set>
#include <thread>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/compare/run_store.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/output/interrupt.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

constexpr const char* kQueuedFile = "slurm/queued.txt";

std::string shell_quoted(const std::string& text) {
  return "'" + boost::replace_all_copy(text, "'", R"('\'')") + "'";
}

std::string output_of(const std::vector<std::string>& command) {
  const ProgramOutput output = run_program(command);
  if (output.failure)
    throw std::runtime_error(
        fmt::format("{} {}: {}", command[0], *output.failure, split(output.text, '\n')[0]));
  return output.text;
}

/// Both of the cluster's limits on an array count.
std::size_t largest_array() {
  const std::string config = output_of({"scontrol", "show", "config"});
  std::size_t largest = 1000;
  if (const auto at = config.find("MaxArraySize"); at != std::string::npos)
    largest = std::stoul(config.substr(config.find('=', at) + 1));
  if (const auto at = config.find("max_array_tasks"); at != std::string::npos) {
    largest = std::min(largest, std::stoul(config.substr(config.find('=', at) + 1)));
  }
  if (largest == 0) throw std::runtime_error("this cluster does not allow job arrays; use --shard instead");
  return largest;
}

std::string array_script(std::span<const fs::path> folders, const JobSettings& settings) {
  std::string script = "#!/bin/sh\ncase \"$SLURM_ARRAY_TASK_ID\" in\n";
  for (std::size_t task = 0; task < folders.size(); ++task) {
    script += fmt::format("  {}) run=runs/{} ;;\n", task, folders[task].filename().string());
  }
  return script + fmt::format("esac\nexec {} compare-task \"$run\" --timeout {}{}\n",
                              shell_quoted(own_program().string()), settings.timeout,
                              std::string(settings.traces.keep ? " --traces" : "") +
                                  (settings.traces.check ? " --check" : ""));
}

/// A busy controller may fail to answer now and then, which is no reason to give up on a sweep.
std::size_t count_queued(const std::set<std::string, std::less<>>& jobs) {
  constexpr int kTries = 10;
  for (int tried = 1;; ++tried) {
    const ProgramOutput queue = run_program({"squeue", "--me", "--noheader", "--array", "--format=%F"});
    if (!queue.failure)
      return std::ranges::count_if(split(queue.text, '\n'), [&](auto job) { return jobs.contains(job); });
    if (tried == kTries)
      throw std::runtime_error("squeue keeps failing: " + std::string(split(queue.text, '\n')[0]));
    check_interrupt();
    std::this_thread::sleep_for(std::chrono::seconds(tried));
  }
}

}  // namespace

void require_slurm() {
  for (const char* program : {"sbatch", "squeue", "scontrol"}) {
    if (!is_on_path(program))
      throw InputError(fmt::format("--slurm needs {}, from the package slurm-client", program));
  }
}

void wait_for_earlier_jobs(const fs::path& sweep) {
  if (!exists(sweep / kQueuedFile)) return;
  const std::string listed = read_text(sweep / kQueuedFile);
  std::set<std::string, std::less<>> jobs;
  for (const std::string_view job : words(listed)) jobs.emplace(job);
  ProgressBar bar;
  const Stopwatch waited;
  const std::size_t at_first = count_queued(jobs);
  for (std::size_t queued = at_first; queued > 0; queued = count_queued(jobs)) {
    bar.show_count(at_first - queued, at_first, "runs on Slurm");
    // The longer it takes, the less often the controller is asked.
    for (const Stopwatch pause; pause.seconds() < std::clamp(waited.seconds() / 20, 0.5, 30.0);
         check_interrupt()) {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
  }
  remove(sweep / kQueuedFile);
}

void run_on_slurm(const fs::path& sweep, std::span<const fs::path> folders, const JobSettings& settings,
                  const std::vector<std::string>& sbatch_options) {
  if (folders.empty()) return;
  make_folder(sweep / "slurm");
  const std::size_t largest = largest_array();
  const std::string log_pattern =
      boost::replace_all_copy(absolute(sweep).string(), "%", "%%") + "/slurm/%A_%a.log";
  std::string jobs;
  for (std::size_t first = 0; first < folders.size(); first += largest) {
    const auto tasks = folders.subspan(first, std::min(largest, folders.size() - first));
    const fs::path script = absolute(sweep) / fmt::format("slurm/array-{}.sh", first / largest);
    write_file(script, array_script(tasks, settings));
    std::vector<std::string> command = {"sbatch", "--parsable", "--job-name=kinofleet",
                                        "--output=" + log_pattern};
    command.insert(command.end(), sbatch_options.begin(), sbatch_options.end());
    command.insert(command.end(), {"--chdir=" + absolute(sweep).string(),
                                   fmt::format("--array=0-{}", tasks.size() - 1), script.string()});
    const std::string answer = output_of(command);
    // Notices may come before the line with the job's number, which ";cluster" may follow.
    for (const std::string_view line : split(answer, '\n')) {
      if (line.find_first_of("0123456789") == 0) jobs += std::string(split(line, ';')[0]) + " ";
    }
    write_file(sweep / kQueuedFile, jobs);
  }
  fmt::print(stderr, "Submitted {} runs as Slurm jobs {}\n", folders.size(), trim(jobs));
  wait_for_earlier_jobs(sweep);
  for (const fs::path& folder : folders) {
    if (exists(folder / kResultFile) || exists(folder / kFailureFile)) continue;
    write_file(folder / kFailureFile, "its Slurm task ended without a result; see the logs in slurm/");
  }
}

}  // namespace kinofleet
