#include "kinofleet/tools/views/paint/floor_view.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "kinofleet/tools/views/paint/ground.hpp"
#include "kinofleet/tools/views/paint/palette.hpp"
#include "kinofleet/tools/views/text/table.hpp"

namespace kinofleet {
namespace {

using palette::faded;

constexpr double kRouteSeconds = 20;
constexpr double kTrailSeconds = 6;
constexpr int kTrailSteps = 24;

/// The scale of heat ends at this share of its span.
constexpr double kHottestShare = 0.5;

// In pixels for a cell.
constexpr double kLeastForNumbers = 10;
constexpr double kSmallestRobot = 4.5;

/// Colour tells what a robot does, so its kind is told by shape.
Shape shape_of_kind(int kind) {
  return std::array{Shape::disc, Shape::diamond, Shape::tile, Shape::hexagon}[kind % 4];
}

class FloorPainter : public Ground {
 public:
  FloorPainter(Canvas& canvas, const Timeline& timeline, const Camera& camera, double time)
      : Ground(canvas, timeline.header(), camera), timeline_(timeline), time_(time) {
    robots_.reserve(timeline.robot_count());
    for (int robot = 0; robot < timeline.robot_count(); ++robot)
      robots_.push_back(timeline.robot_at(robot, time));
  }

  /// With how busy pickers have been.
  void station_names() const {
    const double size = std::clamp(0.6 * camera_.scale, 10.0, 16.0);
    for (std::size_t index = 0; index < header_.stations.size(); ++index) {
      const Point cell = header_.stations[index];
      std::string label = header_.station_names.empty() ? "" : on_one_line(header_.station_names[index]);
      const auto& orders = timeline_.orders();
      const double open = timeline_.open_seconds(cell, time_);
      std::string state;
      if (orders && time_ > 0 && !replenishes(cell) && camera_.scale >= kLeastForArrows)
        state = percent(open > 0 ? std::min(1.0, orders->picker_seconds(cell, time_) / open) : 0);
      if (is_closed(cell)) state = "closed";
      if (!state.empty()) label += (label.empty() ? "" : ": ") + state;
      station_name(cell, label, size);
    }
  }

  /// Each kind's shape and name, along the top.
  void kinds_key() const {
    constexpr double kSize = 13;
    Place place{camera_.viewport.left + kSize, camera_.viewport.top + 0.7 * kSize};
    for (int kind = 0; kind < std::ssize(header_.kinds); ++kind) {
      canvas_.shape(shape_of_kind(kind), place, kSize, palette::kInk);
      place.x += 2.2 * kSize + canvas_.text(on_one_line(header_.kinds[kind]),
                                            {place.x + 0.8 * kSize, place.y}, kSize, palette::kInk);
    }
  }

  /// What is closed is shaded, and each of its cells crossed out.
  void closures() const {
    const Box map = whole_map(header_);
    for (const TraceClosure& closure : timeline_.closures()) {
      if (!closure.holds_at(time_) || !map.contains(centre_of(closure.first)) ||
          !map.contains(centre_of(closure.last)))
        continue;
      canvas_.fill(pixels(closure.first, closure.last), faded(palette::kInk, 0.3));
      for (int y = closure.first.y; camera_.scale >= kLeastForArrows && y <= closure.last.y; ++y) {
        for (int x = closure.first.x; x <= closure.last.x; ++x)
          canvas_.shape(Shape::cross, at({x, y}), camera_.scale, palette::kInk);
      }
    }
  }

  /// A station is lit while it serves, and has a dark frame while a robot is on its way there.
  void stations() const {
    std::map<Point, bool> is_serving;
    for (int robot = 0; robot < timeline_.robot_count(); ++robot) {
      const auto goals = timeline_.goals_ahead(robot, time_);
      if (!goals.empty() && goals[0].kind == ActionKind::serve)
        is_serving[goals[0].cell] |= goals[0].start <= time_;
    }
    for (const Point cell : header_.stations) {
      const Colour colour =
          replenishes(cell) ? palette::kReplenishment : palette::style_of(Activity::at_goal).colour;
      const auto state = is_serving.find(cell);
      const bool serving = state != is_serving.end() && state->second;
      const double size = std::max(camera_.scale, 5.0) * (serving ? 1.45 : 1);
      canvas_.shape(Shape::tile, at(cell), size,
                    faded(colour, serving             ? 0.75
                                  : replenishes(cell) ? 0.4
                                                      : 0.2));
      if (state != is_serving.end() && !serving) canvas_.shape(Shape::frame, at(cell), size, colour);
    }
  }

