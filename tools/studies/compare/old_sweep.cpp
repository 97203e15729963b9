#include "kinofleet/tools/studies/compare/old_sweep.hpp"

#include <set>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/core.h>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/scenarios/files/csv.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/studies/compare/sweep_folder.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

/// A config's values by their dotted keys, as text. Of a path only the file's name is kept, as folders move.
using Leaves = std::map<std::string, std::string>;

void add_leaves(Leaves& leaves, const std::string& key, const Json& value) {
  if (value.is_object()) {
    for (const auto& item : value.items())
      add_leaves(leaves, key.empty() ? item.key() : key + "." + item.key(), item.value());
  } else if (value.is_number()) {
    leaves[key] = fmt::format("{}", value.get<double>());
  } else if (!value.is_string()) {
    leaves[key] = compact_json(value);
  } else if (!key.ends_with(".folder")) {
    leaves[key] =
        is_path_key(key) ? fs::path(value.get<std::string>()).stem().string() : value.get<std::string>();
  }
}

Leaves leaves_of(const Json& config) {
  Leaves leaves;
  add_leaves(leaves, "", config);
  return leaves;
}

/// The label's place on the axis, which gains it if it is new.
int place_on(Axis& axis, const std::string& label) {
  if (std::ranges::count(axis.labels, label) == 0) axis.labels.push_back(label);
  return static_cast<int>(std::ranges::find(axis.labels, label) - axis.labels.begin());
}

/// Does for axes that have only labels what the reader of experiments does.
void complete_axes(Experiment& experiment) {
  for (Axis& axis : experiment.axes) {
    for (const std::string& label : axis.labels) {
      if (const Json number = Json::parse(label, nullptr, false); number.is_number())
        axis.numbers.push_back(number);
    }
    if (axis.numbers.size() < axis.labels.size()) axis.numbers.clear();
  }
  experiment.compared_axis = usual_compared_axis(experiment.axes);
}

/// The title and the baseline stand only in the page.
void read_old_report(const fs::path& file, Experiment& experiment) {
  std::string page = exists(file) ? read_text(file) : "";
  for (const auto& [code, letter] :
       {std::pair{"&lt;", "<"}, {"&gt;", ">"}, {"&quot;", "\""}, {"&#39;", "'"}, {"&amp;", "&"}})
    boost::replace_all(page, code, letter);
  if (const std::size_t title = page.find("<title>"); title != std::string::npos)
    experiment.title = page.substr(title + 7, page.find("</title>\n") - title - 7);
  for (int axis = 0; axis < std::ssize(experiment.axes); ++axis) {
    for (int value = 0; const std::string& label : experiment.axes[axis].labels) {
      const auto is_followed_by = [&](const char* words) {
        return page.find(" to that of " + label + words) != std::string::npos;
      };
      if (is_followed_by(", paired") || is_followed_by(", on instances"))
        std::tie(experiment.compared_axis, experiment.baseline) = std::pair(axis, value);
      ++value;
    }
  }
}

/// The columns of runs.csv up to the replicate's are the axes.
std::vector<IndexedRun> runs_in_table(const fs::path& sweep, Experiment& experiment) {
  const std::string text = read_text(sweep / "runs.csv");
  CsvReader table(text, (sweep / "runs.csv").string(), {"seed", "folder"});
  const auto [seed, folder] = table.required_columns<2>();
  const auto scenario = table.column("scenario");
  for (std::size_t column = 0; column < scenario.value_or(seed); ++column)
    experiment.axes.push_back({table.names()[column]});
  std::vector<IndexedRun> runs;
  while (table.next_row()) {
    constexpr int kMost = 1'000'000;
    IndexedRun& run = runs.emplace_back(IndexedRun{
        {},
        {table.whole_number(seed, 0, kMost), scenario ? table.whole_number(*scenario, 0, kMost) : 0},
        std::string(table.text(folder))});
    for (Axis& axis : experiment.axes) {
      const std::string label(table.text(run.choice.size()));
      // The mark kept a spreadsheet from taking the label for a formula.
      const bool is_marked = label.starts_with('\'') && label.find_first_of("=+-@") == 1;
      run.choice.push_back(place_on(axis, label.substr(is_marked ? 1 : 0)));
    }
  }
  complete_axes(experiment);
  read_old_report(sweep / "report.html", experiment);
  return runs;
}

struct FoundRun {
  IndexedRun run;
  Leaves leaves;
};

std::vector<FoundRun> find_runs(const fs::path& sweep) {
  std::set<fs::path> folders;
  std::error_code none;
  for (const auto& entry : fs::directory_iterator(sweep / "runs", none))
    folders.insert(entry.path().filename());
  std::vector<FoundRun> found;
  for (const fs::path& name : folders) {
    const Json config = read_stored_config(sweep / "runs" / name);
    if (!config.contains("seed") || !config["seed"].is_number_unsigned()) continue;
    FoundRun& each = found.emplace_back(FoundRun{{{}, {config["seed"]}, "runs" / name}, leaves_of(config)});
    each.leaves.erase("seed");
    const std::string scen = each.leaves.contains("scen") ? each.leaves["scen"] : "";
    const Json number = Json::parse(scen.substr(scen.rfind('-') + 1), nullptr, false);
    if (scen.find("-random-") == std::string::npos || !number.is_number_unsigned()) continue;
    each.run.replicate.scenario = number;
    each.leaves.erase("scen");
  }
  return found;
}

