#include "kinofleet/tools/views/report/sweep_tables.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "kinofleet/sim/record/fleet_tally.hpp"
#include "kinofleet/sim/system/deadline.hpp"
#include "kinofleet/tools/run/settling.hpp"
#include "kinofleet/tools/studies/compare/unfinished_work.hpp"
#include "kinofleet/tools/views/report/paper_table.hpp"

namespace kinofleet {
namespace {

struct Headline {
  std::string measure;
  std::string title;
  int decimals;
  bool with_margin;
};

/// Which measures a kind of sweep shows where.
struct Columns {
  std::vector<std::string> run_measures;
  std::vector<std::string> summary_measures;
  std::vector<Headline> headlines;
  std::string compared;

  /// At the end of the CSV files, so that the other columns keep their places.
  void add_measure(const std::string& measure) {
    for (auto* measures : {&run_measures, &summary_measures}) {
      if (std::ranges::count(*measures, measure) == 0) measures->push_back(measure);
    }
  }

  void add_per_goal() {
    for (const Metric& metric : all_metrics()) {
      if (metric.key.starts_with("per_goal.")) add_measure(metric.key);
    }
  }

  void add_headline(const Metric& metric, bool is_main) {
    add_measure(metric.key);
    std::erase_if(headlines, [&](const Headline& other) { return other.title == metric.title; });
    headlines.insert(headlines.begin(), {metric.key, metric.title, metric.decimals, is_main});
  }
};

Columns usual_columns(const Experiment& experiment) {
  if (experiment.one_shot) {
    return {{"solved", "sum_of_arrival_times", "lower_bound", "relative_cost", "makespan", "goals",
             "throughput", "wall_seconds", "search_seconds", "heuristic_seconds", "coordinator_seconds",
             "robot_search_seconds", "speed_solver_seconds"},
            {"solved", "relative_cost", "sum_of_arrival_times", "search_seconds", "coordinator_seconds",
             "robot_search_seconds", "speed_solver_seconds"},
            {{"solved", "success rate", 2, false},
             {"relative_cost", "relative cost", 3, true},
             {"search_seconds", "search (s)", 2, false}},
            "sum_of_arrival_times"};
  }
  return {{"goals",
           "throughput",
           "tasks_completed",
           "free_flow_goals",
           "last_quarter_ratio",
           "driving",
           "turning",
           "waiting",
           "at_goals",
           "halted",
           "idle_share",
           "seconds_behind_halts",
           "episodes",
           "failed_episodes",
           "partial_episodes",
           "stalled_robots",
           "rescues",
           "wall_seconds",
           "cpu_seconds",
           "search_seconds"},
          {"throughput", "goals", "tasks_per_hour", "free_flow_goals", "last_quarter_ratio",
           "failed_episodes", "rescues", "episode_seconds", "cpu_seconds"},
          {{"throughput", "goals/s", 3, true},
           {"last_quarter_ratio", "last quarter", 2, false},
           {"failed_episodes", "failed episodes", 1, false},
           {"rescues", "rescues", 1, false},
           {"cpu_seconds", "CPU (s)", 1, false}},
          "throughput"};
}

Columns columns_of(const Experiment& experiment) {
  Columns columns = usual_columns(experiment);
  if (experiment.one_shot) {
    columns.add_measure("search_steps");
    columns.add_per_goal();
    return columns;
  }
  for (const Metric& metric : all_metrics()) {
    if (!metric.section().empty() && experiment.has_section(metric.section()))
      columns.add_measure(metric.key);
  }
  columns.add_measure("longest_without_goal");
  if (experiment.has_section("orders")) {
    columns.headlines.erase(columns.headlines.begin(),
                            columns.headlines.begin() + 2);  // Goals say little then.
    for (const char* key : {"orders.picker_busy", "orders.pile_on", "orders.units_per_hour"})
      columns.add_headline(*find_metric(key), false);
  }
  const auto has_order_file = [](const Group& group) {
    return group.config.contains(Json::json_pointer("/orders/file"));
  };
  if (experiment.has_section("orders") &&
      (is_about_waiting(experiment.metric.key) || std::ranges::any_of(experiment.groups, has_order_file)))
    columns.add_headline(*find_metric("orders.unfinished"), false);
  columns.add_headline(experiment.metric, true);
  columns.add_measure("search_steps");
  columns.add_per_goal();
  columns.compared = experiment.metric.key;
  return columns;
}

/// Each kind's goals a second.
void add_kinds(Columns& columns, const std::vector<GroupResults>& results) {
  constexpr std::string_view kPrefix = "kinds.";
  std::set<std::string> measures;
  for (const GroupResults& group : results) {
    for (const RunRow& run : group.rows) {
      for (const auto& [name, value] : run.measures) {
        if (name.starts_with(kPrefix)) measures.insert(name);
      }
    }
  }
  for (const std::string& measure : measures) {
    columns.add_measure(measure);
    columns.headlines.push_back(
        {measure, measure.substr(kPrefix.size(), measure.rfind('.') - kPrefix.size()) + " goals/s", 3, true});
  }
}

/// So that a table which is published by itself shows them.
void add_troubles(Columns& columns, const std::vector<GroupResults>& results) {
  for (const auto& [measure, title] : {std::pair("failed_assignments", "failed assignments"),
                                       std::pair("stalled_robots", "stalled robots")}) {
    const auto has_any = [name = measure](const GroupResults& group) { return group.mean_of(name).mean > 0; };
    if (std::ranges::none_of(results, has_any)) continue;
    columns.add_measure(measure);
    columns.headlines.push_back({measure, title, 1, false});
  }
}

std::string exact(std::optional<double> value) { return value ? fmt::format("{}", *value) : ""; }

std::string rounded(const Estimate& estimate, int decimals, bool with_margin) {
  if (!estimate.mean) return "-";
  decimals = decimals_for(*estimate.mean, decimals);
  std::string mean = fmt::format("{:.{}f}", *estimate.mean, decimals);
  return with_margin && estimate.margin ? fmt::format("{} ± {:.{}f}", mean, *estimate.margin, decimals)
                                        : mean;
}

/// Builds a table a cell at a time; the first row sets the columns.
class TableBuilder {
 public:
  TableBuilder(Table& table, const Experiment& experiment, const Group& group) : table_(table) {
    table.rows.emplace_back();
    for (std::size_t index = 0; const Axis& axis : experiment.axes)
      add(axis.key, axis.labels[group.choice[index++]], axis.numbers.empty());
  }

