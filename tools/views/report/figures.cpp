#include "kinofleet/tools/views/report/figures.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/invariant.hpp"
#include "kinofleet/tools/studies/compare/digest.hpp"
#include "kinofleet/tools/views/paint/floor_picture.hpp"
#include "kinofleet/tools/views/paint/traffic_map.hpp"
#include "kinofleet/tools/views/report/charts.hpp"

namespace kinofleet {
namespace {

constexpr std::size_t kMostPanels = 16;
constexpr std::size_t kMostMaps = 8;  ///< Of each kind, in one panel.

class FigureMaker {
 public:
  FigureMaker(const SweepPlan& plan, const Presentation& presentation,
              const std::vector<GroupResults>& results, const Registry& registry)
      : experiment_(plan.experiment),
        inputs_(plan.inputs),
        presentation_(presentation),
        results_(results),
        registry_(registry),
        charts_{experiment_, presentation, results},
        metric_(presentation.usual_table().values[0]),
        usual_(presentation.usual_figure(metric_)) {}

  Figures make() && {
    for (const FigureRequest& request : presentation_.figures) {
      const Plot plot = charts_.figure(request);
      if (plot.data.empty())
        made_.notes.insert(fmt::format("no run has a value for the figure {}", request.name));
      if (!plot.data.empty()) made_.figures.push_back({request.name, request.name, plot});
    }
    const std::vector<std::vector<int>> panels = presentation_.split({}, usual_.panels);
    made_.panels_left_out = panels.size() - std::min(panels.size(), kMostPanels);
    for (panel_ = 1; panel_ <= std::min(panels.size(), kMostPanels); ++panel_) {
      if (panel_ == 1 && panels.size() > 1 && panels.size() <= kMostPanels) {
        FigureRequest all = usual_;
        all.is_page_wide = panels.size() > 4;
        add("Side by side", "panels", charts_.figure(all));
      }
      experiment_.one_shot ? add_one_shot(panels[panel_ - 1]) : add_lifelong(panels[panel_ - 1]);
    }
    return std::move(made_);
  }

 private:
  void add(const std::string& section, const std::string& name, Plot plot) {
    const std::string file = fmt::format("{}-{}", name, panel_);
    assert_invariant(is_name_of_usual_figure(file), "a figure's name is one that is kept free for it");
    if (!plot.data.empty()) made_.figures.push_back({section, file, std::move(plot)});
  }

  /// A measure that no run has gives no figure.
  void add_curves(const std::vector<int>& groups, const std::string& name, const std::string& measure) {
    const auto has_it = [&](int group) { return results_[group].mean_of(measure).mean.has_value(); };
    const Metric& y = measure_named(measure);
    if (std::ranges::any_of(groups, has_it))
      add(presentation_.words(y), name, chart_plot({charts_.curves(usual_, groups, y)}));
  }

  void add_ratio(const std::vector<int>& groups) {
    FigureRequest ratio = usual_;
    ratio.ratio = true;
    if (usual_.lines >= 0 && experiment_.axes[usual_.lines].labels.size() > 1)
      add("Ratio to the baseline", "ratio", chart_plot({charts_.curves(ratio, groups, metric_)}));
  }

  /// What does not fit on an x axis is shown for its last value.
  [[nodiscard]] std::vector<int> at_last_x(std::vector<int> groups) const {
    const int last = presentation_.choice(groups.back(), usual_.x);
    std::erase_if(groups, [&](int group) {
      return usual_.x != usual_.lines && presentation_.choice(group, usual_.x) != last;
    });
    return groups;
  }

  void add_one_shot(const std::vector<int>& groups) {
    add_curves(groups, "success-rate", "solved");
    add_curves(groups, "relative-cost", "relative_cost");
    add_ratio(groups);
    add_curves(groups, "planning-time", "search_seconds");
    if (usual_.lines >= 0)
      add("Cost against cost", "cost-against-cost",
          chart_plot({charts_.scatter(usual_, groups, metric_, experiment_.baseline)}));
    add("Where a goal's time goes", "per-goal", bar_plot(charts_.per_goal(at_last_x(groups))));
  }

  void add_lifelong(const std::vector<int>& groups) {
    add_curves(groups, metric_.key, metric_.key);
    add_ratio(groups);
    add("Where a goal's time goes", "per-goal", bar_plot(charts_.per_goal(at_last_x(groups))));
    for (const char* key : {"orders.units_per_hour", "orders.lines_per_hour", "orders.orders_per_hour",
                            "orders.picker_busy", "orders.pile_on", "orders.order_seconds.p95",
                            "orders.late_share", "orders.metres_per_unit", "throughput"}) {
      if (key != metric_.key) add_curves(groups, key, key);
    }
    add_against_cpu(groups);
    add_curves(groups, "planning-time", "episode_seconds");
    std::vector<int> last = at_last_x(groups);
    std::erase_if(last, [&](int group) { return results_[group].throughput_over_time.empty(); });
    if (last.empty()) return;
    add_course(last);
    last.resize(std::min(last.size(), kMostMaps));
    add_maps(last);
  }

  [[nodiscard]] Curve curve_of(int group) const {
    return {presentation_.value_words(group, usual_.lines), presentation_.choice(group, usual_.lines)};
  }

