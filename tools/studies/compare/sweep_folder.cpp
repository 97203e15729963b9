#include "kinofleet/tools/studies/compare/sweep_folder.hpp"

#include <fstream>
#include <set>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/engine/strict_json.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/output/answers.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/studies/compare/digest.hpp"
#include "kinofleet/tools/studies/compare/old_sweep.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

Json index_of(const SweepPlan& plan) {
  const Experiment& experiment = plan.experiment;
  Json index = {{"version", 1},
                {"experiment", experiment.file.empty() ? "" : weakly_canonical(experiment.file).string()},
                {"title", experiment.title},
                {"one_shot", experiment.one_shot},
                {"metric", experiment.is_metric_chosen ? experiment.metric.key : "auto"},
                {"compared_axis", experiment.compared_axis},
                {"baseline", experiment.baseline},
                {"program", plan.program},
                {"warnings", plan.warnings},
                {"made_alike", plan.made_alike},
                {"presentation", experiment.presentation},
                {"inputs", Json::array()},
                {"axes", Json::array()}};
  for (const auto& [file, digest] : plan.inputs)
    index["inputs"].push_back({{"file", file}, {"digest", digest}});
  for (const auto& [key, labels, numbers] : experiment.axes)
    index["axes"].push_back({{"key", key}, {"labels", labels}, {"numbers", numbers}});
  for (const PlannedRun& run : plan.runs) {
    index["runs"].push_back({{"choice", experiment.groups[run.group].choice},
                             {"seed", run.replicate.seed},
                             {"scenario", run.replicate.scenario},
                             {"folder", run.folder.string()}});
  }
  return index;
}

int small_number(const Json& value) {
  if (!value.is_number_integer() || std::abs(value.get<double>()) > 1e9)
    throw std::out_of_range("a whole number is expected in place of " + quote(compact_json(value)));
  return value.get<int>();
}

/// Throws whatever the JSON library or a vector does if something is missing or out of range.
SweepPlan plan_of(const Json& index, const fs::path& sweep) {
  if (!index.contains("axes")) throw std::out_of_range("name the folder that kinofleet compare wrote");
  if (index.at("version") != 1) throw std::out_of_range("this kinofleet reads version 1");
  SweepPlan plan{{}, {}, index.at("program")};
  for (const Json& input : index.at("inputs")) plan.inputs[input.at("file")] = input.at("digest");
  plan.warnings = index.value("warnings", plan.warnings);
  plan.made_alike = index.value("made_alike", plan.made_alike);
  Experiment& experiment = plan.experiment;
  experiment.file = index.at("experiment").get<std::string>();
  experiment.base_file = sweep / kIndexFile;
  experiment.title = index.at("title");
  experiment.presentation = index.value("presentation", Json::object());
  experiment.one_shot = index.at("one_shot");
  experiment.compared_axis = small_number(index.at("compared_axis"));
  experiment.baseline = small_number(index.at("baseline"));
  const Metric* const metric = find_metric(index.at("metric"));
  experiment.is_metric_chosen = metric != nullptr;
  if (metric != nullptr) experiment.metric = *metric;
  for (const Json& given : index.at("axes")) {
    const Axis& axis =
        experiment.axes.emplace_back(Axis{given.at("key"), given.at("labels"), given.at("numbers")});
    if (!axis.numbers.empty() && axis.numbers.size() != axis.labels.size())
      throw std::out_of_range("an axis needs a number for each label");
  }
  const auto require_label = [&](int axis, int value) {
    if (axis < 0 || axis >= std::ssize(experiment.axes) || value < 0 ||
        value >= std::ssize(experiment.axes[axis].labels))
      throw std::out_of_range("it names a label that its axes do not have");
  };
  if (experiment.compared_axis != -1) require_label(experiment.compared_axis, experiment.baseline);
  std::vector<IndexedRun> runs;
  for (const Json& given : index.at("runs")) {
    IndexedRun& run =
        runs.emplace_back(IndexedRun{{},
                                     {small_number(given.at("seed")), small_number(given.at("scenario"))},
                                     given.at("folder").get<std::string>()});
    for (const Json& value : given.at("choice")) run.choice.push_back(small_number(value));
    for (int axis = 0; axis < std::max(std::ssize(run.choice), std::ssize(experiment.axes)); ++axis)
      require_label(axis, axis < std::ssize(run.choice) ? run.choice[axis] : -1);
  }
  if (runs.empty()) throw std::out_of_range("it lists no runs");
  arrange_runs(plan, sweep, runs);
  return plan;
}

std::string row_of(const SweepPlan& plan, const PlannedRun& run) {
  return fmt::format("{} {} {}", run.replicate.seed, run.replicate.scenario,
                     plan.experiment.describe(plan.experiment.groups[run.group]));
}

/// Why a run has another fingerprint than the stored one of the same row.
std::string what_changed(const SweepPlan& earlier, const fs::path& stored, const SweepPlan& plan,
                         const PlannedRun& run) {
  if (earlier.program != plan.program)
    return "another build of kinofleet made them, " + maker_of(read_result(stored));
  const Json changes = Json::diff(read_stored_config(stored), Json::parse(run.config));
  if (!changes.empty()) {
    std::string key = changes[0]["path"].get<std::string>();
    std::ranges::replace(key, '/', '.');
    return key.substr(std::min<std::size_t>(1, key.size())) + " has changed";
  }
  for (const auto& [file, digest] : plan.inputs) {
    if (earlier.inputs.contains(file) && earlier.inputs.at(file) != digest) return file + " has changed";
  }
  return run.starts_program ? "their outside program may have changed" : "their input files have changed";
}

