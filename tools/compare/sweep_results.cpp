#include "kinofleet/tools/compare/sweep_results.hpp"

#include <fstream>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/tools/output/files.hpp"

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
  if (result.contains("solved")) {
    measures["solved"] = result["solved"] == true ? 1 : 0;
    return measures;
  }
  for (const Metric& metric : all_metrics()) {
    std::string pointer = "/" + metric.key;
    std::ranges::replace(pointer, '.', '/');
    const Json::json_pointer place(pointer);
    if (result.contains(place) && result[place].is_number()) measures[metric.key] = result[place];
  }
  measures["stalled_robots"] = static_cast<double>(result["stalled_robots"].size());
  measures["episode_seconds"] = result["timing"]["episode_seconds"]["mean"];
  if (result.contains("free_flow_goals")) {
    measures["free_flow_throughput"] =
        measures["free_flow_goals"] / result["config"]["duration"].get<double>();
  }
  return measures;
}

void add_curves(GroupResults& group, const Json& result) {
  if (!result.contains("throughput_over_time")) return;
  const Json& curve = result["throughput_over_time"];
  group.bin_seconds = curve["bin_seconds"];
  group.throughput_over_time.resize(curve["throughput"].size());
  for (std::size_t bin = 0; const Json& rate : curve["throughput"])
    group.throughput_over_time[bin++] += rate.get<double>();
  if (group.shelves.empty()) group.shelves = result.value("shelves", group.shelves);
  for (const Json& cell : result["waiting_by_cell"])
    group.waiting_by_cell[{cell[0], cell[1]}] += cell[2].get<double>();
}

}  // namespace

std::optional<double> RunRow::measure(const std::string& name) const {
  const auto found = measures.find(name);
  return found == measures.end() ? std::nullopt : std::optional(found->second);
}

Estimate GroupResults::mean_of(const std::string& measure) const {
  std::vector<double> values;
  for (const RunRow& row : rows) {
    if (const auto value = row.measure(measure)) values.push_back(*value);
  }
  return estimate(values);
}

Estimate GroupResults::ratio_to(const GroupResults& baseline, const std::string& measure) const {
  std::vector<double> ratios;
  for (std::size_t replicate = 0; replicate < rows.size(); ++replicate) {
    const auto own = rows[replicate].measure(measure);
    const auto base = baseline.rows[replicate].measure(measure);
    if (base == 0) return {};
    if (own && base) ratios.push_back(*own / *base);
  }
  return estimate(ratios);
}

std::vector<GroupResults> read_results(const std::filesystem::path& sweep, const Experiment& experiment,
                                       std::span<const PlannedRun> runs) {
  std::vector<GroupResults> groups(experiment.groups.size());
  for (const PlannedRun& run : runs) {
    GroupResults& group = groups[run.group];
    RunRow& row = group.rows.emplace_back();
    row.run = &run;
    const std::filesystem::path folder = sweep / run.folder;
    const Json result = Json::parse(std::ifstream(folder / kResultFile), nullptr, false);
    if (result.is_object() && result.contains("timing")) {
      row.measures = measures_of(result);
      add_curves(group, result);
      if (row.measure("failed_episodes") > 0) row.first_failed_episode = result["failures"][0]["reason"];
      if (row.measure("failed_assignments") > 0)
        row.first_failed_assignment = result["failures"].back()["reason"];
      if (row.measure("solved") == 0) row.unsolved_because = result.value("failure", "");
    } else {
      row.failure = exists(folder / kFailureFile) ? read_text(folder / kFailureFile) : "it has no result";
      ++group.failed;
    }
  }
  for (GroupResults& group : groups) {
    const double finished = static_cast<double>(group.rows.size()) - group.failed;
    for (double& rate : group.throughput_over_time) rate /= finished;
    for (auto& [cell, seconds] : group.waiting_by_cell) seconds /= finished;
  }
  return groups;
}

}  // namespace kinofleet