  /// A curve for each compared value, through the values of the x axis.
  void add_against_cpu(const std::vector<int>& groups) {
    CurveChart chart{presentation_.title(groups[0], usual_.panels),
                     presentation_.words(measure_named("cpu_seconds")), presentation_.words(metric_)};
    chart.has_logarithmic_x = true;
    for (const int group : groups) {
      const double seconds = results_[group].mean_of("cpu_seconds").mean.value_or(0);
      if (seconds <= 0) continue;
      const Curve own = curve_of(group);
      const auto known = std::ranges::find(chart.curves, own.style, &Curve::style);
      (known == chart.curves.end() ? chart.curves.emplace_back(own) : *known)
          .points.emplace_back(seconds, results_[group].mean_of(metric_.key));
    }
    add("Against CPU time", "against-cpu", chart_plot({chart}));
  }

  void add_course(const std::vector<int>& groups) {
    const std::string title = presentation_.title(groups[0], presentation_.axes_but({usual_.lines}));
    CurveChart chart{title, "Simulated time (s)", presentation_.words(measure_named("throughput"))};
    chart.markers = false;
    StackedBars shares{title,
                       "Share of the robots' time (%)",
                       {{"driving", palette::kDriving},
                        {"turning", palette::kTurning},
                        {"waiting", palette::kWaiting},
                        {"at goals", palette::kWorking},
                        {"halted", palette::kHalted},
                        {"charging", palette::kCharging}}};
    for (const int group : groups) {
      const GroupResults& results = results_[group];
      Curve& curve = chart.curves.emplace_back(curve_of(group));
      for (double bin = 0.5; const double rate : results.throughput_over_time)
        curve.points.emplace_back(results.bin_seconds * bin++, Estimate{1, rate, {}});
      shares.bars.push_back({curve.label, {}});
      for (const char* part : {"driving", "turning", "waiting", "at_goals", "halted", "charging"})
        shares.bars.back().second.push_back(100 * results.mean_of(part).mean.value_or(0));
    }
    add("Throughput over time", "over-time", chart_plot({chart}));
    add("Where robots' time goes", "time-shares", bar_plot(shares));
  }

  /// Results do not hold the floor, so the maps alone need the input files.
  [[nodiscard]] Timeline floor_of(int group) const {
    Json config = experiment_.groups[group].config;
    // It may name a planner of another program, and the floor does not depend on it.
    config.erase("planner");
    const LoadedConfig loaded = load_config(config, experiment_.base_file, registry_);
    for (const std::filesystem::path& file : loaded.input_files) {
      if (inputs_.contains(file) && inputs_.at(file) != file_digest(file))
        throw InputError(file.string() + " has changed since the runs");
    }
    return floor_as_timeline(loaded.scenario);
  }

  /// The maps of a kind share their scale.
  void add_maps(const std::vector<int>& groups) {
    double most_waiting = 2;
    double most_moves = 1;
    for (const int group : groups) {
      for (const auto& [cell, seconds] : results_[group].waiting_by_cell)
        most_waiting = std::max(most_waiting, seconds);
      for (const auto& [cell, ways] : results_[group].flow_by_cell)
        most_moves = std::max(most_moves, std::ranges::max(ways));
    }
    for (const int group : groups) {
      try {
        const Timeline floor = floor_of(group);
        const std::string title = presentation_.title(group, presentation_.axes_but({}));
        TrafficMap waiting{floor.header(), title, {}, {}, 4 * round_step(most_waiting / 4)};
        TrafficMap flow{floor.header(), title, {}, {}, std::ceil(most_moves)};
        for (const auto& [cell, seconds] : results_[group].waiting_by_cell)
          waiting.waiting[{cell.first, cell.second}] = seconds;
        for (const auto& [cell, ways] : results_[group].flow_by_cell)
          flow.flow[{cell.first, cell.second}] = ways;
        const int number = presentation_.choice(group, usual_.lines) + 1;
        add("Where robots wait", fmt::format("waiting-{}", number), map_plot(waiting));
        if (!flow.flow.empty()) add("Where robots drive", fmt::format("flow-{}", number), map_plot(flow));
      } catch (const InputError& error) {
        made_.notes.insert(fmt::format("the maps of waiting are left out: {}", error.what()));
      }
    }
  }

  /// Its data end with the map's numbers, for those who want to draw their own.
  static Plot map_plot(const TrafficMap& map) {
    GnuplotCanvas canvas(TrafficMap::kWidth, map.height());
    map.draw(canvas);
    Plot plot = canvas.plot();
    plot.data += map.flow.empty() ? "# waiting: x, y, seconds\n"
                                  : "# moves out of a cell: x, y, north, east, south, west\n";
    for (const auto& [cell, seconds] : map.waiting)
      plot.data += fmt::format("{} {} {:.4g}\n", cell.x, cell.y, seconds);
    for (const auto& [cell, ways] : map.flow)
      plot.data += fmt::format("{} {} {:.4g}\n", cell.x, cell.y, fmt::join(ways, " "));
    return plot;
  }

  const Experiment& experiment_;
  const std::map<std::string, std::string>& inputs_;
  const Presentation& presentation_;
  const std::vector<GroupResults>& results_;
  const Registry& registry_;
  Charts charts_;
  Metric metric_;
  FigureRequest usual_;
  std::size_t panel_ = 0;
  Figures made_;
};

}  // namespace

Figures make_figures(const SweepPlan& plan, const Presentation& presentation,
                     const std::vector<GroupResults>& results, const Registry& registry) {
  return FigureMaker(plan, presentation, results, registry).make();
}

}  // namespace kinofleet
