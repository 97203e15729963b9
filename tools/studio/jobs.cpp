#include "kinofleet/tools/studio/jobs.hpp"

#include <fstream>

#include <fcntl.h>
#include <fmt/format.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/studies/sizing/question.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

constexpr const char* kJobFile = "input/job.studio";
constexpr const char* kJobLog = "input/log.txt";

/// The arguments of kinofleet, but for where it writes. Paths are relative to the studio's folder.
std::vector<std::string> words_of(const std::string& job, const Json& asked) {
  const std::string command = asked.at("command");
  if (command != "run" && command != "size" && command != "design")
    throw InputError("the studio has no command " + quote(command));
  std::vector<std::string> words = {
      command, fs::path("runs") / job / "input" / fs::path(asked.at("config").get<std::string>()).filename()};
  if (command == "run") words.emplace_back("--report");
  for (const auto& [key, option] : {std::pair("needs", "--need="), {"vary", "--vary="}}) {
    for (const Json& text : command == "run" ? Json::array() : asked.value(key, Json::array()))
      words.push_back(option + text.get<std::string>());
  }
  return words;
}

std::string shell_word(const std::string& word) {
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("-_./=,").find(static_cast<char>(letter)) != std::string_view::npos;
  };
  std::string quoted;
  for (const char letter : word) quoted += letter == '\'' ? "'\\''" : std::string(1, letter);
  return std::ranges::all_of(word, is_plain) ? word : "'" + quoted + "'";
}

}  // namespace

fs::path Jobs::folder_of(const std::string& job) const {
  const fs::path folder = workspace_.folder() / "runs" / workspace_.file(job).filename();
  if (!workspace_.holds(folder / "input")) throw InputError("runs/ leads out of the studio's folder");
  return folder;
}

void Jobs::require_idle() {
  if (process_ && !process_->wait_for(0))
    throw InputError("another run is under way; wait for it, or stop it");
  process_.reset();
}

/// The job's own process has no fence. So all that it could read is read here first.
void Jobs::vet(const fs::path& config, const Json& asked) const {
  Question question{{read_json(config), config}};
  require_no_program(question.base.config);
  if (asked.at("command") != "run") question.read_vary(asked.value("vary", std::vector<std::string>()));
  Json first = Json::object();
  for (const VariedKey& each : question.varied) {
    first[each.key] = each.values[0];
    for (const Json& value : std::span(each.values).first(each.is_range ? 1 : each.values.size())) {
      Json alone = Json::object();
      apply_setting(alone, {each.key, value});
      require_no_program(alone);
      for_each_path(alone, [&](const Json&) {
        throw InputError(each.key + ": the studio varies no files; use the command line for that");
      });
    }
  }
  workspace_.require_readable_paths(question.base.config, config.parent_path());
  std::ignore = question.load(first, registry_);
}

std::string Jobs::start(const Project& project, const Json& asked) {
  require_idle();
  Json record = {{"command", asked.at("command")},
                 {"config", project.path().filename().string()},
                 {"needs", asked.value("needs", Json::array())},
                 {"vary", asked.value("vary", Json::array())}};
  words_of("", record);
  vet(project.path(), record);
  int number = 1;
  for (const Json& earlier : list()) number = std::max(number, earlier["number"].get<int>() + 1);
  const auto name = [&] { return fmt::format("{}-{}", record["command"].get<std::string>(), number); };
  while (exists(folder_of(name()))) ++number;
  record["number"] = number;
  const fs::path input = folder_of(name()) / "input";
  make_folder(input);
  Json config = project.config();
  for_each_path(config, [&](Json& path) {
    path = (workspace_.folder() / path.get<std::string>()).lexically_proximate(input).string();
  });
  if (const Json map = project.config().value("map", Json()); map.is_string()) {
    const fs::path file = workspace_.folder() / map.get<std::string>();
    config["map"] = "floor-" + file.filename().string();
    write_file(input / config["map"].get<std::string>(), read_bytes(file));
  }
  write_file(input / project.path().filename(), readable_json(config));
  write_file(input.parent_path() / kJobFile, readable_json(record));
  resume(name());
  return name();
}

void Jobs::resume(const std::string& job) {
  require_idle();
  const fs::path folder = folder_of(job);
  const Json record = read_json(folder / kJobFile);
  std::vector<std::string> words = words_of(job, record);
  vet(workspace_.folder() / words[1], record);
  words.insert(words.begin(), own_program());
  words.push_back("--out=runs/" + job);
  const Descriptor log(
      ::open((folder / kJobLog).c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, 0666));
  setenv(kProgressVariable, "1", 1);
  process_.emplace(Launch{words, workspace_.folder(), -1, log.number(), log.number()});
  running_ = job;
}

void Jobs::stop() {
  constexpr double kSecondsToEnd = 3;
  if (process_) process_->terminate(kSecondsToEnd);
  process_.reset();
}

Json Jobs::describe(const fs::path& folder) const {
  constexpr std::size_t kLogBytes = 8000;
  const std::string name = folder.filename();
  Json job = read_json(folder / kJobFile);
  std::vector<std::string> words = words_of(name, job);
  std::ranges::transform(words, words.begin(), shell_word);
  std::string title;
  if (std::ifstream page(folder / kPageFile); page && workspace_.holds(folder / kPageFile)) {
    for (int line = 0; line < 10 && !title.starts_with("<title>"); ++line) std::getline(page, title);
  }
  const std::string log = exists(folder / kJobLog) ? read_bytes(folder / kJobLog, kMostFileBytes) : "";
  job.update({{"name", name},
              {"line", fmt::format("kinofleet {}", fmt::join(words, " "))},
              {"title", title},
              {"state", process_ && running_ == name ? "running"
                        : !title.empty()             ? "done"
                                                     : "stopped"},
              {"number", job.value("number", 0)},
              {"log", log.substr(log.size() - std::min(log.size(), kLogBytes))}});
  return job;
}

Json Jobs::list() {
  if (process_ && process_->wait_for(0)) process_.reset();
  std::vector<Json> jobs;
  std::error_code no_runs_yet;
  for (const fs::path& folder : fs::directory_iterator(workspace_.folder() / "runs", no_runs_yet)) {
    try {
      if (exists(folder / kJobFile)) jobs.push_back(describe(folder));
    } catch (const std::exception&) {
      continue;  // One that is damaged must not hide the others.
    }
  }
  std::ranges::sort(jobs, std::greater(), [](const Json& job) { return job["number"].get<int>(); });
  return jobs;
}

std::string Jobs::page(const std::string& job) const {
  return read_bytes(folder_of(job) / kPageFile, kMostFileBytes);
}

Json Jobs::waiting(const std::string& job) const {
  fs::path folder = folder_of(job);
  if (exists(folder / kDesignFile))
    folder /= read_json(folder / kDesignFile).at("typical_run").get<std::string>();
  return Json::parse(read_bytes(folder / kResultFile, kMostFileBytes)).at("waiting_by_cell");
}

}  // namespace kinofleet
