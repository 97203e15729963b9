#include "kinofleet/tools/compare/fairness.hpp"

#include <boost/container_hash/hash.hpp>
#include <fmt/format.h>

namespace kinofleet {
namespace {

/// Enough to tell two lists apart.
constexpr std::uint64_t kTasksHashed = 1000;

constexpr std::size_t kMostRowsNamed = 4;

struct Default {
  const char* key;
  const char* effect;
  const char* advice;
};

constexpr std::array kDefaults = {
    Default{"planner.rescue", "whether the last resort ends their jams", "the same planner.rescue"},
    Default{"planner.window",
            "how far they plan ahead, and unless tasks.notice is set how early tasks are handed out",
            "the same planner.window"},
    Default{"execution.mode", "whether robots keep to the times of their plans",
            R"(the execution.mode "graph")"}};

/// The times at goals are left out, as they are no other task.
std::size_t hash_of_problem(const Scenario& scenario) {
  std::size_t hash = 0;
  for (const Pose start : scenario.starts) boost::hash_combine(hash, start.cell);
  if (const Fulfilment* orders = scenario.orders()) {
    if (!orders->source()) boost::hash_combine(hash, scenario.seed);
    for (const Lot& lot : orders->goods().stock)
      boost::hash_combine(hash, std::tuple(lot.shelf, lot.sku, lot.units));
    return hash;
  }
  if (!scenario.tasks.list->is_fixed()) boost::hash_combine(hash, scenario.seed);
  for (std::uint64_t number = 0; number < kTasksHashed; ++number) {
    const Trip trip = scenario.tasks.list->trip(TaskId{number}).value_or(Trip());
    for (const Goal& goal : trip.goals) boost::hash_combine(hash, goal.cell);
  }
  return hash;
}

}  // namespace

void Fairness::add_warnings(int group, const Loaded& loaded) {
  for (const std::string& warning : loaded.warnings) {
    if (std::ranges::count(rows_[group].warnings, warning) == 0) rows_[group].warnings.push_back(warning);
  }
}

void Fairness::add(int group, const LoadedConfig& loaded) {
  const Scenario& scenario = loaded.scenario;
  Row& row = rows_[group];
  row.planner = loaded.planner_name;
  row.values = {{"planner.rescue", scenario.rescue ? "true" : "false"},
                {"planner.window", fmt::format("{} s", to_seconds(scenario.window))},
                {"execution.mode", scenario.execution == Execution::timed ? "timed" : "graph"}};
  row.problems.insert(hash_of_problem(scenario));
  add_warnings(group, loaded);
}

void Fairness::add(int group, const LoadedInstance& loaded) {
  std::size_t hash = 0;
  for (const Pose start : loaded.instance.starts) boost::hash_combine(hash, start.cell);
  for (const Goal& goal : loaded.instance.goals) boost::hash_combine(hash, goal.cell);
  rows_[group].problems.insert(hash);
  add_warnings(group, loaded);
}

bool Fairness::is_set(std::size_t group, const std::string& key) const {
  std::string pointer = "/" + key;
  std::ranges::replace(pointer, '.', '/');
  return experiment_.groups[group].config.value(Json::json_pointer(pointer), Json("auto")) != "auto";
}

/// Where one planner is run with the key and without, the difference is the user's own doing.
bool Fairness::differs_by_default(const std::string& key) const {
  std::set<std::tuple<bool, std::string, std::string>> kinds;
  for (std::size_t group = 0; group < rows_.size(); ++group)
    kinds.emplace(is_set(group, key), rows_[group].planner, rows_[group].values.at(key));
  for (const auto& [is_given, planner, value] : kinds) {
    for (const auto& [is_other_given, other_planner, other_value] : kinds) {
      if (!is_given && value != other_value && (!is_other_given || planner != other_planner)) return true;
    }
  }
  return false;
}

/// By one axis if that tells them from the others, such as "planner mass, sipp-ip".
std::string Fairness::names_of(const std::vector<std::size_t>& groups) const {
  std::vector<std::string> names;
  for (std::size_t axis = 0; axis < experiment_.axes.size(); ++axis) {
    std::set<int> values;
    for (const std::size_t group : groups) values.insert(experiment_.groups[group].choice[axis]);
    const auto is_named = [&](const Group& group) { return values.contains(group.choice[axis]); };
    if (std::ranges::count_if(experiment_.groups, is_named) != std::ssize(groups)) continue;
    for (const int value : values) names.push_back(experiment_.axes[axis].labels[value]);
    return fmt::format("{} {}", experiment_.axes[axis].key, fmt::join(names, ", "));
  }
  for (const std::size_t group : std::span(groups).first(std::min(groups.size(), kMostRowsNamed)))
    names.push_back(experiment_.describe(experiment_.groups[group]));
  if (groups.size() > kMostRowsNamed)
    names.push_back(fmt::format("{} more rows", groups.size() - kMostRowsNamed));
  return fmt::format("{}", fmt::join(names, " and "));
}

std::string Fairness::values_by_row(const std::string& key) const {
  std::map<std::string, std::vector<std::size_t>> groups;
  for (std::size_t group = 0; group < rows_.size(); ++group)
    groups[rows_[group].values.at(key)].push_back(group);
  std::vector<std::string> parts;
  parts.reserve(groups.size());
  for (const auto& [value, those] : groups) parts.push_back(fmt::format("{} for {}", value, names_of(those)));
  return fmt::format("{}", fmt::join(parts, "; "));
}

std::vector<std::string> Fairness::warnings() const {
  std::map<std::string, std::vector<std::size_t>> groups_by_warning;
  for (std::size_t group = 0; const Row& row : rows_) {
    for (const std::string& warning : row.warnings) groups_by_warning[warning].push_back(group);
    if (experiment_.replicates.size() > 1 && row.problems.size() == 1) {
      const Json& config = experiment_.groups[group].config;
      const bool has_list = config.contains("problem") || config.contains(Json::json_pointer("/tasks/file"));
      const char* advice = experiment_.one_shot ? "; use several scenarios under \"instances\""
                           : has_list && !is_set(group, "tasks.shuffle")
                               ? "; set tasks.shuffle to true to vary the tasks by seed"
                               : "";
      groups_by_warning[fmt::format("the seeds change neither starts nor tasks, so the interval covers only "
                                    "the planner's own randomness{}{}",
                                    experiment_.one_shot ? "" : ", and any halts or drawn times", advice)]
          .push_back(group);
    }
    ++group;
  }
  std::vector<std::string> warnings;
  warnings.reserve(groups_by_warning.size() + kDefaults.size());
  for (const auto& [warning, groups] : groups_by_warning)
    warnings.push_back(groups.size() == rows_.size() ? warning : names_of(groups) + ": " + warning);
  for (const auto& [key, effect, advice] : kDefaults) {
    if (!experiment_.one_shot && differs_by_default(key))
      warnings.push_back(
          fmt::format("the rows differ in {}, which was left to its default ({}). It decides {}; to compare "
                      "like with like, give all rows {}",
                      key, values_by_row(key), effect, advice));
  }
  return warnings;
}

}  // namespace kinofleet