  void route(int robot, double opacity) const {
    Place from = camera_.to_pixels(robots_[robot].place);
    for (const Point corner : timeline_.route_ahead(robot, time_, kRouteSeconds)) {
      canvas_.line(from, at(corner), std::max(1.0, camera_.scale / 8),
                   faded(palette::style_of(Activity::driving).colour, opacity));
      from = at(corner);
    }
  }

  void goal_line(int robot) const {
    const auto goals = timeline_.goals_ahead(robot, time_);
    if (goals.empty()) return;
    const Colour green = palette::style_of(Activity::at_goal).colour;
    canvas_.line(camera_.to_pixels(robots_[robot].place), at(goals[0].cell), 1.2, faded(green, 0.45));
    canvas_.shape(Shape::ring, at(goals[0].cell), std::max(4.0, 0.6 * camera_.scale), green);
  }

  /// It tapers off into the past.
  void trail(int robot, double top_speed) const {
    RobotMoment last = timeline_.robot_at(robot, std::max(0.0, time_ - kTrailSeconds));
    for (int step = 1; step <= kTrailSteps; ++step) {
      const double share = static_cast<double>(step) / kTrailSteps;
      const RobotMoment next = timeline_.robot_at(robot, std::max(0.0, time_ - (1 - share) * kTrailSeconds));
      canvas_.line(camera_.to_pixels(last.place), camera_.to_pixels(next.place),
                   std::max(1.5, camera_.scale * (0.12 + 0.33 * share)),
                   palette::of_speed((last.speed + next.speed) / 2 / top_speed));
      last = next;
    }
  }

  /// `size` is a robot's, as a share of a cell.
  void robots(bool loaded, double size) const {
    for (const RobotMoment& robot : robots_) {
      if ((robot.shelf >= 0) == loaded)
        draw_robot(canvas_, robot, camera_.to_pixels(robot.place), size * camera_.scale);
    }
  }

  /// Robots that drive under them show through.
  void shelves() const {
    for (int shelf = 0; shelf < std::ssize(header_.shelves); ++shelf) {
      if (const auto cell = timeline_.shelf_at(shelf, time_))
        canvas_.shape(Shape::tile, at(*cell), 0.9 * camera_.scale, faded(palette::kShelf, 0.7));
    }
  }

  /// A bar under each robot, red in the last fifth.
  void battery_levels() const {
    for (const RobotMoment& robot : robots_) {
      if (!robot.level || camera_.scale < kLeastForArrows) return;
      const Place centre = camera_.to_pixels(robot.place);
      Box bar{centre.x - 0.45 * camera_.scale, centre.y + 0.42 * camera_.scale, 0.9 * camera_.scale,
              std::max(2.0, 0.16 * camera_.scale)};
      canvas_.fill(bar, palette::kRule);
      bar.width *= *robot.level;
      canvas_.fill(bar, *robot.level < 0.2 ? palette::kHeat : palette::kInk);
    }
  }

  void number(int robot) const {
    const Place centre = camera_.to_pixels(robots_[robot].place);
    const double size = std::clamp(0.5 * camera_.scale, 9.0, 16.0);
    canvas_.text(std::to_string(robot), {centre.x, centre.y - 0.5 * camera_.scale - 0.55 * size}, size,
                 palette::kInk, Align::centre);
  }

  void ring(int robot) const {
    canvas_.shape(Shape::ring, camera_.to_pixels(robots_[robot].place), std::max(14.0, 1.6 * camera_.scale),
                  palette::kInk);
  }

