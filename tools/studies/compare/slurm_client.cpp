#include "kinofleet/tools/studies/compare/slurm_client.hpp"

#include <algorithm>
#include <charconv>
#include <thread>
#include <utility>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>
#include <unistd.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/sim/system/stopwatch.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"

namespace kinofleet {
namespace {

bool mentions(const std::string& text, std::initializer_list<const char*> phrases) {
  const std::string lower = lower_case(text);
  return std::ranges::any_of(phrases,
                             [&](const char* phrase) { return lower.find(phrase) != std::string::npos; });
}

std::optional<std::size_t> leading_number(std::string_view text) {
  std::size_t number = 0;
  if (std::from_chars(std::to_address(text.begin()), std::to_address(text.end()), number).ec != std::errc())
    return std::nullopt;
  return number;
}

/// The number after "NAME =" in what scontrol shows.
std::size_t setting_in(std::string_view config, std::string_view name, std::size_t fallback) {
  const std::size_t equals = config.find('=', config.find(name));
  if (equals == std::string_view::npos) return fallback;
  return leading_number(trim(config.substr(equals + 1))).value_or(fallback);
}

/// The last value of an option of sbatch, which may be shortened to `least` letters of its long name.
std::optional<std::string> value_of(const std::vector<std::string>& options, const std::string& letter,
                                    const std::string& name, std::size_t least) {
  std::optional<std::string> value;
  for (std::size_t index = 0; index < options.size(); ++index) {
    const std::string& option = options[index];
    const std::string head =
        option.starts_with("--") ? option.substr(0, option.find('=')) : option.substr(0, 2);
    if (head != letter && (head.size() < least || !name.starts_with(head))) continue;
    if (option != head) value = trim(option.substr(head.size() + (head == letter ? 0 : 1)));
    if (option == head && index + 1 < options.size()) value = options[index + 1];
  }
  return value;
}

/// Slurm reads the folder's name as part of the pattern, even if the log's path is relative to it.
std::string log_pattern(const std::filesystem::path& folder) {
  if (SlurmClient::can_name_logs_in(folder))
    return boost::replace_all_copy(folder.string(), "%", "%%") + "/slurm/%A_%a.log";
  return boost::replace_all_copy(folder.string(), "\\", "\\\\") + "/slurm/all.log";
}

/// They choose which jobs squeue shows, and how.
void forget_squeue_variables() {
  std::vector<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (text.starts_with("SQUEUE_")) names.emplace_back(text.substr(0, text.find('=')));
  }
  for (const std::string& name : names) unsetenv(name.c_str());
}

}  // namespace

void require_slurm() {
  for (const char* program : {"sbatch", "squeue", "scontrol"}) {
    if (!is_on_path(program))
      throw InputError(fmt::format("--slurm needs {}, from the package slurm-client", program));
  }
}

std::optional<int> find_throttle(const std::vector<std::string>& sbatch_options) {
  const auto array = value_of(sbatch_options, "-a", "--array", 4);
  if (!array) return std::nullopt;
  const std::size_t mark = array->find('%');
  const std::size_t most =
      mark == std::string::npos ? 0 : leading_number(array->substr(mark + 1)).value_or(0);
  if (most == 0)
    throw InputError(
        "--sbatch: the tasks are numbered for you, so --array can only limit how many run, as in "
        "--array=%20");
  return static_cast<int>(std::min<std::size_t>(most, 1'000'000));
}

void pause_for(double seconds) {
  for (const Stopwatch pause; pause.seconds() < seconds; check_interrupt())
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
}

SlurmClient::SlurmClient(SlurmSettings settings) : settings_(std::move(settings)) {
  forget_squeue_variables();
  // As in sbatch, the later one wins. All three programs are then told the same.
  for (const char* variable : {"SBATCH_CLUSTERS", "SLURM_CLUSTERS"}) {
    if (const char* const value = std::getenv(variable)) clusters_ = value;
  }
  clusters_ = value_of(settings_.sbatch_options, "-M", "--clusters", 9).value_or(clusters_);
}