  void add(const std::string& column, std::string cell, bool is_text = false) {
    if (table_.rows.size() == 1) table_.columns.push_back({column, is_text});
    table_.rows.back().push_back(std::move(cell));
  }

  void add_estimate(const std::string& name, const Estimate& estimate) {
    add(name + "_mean", exact(estimate.mean));
    add(name + "_ci95", exact(estimate.margin));
  }

 private:
  Table& table_;
};

void add_runs(SweepTables& tables, const Experiment& experiment, const Columns& columns, const Group& group,
              const GroupResults& results) {
  for (const RunRow& run : results.rows) {
    TableBuilder row(tables.runs, experiment, group);
    if (results.rows.back().run->replicate.scenario > 0)
      row.add("scenario", std::to_string(run.run->replicate.scenario));
    row.add("seed", std::to_string(run.run->replicate.seed));
    row.add("status", run.failure ? "failed" : run.maker.empty() ? "not done" : "ok", true);
    for (const std::string& measure : columns.run_measures) row.add(measure, exact(run.measure(measure)));
    if (experiment.one_shot) row.add("unsolved_because", run.unsolved_because.value_or(""), true);
    row.add("folder", run.run->folder.string(), true);
    row.add("error", run.failure.value_or(""), true);
    if (!run.failure) continue;
    tables.failures.push_back(fmt::format("{}, seed {} ({}): {}", experiment.describe(group),
                                          run.run->replicate.seed, run.run->folder.string(), *run.failure));
  }
}

void note_failed_episodes(SweepTables& tables, const std::string& group, const GroupResults& results) {
  double failed = 0;
  double episodes = 0;
  for (const RunRow& run : results.rows) {
    failed += run.measure("failed_episodes").value_or(0);
    episodes += run.measure("episodes").value_or(0);
  }
  for (const RunRow& run : results.rows) {
    if (!run.first_failed_episode) continue;
    tables.cautions.push_back(fmt::format("{}: {} of {} episodes failed; the first ({}): {}", group, failed,
                                          episodes, (run.run->folder / kLogFile).string(),
                                          *run.first_failed_episode));
    return;
  }
}

void note_failed_assignments(SweepTables& tables, const std::string& group, const GroupResults& results) {
  const auto first = std::ranges::find_if(
      results.rows, [](const RunRow& run) { return run.first_failed_assignment.has_value(); });
  if (first == results.rows.end()) return;
  tables.cautions.push_back(fmt::format("{}: the assigner failed; the first time ({}): {}", group,
                                        (first->run->folder / kLogFile).string(),
                                        first->first_failed_assignment.value_or("")));
}

/// Or a planner that cannot even start would pass for one that is too slow.
void note_early_failures(SweepTables& tables, const std::string& group, const GroupResults& results) {
  const auto is_early = [](const RunRow& run) {
    return run.unsolved_because && run.unsolved_because != OutOfTime().what();
  };
  const auto first = std::ranges::find_if(results.rows, is_early);
  if (first == results.rows.end()) return;
  tables.cautions.push_back(
      fmt::format("{}: {} of {} runs ended unsolved before the time limit; the first ({}): {}", group,
                  std::ranges::count_if(results.rows, is_early), results.rows.size(),
                  (first->run->folder / kLogFile).string(), first->unsolved_because.value_or("")));
}

void note_flattery(SweepTables& tables, const std::string& group, const GroupResults& results,
                   const Metric& metric) {
  const auto count = std::ranges::count_if(
      results.rows, [&](const RunRow& run) { return run.flattered.contains(metric.key); });
  if (count > 0)
    tables.cautions.push_back(
        fmt::format("{}: {} of {} runs left work unfinished, which {} would leave out, so the row has none",
                    group, count, results.rows.size(), metric.key));
}

void note_drift(SweepTables& tables, const std::string& group, const GroupResults& results) {
  const auto drifting =
      std::ranges::count_if(results.rows, [](const RunRow& run) { return run.measure("settled") == 0; });
  if (drifting == 0) return;
  tables.cautions.push_back(
      fmt::format("{}: in {} of {} runs the rate had not settled by the end, or the queue of orders grew",
                  group, drifting, results.rows.size()));
}

void note_provenance(SweepTables& tables, const std::vector<GroupResults>& results) {
  std::set<std::string> makers;
  std::size_t runs = 0;
  int undone = 0;
  int traces = 0;
  int checked = 0;
  for (const GroupResults& group : results) {
    runs += group.rows.size();
    undone += group.undone;
    for (const RunRow& run : group.rows) {
      if (run.maker.empty()) continue;
      makers.insert(run.maker);
      traces += run.unsolved_because ? 0 : 1;
      checked += run.is_checked ? 1 : 0;
    }
  }
  if (!makers.empty())
    tables.provenance = fmt::format("The runs were made by kinofleet {}.", fmt::join(makers, " and "));
  if (checked > 0)
    tables.provenance += fmt::format(" {} of {} traces were checked, and are valid.", checked, traces);
  if (undone > 0)
    tables.cautions.push_back(fmt::format("{} of {} runs are not done, and are left out", undone, runs));
}

/// From each row's mean over its seeds, which is far smoother than one run. The median over the rows is
/// given.
std::string advice_on_warm_up(const Experiment& experiment, const std::vector<GroupResults>& results) {
  std::vector<double> suggestions;
  std::set<double> given;
  for (std::size_t index = 0; const GroupResults& group : results) {
    if (group.mean_of("is_a_day").mean > 0) return "";
    const Json warm_up = experiment.groups[index++].config.value("warm_up", Json());
    if (group.throughput_over_time.size() != FleetTally::kBins) continue;
    given.insert(warm_up.is_number() ? warm_up.get<double>() : 0);
    suggestions.push_back(
        static_cast<double>(spans_to_leave_out(group.units_over_time.empty() ? group.throughput_over_time
                                                                             : group.units_over_time)) *
        group.bin_seconds);
  }
  if (given.size() != 1) return "";
  if (*given.begin() > 0)
    return fmt::format(" Rates and shares leave out the first {:.10g} s.", *given.begin());
  std::ranges::sort(suggestions);
  const double median = suggestions[suggestions.size() / 2];
  return median > 0 ? fmt::format(" The start is included; a warm_up of {:.6g} s would leave it out.", median)
                    : "";
}

std::string beside(int count, const char* what) {
  return count > 0 ? fmt::format(" (+{} {})", count, what) : "";
}

/// By group: its rank among those that differ from it on the compared axis alone.
std::vector<std::string> ranks_of(const Experiment& experiment, const std::vector<GroupResults>& results) {
  const Metric& metric = experiment.metric;
  std::map<std::vector<int>, std::multimap<double, std::size_t>> contests;  // Each has the best first.
  for (std::size_t group = 0; group < results.size() && experiment.compared_axis >= 0; ++group) {
    std::vector<int> choice = experiment.groups[group].choice;
    choice[experiment.compared_axis] = 0;
    if (const auto mean = results[group].mean_of(metric.key).mean)
      contests[choice].emplace(metric.less_is_better ? *mean : -*mean, group);
  }
  std::vector<std::string> ranks(results.size(), "-");
  for (const auto& [choice, contest] : contests) {
    std::map<double, std::size_t> rank_by_score;  // Equal scores share a rank.
    for (std::size_t place = 1; const auto& [score, group] : contest)
      ranks[group] = std::to_string(rank_by_score.emplace(score, place++).first->second);
  }
  return ranks;
}

std::string caption_of(const Experiment& experiment, bool has_replicates) {
  std::string caption = experiment.one_shot ? "Means ± 95% confidence intervals; costs are over solved runs."
                                            : "Means ± 95% confidence intervals over the seeds.";
  if (!has_replicates) caption = "Each figure is of one run, so it has no interval.";
  if (experiment.compared_axis < 0) return caption;
  return caption + fmt::format(" Ratios are of {} to that of {}, {}.",
                               experiment.one_shot ? "cost" : experiment.metric.key,
                               experiment.axes[experiment.compared_axis].labels[experiment.baseline],
                               experiment.one_shot ? "on instances that both solve" : "paired by seed");
}

}  // namespace

SweepTables make_tables(const Experiment& experiment, const std::vector<GroupResults>& results) {
  Columns columns = columns_of(experiment);
  add_kinds(columns, results);
  add_troubles(columns, results);
  std::map<std::vector<int>, const GroupResults*> by_choice;
  for (std::size_t index = 0; index < results.size(); ++index)
    by_choice[experiment.groups[index].choice] = &results[index];

  const std::vector<std::string> ranks = ranks_of(experiment, results);
  SweepTables tables;
  tables.caption =
      caption_of(experiment, results[0].rows.size() > 1) + advice_on_warm_up(experiment, results);
  note_provenance(tables, results);
  for (std::size_t index = 0; index < results.size(); ++index) {
    const Group& group = experiment.groups[index];
    const GroupResults& own = results[index];
    add_runs(tables, experiment, columns, group, own);
    note_failed_episodes(tables, experiment.describe(group), own);
    note_failed_assignments(tables, experiment.describe(group), own);
    note_early_failures(tables, experiment.describe(group), own);
    note_flattery(tables, experiment.describe(group), own, experiment.metric);
    note_drift(tables, experiment.describe(group), own);

    std::vector<int> choice = group.choice;
    if (experiment.compared_axis >= 0) choice[experiment.compared_axis] = experiment.baseline;
    const bool has_baseline = experiment.compared_axis >= 0 && by_choice.contains(choice);
    const Estimate ratio = has_baseline ? own.ratio_to(*by_choice[choice], columns.compared) : Estimate();
    const auto finished = std::ssize(own.rows) - own.failed - own.undone;

    TableBuilder summary(tables.summary, experiment, group);
    summary.add("runs", std::to_string(finished));
    summary.add("failed_runs", std::to_string(own.failed));
    for (const std::string& measure : columns.summary_measures)
      summary.add_estimate(measure, own.mean_of(measure));
    summary.add_estimate("ratio", ratio);
    summary.add("ratio_pairs", std::to_string(ratio.count));

    TableBuilder overview(tables.overview, experiment, group);
    overview.add("runs",
                 std::to_string(finished) + beside(own.failed, "failed") + beside(own.undone, "not done"));
    for (const auto& [measure, title, decimals, with_margin] : columns.headlines) {
      overview.add(title, rounded(own.mean_of(measure), decimals, with_margin));
      const bool is_main = measure == (experiment.one_shot ? "relative_cost" : columns.compared);
      if (!is_main || experiment.compared_axis < 0) continue;
      overview.add("ratio", rounded(ratio, 3, choice != group.choice));
      if (experiment.metric.key != "throughput") overview.add("rank", ranks[index]);
    }
  }
  return tables;
}

}  // namespace kinofleet