/// Why a run is done again although its own folder has a result, or a failure. Empty if it has neither.
std::string what_is_lacking(const fs::path& folder, TraceUse traces) {
  if (exists(folder / kAgainFile)) return "--force asked for them again";
  if (is_finished(folder, {.keep = traces.keep})) return "their traces were not checked";
  if (is_finished(folder)) return "their traces were not kept";
  if (exists(folder / kResultFile)) return "their results are damaged";
  return exists(folder / kFailureFile) ? "they failed" : "";
}

}  // namespace

std::string question_of(const SweepPlan& plan) {
  std::string configs;
  for (const PlannedRun& run : plan.runs) configs += run.config;
  return digest(configs);
}

/// An experiment is told by the name of its file, as folders move.
void require_room_for_sweep(const OutputFolder& folder, const SweepPlan& plan) {
  require_no_other_answer(folder, Answer::sweep);
  const Json index = Json::parse(read_bytes(folder.path() / kIndexFile), nullptr, false);
  const Json earlier = index.contains("experiment") ? index["experiment"] : Json();
  const fs::path name = fs::path(earlier.is_string() ? earlier.get<std::string>() : "").filename();
  if (!name.empty() && name != weakly_canonical(plan.experiment.file).filename())
    folder.require_force("already holds the comparison of " + name.string());
  folder.require_replaceable({kIndexFile});
}

SweepPlan parse_index(const std::string& text, const fs::path& file) {
  const auto damaged = [&](const std::exception& error) {
    return InputError(
        fmt::format("{}: this is no index of a sweep, or a damaged one: {}", file.string(), error.what()));
  };
  try {
    return plan_of(parse_strict_json(text, {}), file.parent_path());
  } catch (const Json::exception& error) {
    throw damaged(error);
  } catch (const JsonError& error) {
    throw damaged(error);
  } catch (const std::out_of_range& error) {
    throw damaged(error);
  }
}

std::optional<SweepPlan> read_sweep(const fs::path& sweep) {
  return exists(sweep / kIndexFile) ? parse_index(read_text(sweep / kIndexFile), sweep / kIndexFile)
                                    : read_old_sweep(sweep);
}

void replace_plan(OutputFolder& folder, const SweepPlan& plan, TraceUse traces) {
  const fs::path& sweep = folder.path();
  SweepPlan earlier;
  try {
    earlier = read_sweep(sweep).value_or(SweepPlan());
  } catch (const InputError& error) {
    warn(fmt::format("{}; it is written anew", error.what()));
  }
  std::set<fs::path> planned;
  for (const PlannedRun& run : plan.runs) planned.insert(run.folder);
  std::map<std::string, fs::path> dropped;  // By row.
  for (const PlannedRun& run : earlier.runs) {
    if (!planned.contains(run.folder) && !read_result(sweep / run.folder).is_null())
      dropped[row_of(earlier, run)] = run.folder;
  }
  std::map<std::string, std::size_t> reasons;
  std::size_t unmatched = dropped.size();
  for (const PlannedRun& run : plan.runs) {
    const auto stored = dropped.find(row_of(plan, run));
    unmatched -= stored == dropped.end() ? 0 : 1;
    if (is_finished(sweep / run.folder, traces)) continue;
    ++reasons[stored == dropped.end() ? what_is_lacking(sweep / run.folder, traces)
                                      : what_changed(earlier, sweep / stored->second, plan, run)];
  }
  reasons["the experiment no longer has their rows"] = unmatched;
  for (const auto& [reason, count] : reasons) {
    if (count > 0 && !reason.empty())
      fmt::print(stderr, "{} stored runs are not reused: {}\n", count, reason);
  }
  if (!dropped.empty()) {
    const std::string kept =
        fmt::format("sweep-index-{}.json", digest(compact_json(index_of(earlier))).substr(0, 8));
    folder.write(kept, readable_json(index_of(earlier)));
    fmt::print(stderr, "kinofleet report {} still reports the earlier sweep\n", (sweep / kept).string());
  }
  folder.write(kIndexFile, readable_json(index_of(plan)));
}

void arrange_runs(SweepPlan& plan, const fs::path& sweep, const std::vector<IndexedRun>& runs) {
  using Replicates = std::map<std::pair<int, int>, fs::path>;  // By scenario and seed.
  std::map<std::vector<int>, Replicates> groups;
  Replicates all;
  for (const auto& [choice, replicate, folder] : runs) {
    const std::pair key(replicate.scenario, replicate.seed);
    all[key] = "runs/none";
    fs::path& place = groups[choice][key];
    if (place.empty() || !is_finished(sweep / place)) place = folder;
  }
  for (auto& [choice, replicates] : groups) {
    replicates.insert(all.begin(), all.end());
    Json config = Json::object();
    for (const auto& [key, folder] : replicates) {
      plan.runs.push_back({static_cast<int>(plan.experiment.groups.size()), {key.second, key.first}, folder});
      if (config.empty()) config = read_stored_config(sweep / folder);
    }
    plan.experiment.groups.push_back({choice, std::move(config)});
  }
}

Json read_stored_config(const fs::path& run_folder) {
  Json config = Json::parse(std::ifstream(run_folder / kConfigFile), nullptr, false);
  return config.is_object() ? std::move(config) : Json::object();
}

}  // namespace kinofleet
