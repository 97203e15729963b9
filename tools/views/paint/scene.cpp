#include "kinofleet/tools/views/paint/scene.hpp"

#include <cmath>
#include <filesystem>
#include <utility>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/trace_input.hpp"
#include "kinofleet/tools/views/paint/ground.hpp"
#include "kinofleet/tools/views/paint/palette.hpp"
#include "kinofleet/tools/views/paint/robot_card.hpp"
#include "kinofleet/tools/views/text/table.hpp"

namespace kinofleet {
namespace {

constexpr int kChartPoints = 160;

/// What following a robot shows around it, in cells, unless a crop or a zoom says otherwise.
constexpr Box kFollowedArea{0, 0, 24, 12};

constexpr double kKeyLetters = 16;  ///< At a width of 1,280 pixels.

std::string order_facts(const OrderHistory::Figures& so_far) {
  std::string facts =
      fmt::format("   {} units   {} lines   {} orders", so_far.units, so_far.lines, so_far.orders);
  if (so_far.units > 0)
    facts += fmt::format("   pile-on {:.1f}   {:.0f} m/unit", so_far.pile_on,
                         so_far.metres / static_cast<double>(so_far.units));
  if (so_far.orders > 0) facts += fmt::format("   median order {}", clock_text(so_far.median_order_time));
  if (so_far.late_share) facts += fmt::format("   {} of finished late", percent(*so_far.late_share));
  return facts;
}

}  // namespace

std::string clock_text(double seconds) {
  const auto whole = static_cast<std::int64_t>(seconds + 1e-6);
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

std::string moment_text(const Timeline& timeline, double time) {
  const std::optional<WallClock>& clock = timeline.header().clock;
  return clock ? clock->hour(from_seconds(std::clamp(time, 0.0, kLongestDuration))) : clock_text(time);
}

Scene::Scene(const std::vector<std::string>& trace_files, std::vector<std::string> labels)
    : labels_(std::move(labels)) {
  for (const std::string& path : trace_files) {
    const Timeline& timeline = timelines_.emplace_back(*open_trace(path), path);
    if (timeline.is_cut_short())
      warn(fmt::format("{} was cut short; showing it as far as {:.1f} s", path, timeline.duration()));
    if (labels_.size() < timelines_.size())
      labels_.push_back(timeline.header().planner.empty() ? std::filesystem::path(path).filename().string()
                                                          : timeline.header().planner);
    duration_ = std::max(duration_, timeline.duration());
  }
  for (const Timeline& timeline : timelines_) {
    for (int point = 0; point <= kChartPoints; ++point) {
      top_throughput_ = std::max(top_throughput_, rate_of(timeline, duration_ * point / kChartPoints));
    }
  }
}

bool Scene::charts_units() const {
  return std::ranges::all_of(timelines_,
                             [](const Timeline& timeline) { return timeline.orders().has_value(); });
}

double Scene::rate_of(const Timeline& timeline, double time) const {
  const double span = averaging_seconds();
  const auto& orders = timeline.orders();
  if (!orders || !charts_units()) return timeline.throughput(time, span);
  return static_cast<double>(orders->units_until(time) - orders->units_until(time - span)) * 3600 / span;
}

void Scene::scale_flow(double from, double to) {
  constexpr int kSamples = 8;
  for (const Timeline& timeline : timelines_) {
    for (int sample = 0; layers.flow && sample <= kSamples; ++sample) {
      const double time = from + (to - from) * sample / kSamples;
      layers.most_flow = std::max(layers.most_flow, busiest_way(timeline.flow(time - layers.span, time)));
    }
  }
}

Box Scene::shown_cells(int pane) const { return crop.value_or(whole_map(timelines_[pane].header())); }

/// They have a strip of their own, below all else.
double Scene::height_of_keys(int width) const {
  return layers.need_keys() ? 2 * std::round(2 * kKeyLetters * width / 1280) : 0;
}

int Scene::usual_height(int width) const {
  const int panes = static_cast<int>(timelines_.size());
  if (followed >= 0 || (panes == 1 && !is_bare)) return width * 9 / 16;
  return Layout::height_to_fill(width, panes, stretched(shown_cells(0), timelines_[0].header()), is_bare) +
         static_cast<int>(height_of_keys(width));
}

Layout Scene::layout(int width, int height) const {
  return {width, height - static_cast<int>(height_of_keys(width)), static_cast<int>(timelines_.size()),
          stretched(followed >= 0 && !crop ? kFollowedArea : shown_cells(0), timelines_[0].header()),
          is_bare};
}

Camera Scene::camera(const Layout& layout, int pane, double time) const {
  const Box& viewport = layout.panes[pane].floor;
  const Box cells = shown_cells(pane);
  const TraceHeader& floor = timelines_[pane].header();
  Camera camera = is_bare || timelines_.size() > 1 ? Camera::filling(viewport, cells, floor)
                                                   : Camera::fitting(viewport, cells, floor);
  const bool follows = followed >= 0 && followed < timelines_[pane].robot_count();
  if (follows && !crop && !zoom)
    camera.scale = std::max(camera.scale, Camera::fitting(viewport, kFollowedArea, floor).scale);
  camera.scale *= zoom.value_or(1);
  if (follows) {
    camera.centre = timelines_[pane].robot_at(followed, time).place;
    camera.keep_within(whole_map(floor));
  } else if (crop && !zoom) {
    const Box shown = camera.box_in_pixels(cells);
    camera.viewport = {std::floor(shown.left), std::floor(shown.top), std::floor(shown.width),
                       std::floor(shown.height)};
  }
  camera.centre = {camera.centre.x + pan.x, camera.centre.y + pan.y};
  return camera;
}

void Scene::draw(Canvas& canvas, double time) const {
  const Box all = canvas.area();
  const Layout places = layout(static_cast<int>(all.width), static_cast<int>(all.height));
  if (!is_bare) canvas.fill({0, 0, all.width, places.panel.top}, palette::kPage);
  for (int pane = 0; pane < std::ssize(timelines_); ++pane) {
    const double own_time = std::min(time, timelines_[pane].duration());
    const Camera view = camera(places, pane, own_time);
    draw_floor(canvas, timelines_[pane], view, own_time, layers, marked);
    if (!is_bare) draw_heading(canvas, places, pane, own_time);
    if (!layers.speed || marked < 0 || marked >= timelines_[pane].robot_count()) continue;
    // It keeps out of the robot's way.
    const bool is_left = view.to_pixels(timelines_[pane].robot_at(marked, own_time).place).x >
                         view.viewport.right() - 330 * places.unit;
    draw_robot_card(canvas, view.viewport, is_left, places.unit, timelines_[pane], marked, own_time);
  }
  const double letters = height_of_keys(static_cast<int>(all.width)) / 4;
  draw_layer_keys(canvas, timelines_[0], {1.5 * letters, places.panel.bottom() + 0.5 * letters}, letters,
                  layers);
  if (is_bare) return;
  const double unit = places.unit;
  canvas.text(moment_text(timelines_[0], time), {24 * unit, places.panel.top + 40 * unit}, 36 * unit,
              palette::kInk);
  canvas.text(fmt::format("{} {}, at {:g}× speed", timelines_[0].header().clock ? "until" : "of",
                          moment_text(timelines_[0], duration_), speed),
              {24 * unit, places.panel.top + 76 * unit}, 14 * unit, palette::kFaintInk);
  draw_chart(canvas, places, time);
  draw_legend(canvas, places);
}

void Scene::draw_heading(Canvas& canvas, const Layout& layout, int pane, double time) const {
  // It sits on the floor as that is shown at first, and not in the corner of an empty pane.
  Box box = layout.panes[pane].heading;
  if (followed < 0 && !zoom && pan.x == 0 && pan.y == 0) {
    const Box cells = shown_cells(pane);
    const Place corner = camera(layout, pane, time).to_pixels({cells.left, cells.top});
    const double left = std::round(std::max(box.left, std::min(corner.x, box.right() - 440 * layout.unit)));
    box = {left, std::round(corner.y) - box.height, box.right() - left, box.height};
  }
  const Timeline& timeline = timelines_[pane];
  const double unit = layout.unit;
  Place at{box.left, box.top + 0.55 * box.height};
  canvas.clip(box);
  if (timelines_.size() > 1) {
    canvas.line(at, {at.x + 22 * unit, at.y}, 4 * unit, palette::kSeries[pane]);
    at.x += 30 * unit;
  }
  at.x += canvas.text(on_one_line(labels_[pane]), at, 19 * unit, palette::kInk) + 18 * unit;
  std::string facts = fmt::format("{} robots", timeline.robot_count());
  if (const auto& orders = timeline.orders()) {
    facts += order_facts(orders->until(time));
  } else if (top_throughput_ > 0) {
    facts += fmt::format("    {} goals", timeline.goals_until(time));
  }
  canvas.text(facts, at, (timeline.orders() ? 13 : 16) * unit, palette::kFaintInk);
  canvas.unclip();
}

void Scene::draw_chart(Canvas& canvas, const Layout& layout, double time) const {
  const Box& box = layout.chart;
  const double unit = layout.unit;
  const auto x_of = [&](double moment) { return box.left + box.width * moment / std::max(duration_, 1e-9); };
  canvas.fill({box.left, box.bottom(), box.width, 3 * unit}, palette::kRule);
  canvas.fill({box.left, box.bottom(), x_of(time) - box.left, 3 * unit}, palette::kInk);
  for (int quarter = 0; quarter <= 4; ++quarter) {
    canvas.text(moment_text(timelines_[0], duration_ * quarter / 4),
                {x_of(duration_ * quarter / 4), box.bottom() + 14 * unit}, 11 * unit, palette::kFaintInk,
                Align::centre);
  }
  if (top_throughput_ == 0) return;
  Place label{box.left, box.top - 12 * unit};
  label.x += canvas.text(
      fmt::format("{} over the last {:.0f} s", charts_units() ? "units/h" : "goals/s", averaging_seconds()),
      label, 13 * unit, palette::kFaintInk);
  for (std::size_t trace = 0; trace < timelines_.size(); ++trace) {
    const double until = std::min(time, timelines_[trace].duration());
    const auto rate = [&](double moment) { return rate_of(timelines_[trace], moment); };
    Place last{box.left, box.bottom()};
    for (int point = 1; point <= kChartPoints && duration_ * (point - 1) / kChartPoints < until; ++point) {
      const double moment = std::min(until, duration_ * point / kChartPoints);
      const Place next{x_of(moment), box.bottom() - box.height * rate(moment) / top_throughput_};
      canvas.line(std::exchange(last, next), next, 2 * unit, palette::kSeries[trace]);
    }
    canvas.shape(Shape::disc, last, 7 * unit, palette::kSeries[trace]);
    label.x += 14 * unit;
    label.x += canvas.text(fmt::format("{:.{}f}", rate(until), charts_units() ? 0 : 2), label, 15 * unit,
                           palette::kSeries[trace]);
  }
}

void Scene::draw_legend(Canvas& canvas, const Layout& layout) const {
  const double unit = layout.unit;
  int entries = 0;
  const TraceHeader& header = timelines_[0].header();
  const double row_height =
      header.replenishment.empty() ? (header.has_batteries ? 21 : 26) : (header.has_batteries ? 17 : 21);
  const auto add_name = [&](const char* name) {
    const int row = entries / 2;
    const Place at{layout.panel.right() - (entries++ % 2 == 0 ? 270 : 140) * unit,
                   layout.panel.top + (row_height - 2 + row_height * row) * unit};
    canvas.text(name, {at.x + 16 * unit, at.y}, 14 * unit, palette::kInk);
    return at;
  };
  const auto add = [&](const char* name, const RobotMoment& robot) {
    draw_robot(canvas, robot, add_name(name), std::min(18.0, row_height - 2) * unit);
  };
  const bool has_halts = std::ranges::any_of(timelines_, &Timeline::has_halts);
  for (const Activity activity : {Activity::driving, Activity::turning, Activity::waiting, Activity::at_goal,
                                  has_halts ? Activity::halted : Activity::idle}) {
    add(palette::style_of(activity).name, {{}, 90, 0, activity});
  }
  if (header.has_batteries) add("charging", {{}, 90, 0, Activity::charging});
  if (!header.shelves.empty()) add("with a shelf", {{}, 90, 0, Activity::driving, 0, 1});
  if (header.replenishment.empty()) return;
  canvas.shape(Shape::tile, add_name("pick station"), 16 * unit,
               palette::faded(palette::style_of(Activity::at_goal).colour, 0.5));
  canvas.shape(Shape::tile, add_name("replenishment"), 16 * unit,
               palette::faded(palette::kReplenishment, 0.6));
}

}  // namespace kinofleet
