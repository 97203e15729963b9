#include "kinofleet/tools/studies/compare/sweep_results.hpp"

#include <functional>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/studies/compare/unfinished_work.hpp"

namespace kinofleet {
namespace {

/// Every plain number at the top, under "timing" and under "time_shares", all metrics, and a few derived
/// ones.
std::map<std::string, double> measures_of(const Json& result) {
  std::map<std::string, double> measures;
  for (const Json* object :
       {&result, &result["timing"], result.contains("time_shares") ? &result["time_shares"] : &result}) {
    for (const auto& item : object->items()) {
      if (item.value().is_number()) measures[item.key()] = item.value();
    }
  }
  const std::function<void(const std::string&, const Json&)> add_all = [&](const std::string& key,
                                                                           const Json& value) {
    if (value.is_number()) measures[key] = value;
    if (!value.is_object()) return;
    for (const auto& item : value.items()) add_all(key + "." + item.key(), item.value());
  };
  for (const char* section : {"per_goal", "floor"}) add_all(section, result.value(section, Json()));
  if (result.contains("solved")) {
    measures["solved"] = result["solved"] == true ? 1 : 0;
    add_all("time_limit", result.value(Json::json_pointer("/config/time_limit"), Json()));
    return measures;
  }
  for (const Metric& metric : all_metrics()) {
    std::string pointer = "/" + metric.key;
    std::ranges::replace(pointer, '.', '/');
    const Json::json_pointer place(pointer);
    if (result.contains(place) && result[place].is_number()) measures[metric.key] = result[place];
  }
  for (const Json& kind : result.value("kinds", Json::array())) {
    if (kind.at("count") > 0)
      measures[fmt::format("kinds.{}.throughput", kind.at("name").get<std::string>())] =
          kind.at("throughput");
  }
  measures["stalled_robots"] = static_cast<double>(result.at("stalled_robots").size());
  if (result.contains("clock") || result.contains("calendar") ||
      result["config"].value("duration", Json()).is_string())
    measures["is_a_day"] = result.contains("settled") ? 0 : 1;
  if (result.contains("settled")) measures["settled"] = result["settled"] == true ? 1 : 0;
  measures["episode_seconds"] = result["timing"].at("episode_seconds").at("mean");
  if (result.contains("free_flow_goals"))  // Release 1.0 gave only the count.
    measures.emplace("free_flow_throughput",
                     measures["free_flow_goals"] / result.at("config").at("duration").get<double>());
  return measures;
}

void add_curves(GroupResults& group, const Json& result) {
  if (!result.contains("throughput_over_time")) return;
  const Json& curve = result["throughput_over_time"];
  group.bin_seconds = curve.at("bin_seconds");
  group.throughput_over_time.resize(curve.at("throughput").size());
  for (std::size_t bin = 0; const Json& rate : curve["throughput"])
    group.throughput_over_time[bin++] += rate.get<double>();
  const std::vector<double> units = curve.value("units_per_hour", std::vector<double>());
  group.units_over_time.resize(std::max(group.units_over_time.size(), units.size()));
  for (std::size_t bin = 0; bin < units.size(); ++bin) group.units_over_time[bin] += units[bin];
  for (const Json& cell : result.value("flow_by_cell", Json::array())) {
    for (std::size_t way = 2; double& moves : group.flow_by_cell[{cell.at(0), cell.at(1)}])
      moves += cell.at(way++).get<double>();
  }
  for (const Json& cell : result.at("waiting_by_cell"))
    group.waiting_by_cell[{cell.at(0), cell.at(1)}] += cell.at(2).get<double>();
}

void add_result(GroupResults& group, RunRow& row, const Json& result) {
  row.maker = maker_of(result);
  row.measures = measures_of(result);
  if (result.contains("orders"))
    row.measures["orders.unfinished"] = static_cast<double>(unfinished_orders(result));
  for (const Metric& metric : all_metrics()) {
    if (is_flattered_by_unfinished_work(result, metric.key))
      row.measures.erase(*row.flattered.insert(metric.key).first);
  }
  row.has_finished_its_list = has_finished_its_list(result);
  add_curves(group, result);
  if (row.measure("failed_episodes") > 0) row.first_failed_episode = result.at("failures").at(0).at("reason");
  if (row.measure("failed_assignments") > 0)
    row.first_failed_assignment = result.at("failures").at(result.at("failures").size() - 1).at("reason");
  if (row.measure("solved") == 0) row.unsolved_because = result.value("failure", "");
}

}  // namespace

std::optional<double> RunRow::measure(const std::string& name) const {
  const auto found = measures.find(name);
  return found == measures.end() ? std::nullopt : std::optional(found->second);
}

Estimate GroupResults::mean_of(const std::string& measure) const {
  std::vector<double> values;
  for (const RunRow& row : rows) {
    if (row.flattered.contains(measure)) return {};
    if (const auto value = row.measure(measure)) values.push_back(*value);
  }
  return estimate(values);
}

Estimate GroupResults::ratio_to(const GroupResults& baseline, const std::string& measure) const {
  std::vector<double> ratios;
  for (std::size_t replicate = 0; replicate < rows.size(); ++replicate) {
    const auto own = rows[replicate].measure(measure);
    const auto base = baseline.rows[replicate].measure(measure);
    if (base == 0 || rows[replicate].flattered.contains(measure) ||
        baseline.rows[replicate].flattered.contains(measure))
      return {};
    if (own && base) ratios.push_back(*own / *base);
  }
  return estimate(ratios);
}

Estimate GroupResults::excess_over(const GroupResults& other, const Reading& reading) const {
  std::vector<double> differences;
  for (std::size_t replicate = 0; replicate < rows.size(); ++replicate) {
    const auto own = reading(rows[replicate]);
    const auto theirs = reading(other.rows[replicate]);
    if (own && theirs) differences.push_back(*own - *theirs);
  }
  return estimate(differences);
}

bool GroupResults::differs_from(const GroupResults& other, const std::string& measure) const {
  return excess_over(other, [&](const RunRow& run) { return run.measure(measure); }).is_beyond_noise();
}

std::vector<const GroupResults*> results_of(const std::vector<int>& groups,
                                            const std::vector<GroupResults>& all) {
  std::vector<const GroupResults*> chosen;
  chosen.reserve(groups.size());
  for (const int group : groups) chosen.push_back(&all[group]);
  return chosen;
}

const GroupResults* best_of(const std::vector<const GroupResults*>& rivals, const Metric& metric) {
  const auto merit = [&](const GroupResults* group) {
    const Estimate value = group->mean_of(metric.key);
    return std::pair(value.count, value.mean.value_or(0) * (metric.less_is_better ? -1 : 1));
  };
  const GroupResults* const best = *std::ranges::max_element(rivals, {}, merit);
  return best->mean_of(metric.key).mean ? best : nullptr;
}

/// Goals are trips, of which a poor rule for orders makes more. And all who finish a list have done the same.
const Metric& fitting_metric(const std::vector<GroupResults>& results) {
  bool have_orders = true;
  bool have_finished = true;
  bool is_any_done = false;
  for (const GroupResults& group : results) {
    for (const RunRow& row : group.rows) {
      if (row.maker.empty()) continue;
      is_any_done = true;
      have_orders = have_orders && row.measure("orders.units_per_hour");
      have_finished = have_finished && row.has_finished_its_list;
    }
  }
  if (!is_any_done) return *find_metric("throughput");
  if (have_orders) return *find_metric(have_finished ? "orders.order_seconds.mean" : "orders.units_per_hour");
  return *find_metric(have_finished ? "task_seconds_from_release.mean" : "throughput");
}

std::vector<GroupResults> read_results(const std::filesystem::path& sweep, const Experiment& experiment,
                                       std::span<const PlannedRun> runs) {
  std::vector<GroupResults> groups(experiment.groups.size());
  for (const PlannedRun& run : runs) {
    GroupResults& group = groups[run.group];
    RunRow& row = group.rows.emplace_back();
    row.run = &run;
    const std::filesystem::path folder = sweep / run.folder;
    if (const Json result = read_result(folder); !result.is_null()) {
      try {
        add_result(group, row, result);
      } catch (const Json::exception& error) {
        throw InputError(
            fmt::format("{}: this result is damaged: {}", (folder / kResultFile).string(), error.what()));
      }
      row.is_checked = exists(folder / kCheckedFile);
    } else if (exists(folder / kFailureFile)) {
      row.failure = read_text(folder / kFailureFile);
      ++group.failed;
    } else {
      ++group.undone;
    }
  }
  for (GroupResults& group : groups) {
    const double finished = static_cast<double>(group.rows.size()) - group.failed - group.undone;
    for (double& rate : group.throughput_over_time) rate /= finished;
    for (auto& [cell, seconds] : group.waiting_by_cell) seconds /= finished;
    for (auto& [cell, ways] : group.flow_by_cell) {
      for (double& moves : ways) moves /= finished;
    }
  }
  return groups;
}

}  // namespace kinofleet
