#include "kinofleet/tools/views/report/figures.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/invariant.hpp"
#include "kinofleet/tools/studies/compare/digest.hpp"

namespace kinofleet {
namespace {

constexpr std::size_t kMostPanels = 16;
constexpr std::size_t kMostHeatMaps = 8;  ///< In one panel.

class FigureMaker {
 public:
  FigureMaker(const SweepPlan& plan, const std::vector<GroupResults>& results, const Registry& registry)
      : experiment_(plan.experiment),
        inputs_(plan.inputs),
        results_(results),
        registry_(registry),
        series_axis_(experiment_.compared_axis) {
    for (int axis = static_cast<int>(experiment_.axes.size()) - 1; axis >= 0; --axis) {
      if (axis != series_axis_ && !experiment_.axes[axis].numbers.empty()) x_axis_ = axis;
    }
    if (x_axis_ < 0) x_axis_ = series_axis_;
  }

  Figures make() && {
    std::map<std::vector<int>, std::vector<int>> panels;
    for (int group = 0; group < std::ssize(results_); ++group) {
      std::vector<int> rest = experiment_.groups[group].choice;
      for (const int axis : {series_axis_, x_axis_}) {
        if (axis >= 0) rest[axis] = 0;
      }
      panels[rest].push_back(group);
    }
    for (const auto& [rest, groups] : panels) {
      if (++panel_ > kMostPanels) {
        ++made_.panels_left_out;
      } else if (experiment_.one_shot) {
        add_curves(groups, "Success rate", "success-rate", "solved", {"", "share of instances solved"});
        add_curves(groups, "Relative cost", "relative-cost", "relative_cost",
                   {.x_label = "", .y_label = "cost / lower bound", .from_zero = false});
        add_curves(groups, "Planning time", "planning-time", "search_seconds",
                   {.x_label = "", .y_label = "search time (s)", .logarithmic = true});
        add_costs_by_instance(groups);
      } else {
        add_metrics(groups);
        add_against_cpu(groups);
        add_details(groups);
        add_curves(groups, "Planning time", "planning-time", "episode_seconds",
                   {.x_label = "", .y_label = "seconds per episode", .logarithmic = true});
      }
    }
    return std::move(made_);
  }

 private:
  [[nodiscard]] int choice(int group, int axis) const {
    return axis < 0 ? 0 : experiment_.groups[group].choice[axis];
  }

  [[nodiscard]] std::string label(int group, int axis) const {
    return axis < 0 ? experiment_.title : experiment_.axes[axis].labels[choice(group, axis)];
  }