 private:
  [[nodiscard]] bool is_closed(Point cell) const {
    return std::ranges::any_of(timeline_.closures(), [&](const TraceClosure& closure) {
      return closure.holds_at(time_) && closure.contains(cell);
    });
  }

  const Timeline& timeline_;
  double time_;
  std::vector<RobotMoment> robots_;
};

}  // namespace

void draw_robot(Canvas& canvas, const RobotMoment& robot, Place at, double cell_pixels) {
  double size = std::max(kSmallestRobot, 0.9 * cell_pixels);
  if (robot.shelf >= 0) {
    canvas.shape(Shape::tile, at, size * (0.96 + 0.12 * robot.lift), palette::kShelf);
    canvas.shape(Shape::tile, at, size * (0.96 + 0.12 * robot.lift),
                 faded(palette::kCarriedShelf, robot.lift));
    size *= 1 - 0.2 * robot.lift;
    canvas.shape(shape_of_kind(robot.kind), at, size * 1.1, faded(palette::kPaper, robot.lift));
  }
  const bool halted = robot.activity == Activity::halted;
  const Colour colour = palette::style_of(robot.activity).colour;
  if (halted) canvas.shape(Shape::disc, at, 2 * size, faded(colour, 0.3));
  canvas.shape(shape_of_kind(robot.kind), at, size, colour);
  if (cell_pixels >= kLeastForArrows)
    canvas.shape(halted ? Shape::cross : Shape::arrow, at, 0.85 * size, palette::kPaper, robot.angle);
}

void draw_floor(Canvas& canvas, const Timeline& timeline, const Camera& camera, double time,
                const Layers& layers, int marked) {
  canvas.clip(camera.viewport);
  const FloorPainter painter(canvas, timeline, camera, time);
  painter.floor();
  const Flow flow = layers.flow ? timeline.flow(time - layers.span, time) : Flow();
  if (layers.heat) painter.heat(timeline.waiting(time - layers.span, time), kHottestShare * layers.span);
  painter.zone_names();
  painter.stations();
  painter.flow(flow, layers.most_flow);
  const double top_speed = layers.trails ? top_speed_of(timeline.header()) : 0;
  for (int robot = 0; robot < timeline.robot_count(); ++robot) {
    if (layers.routes || (robot == marked && !layers.trails))
      painter.route(robot, robot == marked ? 0.9 : 0.28);
    if (layers.goals || robot == marked) painter.goal_line(robot);
    if (layers.trails) painter.trail(robot, top_speed);
  }
  // Smaller robots leave the heat and the flow in view.
  const double robot_size = layers.heat || layers.flow ? 0.55 : 1;
  painter.robots(false, robot_size);
  painter.shelves();
  painter.robots(true, robot_size);
  painter.closures();
  painter.battery_levels();
  painter.station_names();
  painter.kinds_key();
  if (marked >= 0 && marked < timeline.robot_count()) painter.ring(marked);
  for (int robot = 0; layers.numbers && camera.scale >= kLeastForNumbers && robot < timeline.robot_count();
       ++robot)
    painter.number(robot);
  canvas.unclip();
}

void draw_layer_keys(Canvas& canvas, const Timeline& timeline, Place corner, double size,
                     const Layers& layers) {
  const auto next_place = [&] { return std::exchange(corner, {corner.x + 17 * size, corner.y}); };
  if (layers.trails) draw_speed_key(canvas, next_place(), size, top_speed_of(timeline.header()));
  if (layers.heat)
    draw_heat_key(canvas, next_place(), size, kHottestShare * layers.span,
                  fmt::format("Waiting in the last {:g} s (s)", layers.span));
  if (layers.flow) draw_flow_key(canvas, next_place(), size, layers.most_flow);
}

double top_speed_of(const TraceHeader& header) {
  double top = 0.01;
  for (const TraceHeader::Robot& robot : header.robots)
    top = std::max({top, robot.limits[0].max_speed, robot.limits[1].max_speed});
  return top;
}

}  // namespace kinofleet