/// A controller may be down or busy for a while, which is no reason to give up on a sweep.
std::string SlurmClient::ask(std::vector<std::string> command, const std::string& clusters) const {
  if (!clusters.empty()) command.insert(command.begin() + 1, "--clusters=" + clusters);
  const Stopwatch waited;
  for (bool is_first = true;; is_first = false) {
    ProgramOutput output = run_program(command);
    if (!output.failure) return std::move(output.text);
    const std::string trouble = fmt::format("{} {}: {}", command[0], *output.failure, output.text);
    if (waited.seconds() >= settings_.patience)
      throw std::runtime_error(trouble + "Jobs that are queued go on, and the same command picks them up.");
    if (is_first) warn(fmt::format("{}It is tried again for {} s.", trouble, settings_.patience));
    pause_for(std::clamp(waited.seconds() / 2, 0.2, 30.0));
  }
}

SlurmClient::Limits SlurmClient::limits() const {
  Limits limits{std::string::npos, std::string::npos};
  // scontrol takes one cluster at a time, and has the local one for "all".
  for (const std::string_view cluster : split(clusters_, ',')) {
    const std::string config =
        ask({"scontrol", "show", "config"}, std::string(cluster == "all" ? "" : cluster));
    limits.array = std::min({limits.array, setting_in(config, "MaxArraySize", Limits().array),
                             setting_in(config, "max_array_tasks", limits.array)});
    limits.jobs = std::min(limits.jobs, setting_in(config, "MaxJobCount", Limits().jobs));
  }
  if (limits.array == 0)
    throw std::runtime_error("this cluster does not allow job arrays; use --shard instead");
  return limits;
}

SlurmClient::Queue SlurmClient::queue(const std::string& clusters) const {
  // Without --all, hidden partitions are left out.
  const std::string listing = ask(
      {"squeue", "--me", "--all", "--states=all", "--noheader", "--array", "--format=%K %T %o"}, clusters);
  Queue queue;
  for (const std::string_view line : split(listing, '\n')) {
    const std::vector<std::string_view> fields = words(line);
    if (const auto task = fields.size() < 3 ? std::nullopt : leading_number(fields[0]))
      queue[std::filesystem::path(fields.back()).filename()][*task] = fields[1];
  }
  return queue;
}

SlurmClient::Answer SlurmClient::submit(const std::filesystem::path& script, std::size_t tasks,
                                        const std::filesystem::path& folder) {
  std::vector<std::string> command = {"sbatch", "--parsable", "--job-name=kinofleet", "--open-mode=append",
                                      "--output=" + log_pattern(folder)};
  if (!clusters_.empty()) command.push_back("--clusters=" + clusters_);
  command.insert(command.end(), settings_.sbatch_options.begin(), settings_.sbatch_options.end());
  command.insert(command.end(),
                 {"--chdir=" + folder.string(),
                  fmt::format("--array=0-{}{}", tasks - 1,
                              settings_.throttle ? fmt::format("%{}", *settings_.throttle) : ""),
                  script.string()});
  const ProgramOutput output = run_program(command);
  if (!output.failure) {
    // Notices may come before the line with the job's number, which ";cluster" may follow.
    for (const std::string_view line : split(output.text, '\n')) {
      if (!leading_number(line) || words(line).size() > 1) continue;
      if (const auto parts = split(line, ';'); parts.size() == 2 && clusters_.empty()) clusters_ = parts[1];
      return {Verdict::queued, output.text};
    }
    return {Verdict::unknown, output.text};
  }
  if (mentions(output.text, {"maxsubmit", "grpsubmit", "maxjobcount", "temporarily un"}))
    return {Verdict::full, output.text};
  // This sentence ends every refusal by a limit. A reason before it names one that no wait will lift.
  if (mentions(output.text, {"submit limit"}) && !mentions(output.text, {"error: qos", "error: assoc"})) {
    if (!std::exchange(has_warned_, true))
      warn(fmt::format("sbatch gave no reason for its refusal: {}It is tried again for {} s.", output.text,
                       settings_.patience));
    return {Verdict::full, output.text};
  }
  if (mentions(output.text, {"timed out", "unable to contact", "connection re", "zero bytes", "standby mode",
                             "failed to connect"}))
    return {Verdict::unknown, output.text};
  throw std::runtime_error(fmt::format("sbatch {}: {}", *output.failure, output.text));
}

bool SlurmClient::has_ended(const std::string& state) {
  static const std::set<std::string> ended = {"BOOT_FAIL", "CANCELLED",     "COMPLETED", "DEADLINE", "FAILED",
                                              "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT"};
  return ended.contains(state);
}

}  // namespace kinofleet
