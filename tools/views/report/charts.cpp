#include "kinofleet/tools/views/report/charts.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "kinofleet/sim/dispatch/wait_reason.hpp"
#include "kinofleet/tools/run/per_goal.hpp"
#include "kinofleet/tools/run/wait_words.hpp"
#include "kinofleet/tools/studies/compare/why_it_wins.hpp"

namespace kinofleet {
namespace {

/// A bound further above the curves would squeeze them.
constexpr double kHighestBound = 1.5;

/// Bounds and marks come last, and so lie on top.
std::vector<Curve> in_order(std::map<unsigned, Curve> curves) {
  std::vector<Curve> listed;
  for (auto& [style, curve] : curves) {
    std::ranges::stable_sort(curve.points, {}, [](const auto& point) { return point.first; });
    listed.push_back(std::move(curve));
  }
  return listed;
}

/// The measure that none can pass, and its name; empty if there is none.
std::pair<std::string, std::string> bound_of(const std::string& measure) {
  if (measure == "throughput") return {"free_flow_throughput", "free flow"};
  if (measure == "orders.units_per_hour") return {"orders.ceiling", "ceiling"};
  if (measure == "search_seconds") return {"time_limit", "time limit"};
  return {};
}

/// A value that is no number has its place among the chart's categories, which gain it if it is new.
double x_of(const Charts& charts, int axis, int group, CurveChart& chart) {
  const Presentation& presentation = charts.presentation;
  if (axis >= 0 && !charts.experiment.axes[axis].numbers.empty())
    return charts.experiment.axes[axis].numbers[presentation.choice(group, axis)];
  const std::string category = chart.x_label.empty() && axis >= 0 ? presentation.title(group, {axis})
                                                                  : presentation.value_words(group, axis);
  if (std::ranges::count(chart.categories, category) == 0) chart.categories.push_back(category);
  return static_cast<double>(std::ranges::find(chart.categories, category) - chart.categories.begin());
}

}  // namespace

int Charts::counterpart(int group, int axis, int value) const {
  std::vector<int> choice = experiment.groups[group].choice;
  choice[axis] = value;
  const auto found = std::ranges::find(experiment.groups, choice, &Group::choice);
  return found == experiment.groups.end() ? -1 : static_cast<int>(found - experiment.groups.begin());
}

CurveChart Charts::curves(const FigureRequest& request, const std::vector<int>& groups,
                          const Metric& y) const {
  const bool is_numeric = request.x >= 0 && !experiment.axes[request.x].numbers.empty();
  CurveChart chart{
      presentation.title(groups[0], request.panels),
      is_numeric || (request.x >= 0 && request.x != request.lines) ? presentation.axis_words(request.x) : "",
      presentation.words(y)};
  chart.y_range = request.y_range;
  chart.logarithmic = !request.ratio && (y.key == "search_seconds" || y.key == "episode_seconds");
  chart.from_zero = !request.ratio && y.key != "relative_cost";
  chart.is_share = !request.ratio && y.key == "solved";
  if (request.ratio) chart.y_label = chart.y_label.substr(0, chart.y_label.rfind(" (")) + ", ratio";
  auto [bound_measure, bound_name] = bound_of(y.key);
  std::map<unsigned, Curve> curves;
  std::map<double, Estimate> bound;
  double highest = 0;
  for (const int group : groups) {
    const double x = x_of(*this, request.x, group, chart);
    Estimate value = results[group].mean_of(y.key);
    if (request.ratio) {
      const int baseline = counterpart(group, experiment.compared_axis, experiment.baseline);
      if (baseline < 0) continue;
      bound[x] = {1, 1, {}};
      bound_name = presentation.title(baseline, {experiment.compared_axis}) + " (baseline)";
      if (baseline == group && request.x != experiment.compared_axis) continue;
      value = results[group].ratio_to(results[baseline], y.key);
    } else if (const auto most = results[group].mean_of(bound_measure).mean; most > bound[x].mean) {
      bound[x] = {1, most, {}};
    }
    highest = std::max(highest, value.mean.value_or(0));
    const bool has_lines = request.lines >= 0 && request.lines != request.x;
    const int style = has_lines || !is_numeric ? presentation.choice(group, request.lines) : 0;
    curves.try_emplace(style, Curve{has_lines ? presentation.title(group, {request.lines}) : "", style})
        .first->second.points.emplace_back(x, value);
    if (y.key != "solved" && results[group].mean_of("solved").mean.value_or(1) < 1)
      curves.try_emplace(Curve::kMarks, Curve{"some unsolved", Curve::kMarks})
          .first->second.points.emplace_back(x, Estimate{1, value.mean, {}});
  }
  const auto is_near = [&](const auto& point) { return point.second.mean <= kHighestBound * highest; };
  if (request.ratio || chart.logarithmic || std::ranges::all_of(bound, is_near))
    curves[Curve::kBound] = {bound_name, Curve::kBound, {bound.begin(), bound.end()}};
  chart.curves = in_order(std::move(curves));
  return chart;
}

CurveChart Charts::scatter(const FigureRequest& request, const std::vector<int>& groups, const Metric& y,
                           int other) const {
  CurveChart chart{presentation.title(groups[0], request.panels), "", presentation.words(y)};
  chart.is_scatter = true;
  constexpr double kNone = std::numeric_limits<double>::infinity();
  std::map<unsigned, Curve> clouds;
  std::set<double> values;
  for (const int group : groups) {
    const int rival = counterpart(group, request.lines, other);
    if (rival < 0 || rival == group) continue;
    chart.x_label = presentation.title(rival, {request.lines});
    const int style = presentation.choice(group, request.lines);
    Curve& cloud =
        clouds.try_emplace(style, Curve{presentation.title(group, {request.lines}), style}).first->second;
    for (std::size_t run = 0; run < results[group].rows.size(); ++run) {
      const auto theirs = results[rival].rows[run].measure(y.key);
      const auto own = results[group].rows[run].measure(y.key);
      const bool have_run =
          !results[rival].rows[run].maker.empty() && !results[group].rows[run].maker.empty();
      if (!have_run || (!theirs && !own)) continue;
      cloud.points.emplace_back(theirs.value_or(kNone), Estimate{1, own.value_or(kNone), {}});
      values.insert({theirs.value_or(kNone), own.value_or(kNone)});
    }
  }
  const bool has_unsolved = values.erase(kNone) > 0;
  if (values.empty()) return chart;
  const auto [least, most] = request.y_range.value_or(Range{*values.begin(), *values.rbegin()});
  const double span = most > least ? most - least : 0.1;
  if (has_unsolved) chart.unsolved = most + 0.2 * span;
  chart.y_range = Range{least - 0.05 * span, chart.unsolved.value_or(most) + 0.05 * span};
  for (auto& [style, cloud] : clouds) {
    for (auto& [x, own] : cloud.points) {
      if (x == kNone) x = chart.unsolved.value_or(0);
      if (own.mean == kNone) own.mean = chart.unsolved;
    }
  }
  chart.curves = in_order(std::move(clouds));
  return chart;
}

Plot Charts::figure(const FigureRequest& request) const {
  const std::vector<std::vector<int>> sets = presentation.split(request.only, request.panels);
  const std::size_t most_across = request.is_page_wide ? 4 : 2;
  std::vector<CurveChart> panels;
  // With several measures, a row of one stands over the same row of the next.
  for (std::size_t first = 0; first < sets.size(); first += most_across) {
    for (const Metric& y : request.y) {
      for (std::size_t set = first; set < std::min(sets.size(), first + most_across); ++set) {
        if (request.against.empty()) panels.push_back(curves(request, sets[set], y));
        for (const int other : request.against) panels.push_back(scatter(request, sets[set], y, other));
      }
    }
  }
  return chart_plot(panels, sets.size() > 1 ? std::min(sets.size(), most_across) : most_across,
                    request.is_page_wide ? kPageWidth : kColumnWidth);
}

StackedBars Charts::per_goal(const std::vector<int>& groups) const {
  constexpr std::array kOfParts = {palette::kDriving, palette::kInk,     palette::kTurning,
                                   palette::kWaiting, palette::kWorking, palette::kCharging};
  constexpr std::array kOfReasons = {palette::kWaiting, palette::kZone,          palette::kHalted,
                                     palette::kShelf,   palette::kReplenishment, palette::kCarriedShelf,
                                     palette::kIdle,    palette::kRule};
  StackedBars stacks{presentation.title(groups[0], presentation.axes_but({experiment.compared_axis})),
                     "A robot's time per goal (s)"};
  std::vector<std::string> measures;
  const std::set<std::string> reasons = reasons_for_waiting(results_of(groups, results));
  for (std::size_t index = 0; index < kPartsOfGoal.size(); ++index) {
    const auto [part, words] = kPartsOfGoal[index];
    if (std::string_view(part) != "waiting" || reasons.empty()) {
      stacks.parts.emplace_back(words, kOfParts[index]);
      measures.push_back(fmt::format("per_goal.seconds.{}", part));
      continue;
    }
    std::vector<std::string> traffic_first(reasons.begin(), reasons.end());
    std::ranges::stable_partition(traffic_first,
                                  [](const std::string& reason) { return reason == why::kTraffic; });
    for (std::size_t place = 0; const std::string& reason : traffic_first) {
      stacks.parts.emplace_back("waiting " + wait_in_words(reason), kOfReasons[place++ % kOfReasons.size()]);
      measures.push_back(std::string(kWaitingPerGoal) + reason);
    }
  }
  for (const int group : groups) {
    const int runs = results[group].mean_of("per_goal.metres").count;
    if (runs == 0) continue;
    std::vector<double>& seconds =
        stacks.bars.emplace_back(presentation.value_words(group, experiment.compared_axis), 0).second;
    for (const std::string& measure : measures) {
      const Estimate part = results[group].mean_of(measure);  // A run lacks the reasons that it never had.
      seconds.push_back(part.mean.value_or(0) * part.count / runs);
    }
  }
  return stacks;
}

}  // namespace kinofleet