/// Each run goes to the group that agrees with it on the most varied keys and differs on none. Returns false
/// if one has no such group, or if runs of one group differ, as they do once the experiment has been changed.
bool match_to_groups(std::vector<FoundRun>& found, const Experiment& experiment) {
  std::vector<Leaves> varied;
  for (const Group& group : experiment.groups) {
    std::erase_if(varied.emplace_back(leaves_of(group.config)), [&](const auto& leaf) {
      return std::ranges::none_of(
          experiment.axes, [&](const Axis& axis) { return (leaf.first + ".").starts_with(axis.key + "."); });
    });
  }
  std::map<std::size_t, Leaves> first_in_group;
  for (auto& [run, leaves] : found) {
    std::optional<std::size_t> best;
    for (std::size_t group = 0; group < varied.size(); ++group) {
      if (std::ranges::includes(leaves, varied[group]) &&
          (!best || varied[group].size() > varied[*best].size()))
        best = group;
    }
    if (!best) return false;
    run.choice = experiment.groups[*best].choice;
    if (first_in_group.emplace(*best, leaves).first->second != leaves) return false;
  }
  return true;
}

/// The keys that have more than one value among those runs that have them.
std::set<std::string> differing_keys(const std::vector<FoundRun>& found, const std::string& planner) {
  Leaves first;
  std::set<std::string> keys;
  for (const auto& [run, leaves] : found) {
    if (!planner.empty() && !std::ranges::includes(leaves, Leaves{{"planner.name", planner}})) continue;
    for (const auto& [key, value] : leaves) {
      if (first.emplace(key, value).first->second != value && key.starts_with("planner.") != planner.empty())
        keys.insert(key);
    }
  }
  return keys;
}

/// An axis for each key in which runs differ. A planner's own keys go into its label.
std::vector<Axis> axes_from_differences(std::vector<FoundRun>& found) {
  std::vector<Axis> axes;
  for (const std::string& key : differing_keys(found, "")) axes.push_back({key});
  axes.push_back({"planner"});
  std::map<std::string, std::set<std::string>> planner_keys;
  std::vector<std::vector<std::string>> rows;
  for (auto& [run, leaves] : found) {
    const std::string name = leaves["planner.name"];
    if (!planner_keys.contains(name)) planner_keys[name] = differing_keys(found, name);
    std::vector<std::string>& row = rows.emplace_back();
    for (const Axis& axis : axes) row.push_back(leaves.contains(axis.key) ? leaves[axis.key] : "-");
    row.back() = name;
    for (const std::string& key : planner_keys[name]) {
      if (leaves.contains(key))
        row.back() += fmt::format(" {}={}", key.substr(key.find('.') + 1), leaves[key]);
    }
    for (std::size_t axis = 0; axis < axes.size(); ++axis) place_on(axes[axis], row[axis]);
  }
  for (Axis& axis : axes)  // Short numbers go before long ones.
    std::ranges::sort(axis.labels, {},
                      [](const std::string& label) { return std::pair(label.size(), label); });
  for (std::size_t index = 0; index < found.size(); ++index) {
    found[index].run.choice.clear();
    for (std::size_t axis = 0; axis < axes.size(); ++axis)
      found[index].run.choice.push_back(place_on(axes[axis], rows[index][axis]));
  }
  return axes;
}

std::optional<Experiment> named_experiment(const fs::path& sweep) {
  try {
    const fs::path file = split(read_text(sweep / kUnfinishedFile), '\n')[0];
    return parse_experiment(read_json(file), file, {{}, {}, ".", {}});
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::vector<IndexedRun> runs_in_folders(const fs::path& sweep, Experiment& experiment) {
  std::vector<FoundRun> found = find_runs(sweep);
  if (found.empty()) return {};
  if (auto named = named_experiment(sweep); named && match_to_groups(found, *named)) {
    experiment = std::move(*named);
    experiment.groups.clear();
  } else {
    experiment.axes = axes_from_differences(found);
    complete_axes(experiment);
  }
  std::vector<IndexedRun> runs(found.size());
  std::ranges::transform(found, runs.begin(), &FoundRun::run);
  return runs;
}

}  // namespace

std::optional<SweepPlan> read_old_sweep(const fs::path& sweep) {
  SweepPlan plan;
  plan.experiment.title = weakly_canonical(sweep).filename().string();
  // The tables of an earlier, smaller sweep may lie beside one that is under way.
  const bool has_tables =
      exists(sweep / "runs.csv") && !(exists(sweep / kUnfinishedFile) && named_experiment(sweep));
  const std::vector<IndexedRun> runs = (has_tables ? runs_in_table : runs_in_folders)(sweep, plan.experiment);
  if (runs.empty()) return std::nullopt;
  plan.experiment.base_file = sweep;
  arrange_runs(plan, sweep, runs);
  plan.experiment.one_shot = std::ranges::any_of(plan.experiment.groups, is_one_shot, &Group::config);
  return plan;
}

}  // namespace kinofleet
