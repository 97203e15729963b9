#include "kinofleet/tools/studies/compare/fairness.hpp"

#include <boost/container_hash/hash.hpp>
#include <fmt/format.h>

namespace kinofleet {
namespace {

/// Enough to tell two lists apart.
constexpr std::uint64_t kTasksHashed = 1000;

constexpr std::size_t kMostRowsNamed = 4;

/// The times at goals are left out, as they are no other task.
std::size_t hash_of_problem(const Scenario& scenario) {
  std::size_t hash = 0;
  for (const Pose start : scenario.starts) boost::hash_combine(hash, start.cell);
  if (const OrderSetup* orders = scenario.orders()) {
    if (!orders->source) boost::hash_combine(hash, scenario.seed);
    for (const Lot& lot : orders->goods.stock)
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
  rows_[group].problems.insert(hash_of_problem(loaded.scenario));
  add_warnings(group, loaded);
}

void Fairness::add(int group, const LoadedInstance& loaded) {
  std::size_t hash = 0;
  for (const Pose start : loaded.instance.starts) boost::hash_combine(hash, start.cell);
  for (const Goal& goal : loaded.instance.goals) boost::hash_combine(hash, goal.cell);
  rows_[group].problems.insert(hash);
  add_warnings(group, loaded);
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

std::vector<std::string> Fairness::warnings() const {
  std::map<std::string, std::vector<std::size_t>> groups_by_warning;
  for (std::size_t group = 0; const Row& row : rows_) {
    for (const std::string& warning : row.warnings) groups_by_warning[warning].push_back(group);
    if (experiment_.replicates.size() > 1 && row.problems.size() == 1) {
      const Json& config = experiment_.groups[group].config;
      const bool has_list = config.contains("problem") || config.contains(Json::json_pointer("/tasks/file"));
      const char* advice = experiment_.one_shot ? "; use several scenarios under \"instances\""
                           : has_list && !config.contains(Json::json_pointer("/tasks/shuffle"))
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
  warnings.reserve(groups_by_warning.size());
  for (const auto& [warning, groups] : groups_by_warning)
    warnings.push_back(groups.size() == rows_.size() ? warning : names_of(groups) + ": " + warning);
  return warnings;
}

}  // namespace kinofleet