  /// The group's values on all axes but these.
  [[nodiscard]] std::string title(int group, std::initializer_list<int> varied) const {
    std::vector<std::string> parts;
    for (int axis = 0; axis < std::ssize(experiment_.axes); ++axis) {
      if (std::ranges::count(varied, axis) > 0) continue;
      const Axis& each = experiment_.axes[axis];
      parts.push_back(each.numbers.empty() ? label(group, axis) : each.key + " " + label(group, axis));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  void add(const std::string& section, const std::string& name, Plot plot) {
    const std::string file = fmt::format("{}-{}", name, panel_);
    assert_invariant(is_name_of_figure(file), "a figure's name is one that is kept free for it");
    if (!plot.data.empty()) made_.figures.push_back({section, file, std::move(plot)});
  }

  /// The experiment's own comes first. One that no run has gives no figure.
  void add_metrics(const std::vector<int>& groups) {
    std::vector<std::string> keys = {experiment_.metric.key};
    for (const char* key : {"orders.units_per_hour", "orders.lines_per_hour", "orders.orders_per_hour",
                            "orders.picker_busy", "orders.pile_on", "orders.order_seconds.p95",
                            "orders.late_share", "orders.metres_per_unit", "throughput"}) {
      if (key != experiment_.metric.key) keys.emplace_back(key);
    }
    for (const std::string& key : keys) {
      const auto has_it = [&](int group) { return results_[group].mean_of(key).mean.has_value(); };
      const std::string& title = find_metric(key)->title;
      if (key == "throughput") {
        add_curves(groups, "Throughput", key, key, {"", "goals per second"});
      } else if (std::ranges::any_of(groups, has_it)) {
        add_curves(groups, title, key, key, {"", title});
      }
    }
  }

  void add_curves(const std::vector<int>& groups, const std::string& section, const std::string& name,
                  const std::string& measure, CurveAxes axes) {
    const bool numeric = x_axis_ >= 0 && !experiment_.axes[x_axis_].numbers.empty();
    const bool one_curve = numeric && x_axis_ == series_axis_;
    if (numeric) axes.x_label = experiment_.axes[x_axis_].key;
    if (!numeric)
      axes.categories = x_axis_ < 0 ? std::vector{experiment_.title} : experiment_.axes[x_axis_].labels;
    std::map<int, Curve> curves;
    std::map<double, Estimate> bound;
    const bool is_units = measure == "orders.units_per_hour";
    for (const int group : groups) {
      const int series = one_curve ? 0 : choice(group, series_axis_);
      const double x =
          numeric ? experiment_.axes[x_axis_].numbers[choice(group, x_axis_)] : choice(group, x_axis_);
      Estimate value = results_[group].mean_of(measure);
      if (axes.logarithmic || measure == "solved") value.margin.reset();
      curves.try_emplace(series, Curve{one_curve || !numeric ? "" : label(group, series_axis_), series})
          .first->second.points.emplace_back(x, value);
      const Estimate most = results_[group].mean_of(is_units ? "orders.ceiling" : "free_flow_throughput");
      if ((is_units || measure == "throughput") && most.mean > bound[x].mean) bound[x] = most;
    }
    std::vector<Curve> listed;
    for (auto& [series, curve] : curves) {
      std::ranges::sort(curve.points, {}, [](const auto& point) { return point.first; });
      listed.push_back(std::move(curve));
    }
    listed.push_back({is_units ? "ceiling" : "free flow", -1, {bound.begin(), bound.end()}});
    add(section, name, curve_plot(title(groups[0], {series_axis_, x_axis_}), axes, listed));
  }

  /// A curve for each compared value, through the values of the x axis.
  void add_against_cpu(const std::vector<int>& groups) {
    std::map<int, Curve> curves;
    for (const int group : groups) {
      const int series = choice(group, series_axis_);
      if (const auto seconds = results_[group].mean_of("cpu_seconds").mean; seconds && *seconds > 0) {
        curves.try_emplace(series, Curve{label(group, series_axis_), series})
            .first->second.points.emplace_back(*seconds, results_[group].mean_of(experiment_.metric.key));
      }
    }
    std::vector<Curve> listed;
    listed.reserve(curves.size());
    for (auto& [series, curve] : curves) listed.push_back(std::move(curve));
    const std::string along =
        x_axis_ == series_axis_ ? "" : "; a point for each " + experiment_.axes[x_axis_].key;
    add("Against CPU time", "against-cpu",
        curve_plot(title(groups[0], {series_axis_, x_axis_}),
                   {.x_label = "CPU time of a run (s)" + along,
                    .y_label = experiment_.metric.title,
                    .has_logarithmic_x = true},
                   listed));
  }

  /// A point for each instance that both a planner and the baseline solve.
  void add_costs_by_instance(const std::vector<int>& groups) {
    std::map<int, Curve> clouds;
    for (const int group : groups) {
      const auto base = std::ranges::find_if(groups, [&](int other) {
        return choice(other, series_axis_) == experiment_.baseline &&
               choice(other, x_axis_) == choice(group, x_axis_);
      });
      if (series_axis_ < 0 || base == groups.end() || *base == group) continue;
      const int series = choice(group, series_axis_);
      Curve& cloud = clouds.try_emplace(series, Curve{label(group, series_axis_), series}).first->second;
      for (std::size_t run = 0; run < results_[group].rows.size(); ++run) {
        const auto theirs = results_[*base].rows[run].measure("relative_cost");
        const auto own = results_[group].rows[run].measure("relative_cost");
        if (theirs && own) cloud.points.emplace_back(*theirs, Estimate{1, own, {}});
      }
    }
    if (clouds.empty()) return;
    std::vector<Curve> listed;
    listed.reserve(clouds.size());
    for (auto& [series, cloud] : clouds) listed.push_back(std::move(cloud));
    const std::string& baseline = experiment_.axes[series_axis_].labels[experiment_.baseline];
    add("Cost against cost", "cost-against-cost",
        curve_plot(title(groups[0], {series_axis_, x_axis_}),
                   {.x_label = "cost / lower bound of " + baseline,
                    .y_label = "cost / lower bound",
                    .from_zero = false,
                    .is_scatter = true},
                   listed));
  }

  /// What does not fit on an x axis is shown for its last value.
  void add_details(std::vector<int> groups) {
    const int last_x = choice(groups.back(), x_axis_);
    std::erase_if(groups, [&](int group) {
      return results_[group].throughput_over_time.empty() ||
             (x_axis_ != series_axis_ && choice(group, x_axis_) != last_x);
    });
    if (groups.empty()) return;
    std::vector<Curve> curves;
    std::vector<std::pair<std::string, std::vector<double>>> bars;
    double most_waiting = 0;
    for (const int group : groups) {
      const GroupResults& results = results_[group];
      Curve& curve = curves.emplace_back(Curve{label(group, series_axis_), choice(group, series_axis_)});
      for (double bin = 0.5; const double rate : results.throughput_over_time) {
        curve.points.emplace_back(results.bin_seconds * bin++, Estimate{1, rate, {}});
      }
      bars.push_back({curve.label, {}});
      for (const char* part : {"driving", "turning", "waiting", "at_goals", "halted", "charging"})
        bars.back().second.push_back(results.mean_of(part).mean.value_or(0));
      for (const auto& [cell, seconds] : results.waiting_by_cell)
        most_waiting = std::max(most_waiting, seconds);
    }
    const std::string heading = title(groups[0], {series_axis_});
    add("Throughput over time", "over-time",
        curve_plot(heading,
                   {.x_label = "simulated time (s)", .y_label = "goals per second", .markers = false},
                   curves));
    add("Where robots' time goes", "time-shares",
        share_plot(heading, {"driving", "turning", "waiting", "at goals", "halted", "charging"}, bars));

    groups.resize(std::min(groups.size(), kMostHeatMaps));
    for (const int group : groups) add_heat_map(group, most_waiting);
  }

  /// Results do not hold the floor, so this alone needs the input files.
  void add_heat_map(int group, double most_waiting) {
    Json config = experiment_.groups[group].config;
    // It may name a planner of another program, and the floor does not depend on it.
    config.erase("planner");
    try {
      const LoadedConfig loaded = load_config(config, experiment_.base_file, registry_);
      for (const std::filesystem::path& file : loaded.input_files) {
        if (inputs_.contains(file) && inputs_.at(file) != file_digest(file))
          throw InputError(file.string() + " has changed since the runs");
      }
      add("Where robots wait", fmt::format("waiting-{}", choice(group, series_axis_) + 1),
          heat_plot(title(group, {}), loaded.scenario, results_[group], most_waiting));
    } catch (const InputError& error) {
      made_.notes.insert(fmt::format("the maps of waiting are left out: {}", error.what()));
    }
  }

  const Experiment& experiment_;
  const std::map<std::string, std::string>& inputs_;
  const std::vector<GroupResults>& results_;
  const Registry& registry_;
  int series_axis_;
  int x_axis_ = -1;
  std::size_t panel_ = 0;
  Figures made_;
};

}  // namespace

bool is_name_of_figure(const std::string& name) {
  constexpr std::array kOfNoMetric = {"success-rate",      "relative-cost", "planning-time", "against-cpu",
                                      "cost-against-cost", "over-time",     "time-shares",   "waiting"};
  const std::string subject = name.substr(0, name.find_last_not_of("-0123456789") + 1);
  const bool is_metric = find_metric(name.substr(0, name.rfind('-'))) != nullptr;
  return subject != name && (is_metric || std::ranges::count(kOfNoMetric, subject) > 0);
}

Figures make_figures(const SweepPlan& plan, const std::vector<GroupResults>& results,
                     const Registry& registry) {
  return FigureMaker(plan, results, registry).make();
}

}  // namespace kinofleet
