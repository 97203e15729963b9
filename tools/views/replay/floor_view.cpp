#include "kinofleet/tools/views/replay/floor_view.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "kinofleet/tools/views/replay/palette.hpp"
#include "kinofleet/tools/views/text/table.hpp"

namespace kinofleet {
namespace {

using palette::faded;

constexpr double kRouteSeconds = 20;
constexpr double kHeatSeconds = 120;  ///< The heat map shows this much of the past.

// In pixels for a cell: below these, a detail would only be noise.
constexpr double kLeastForArrows = 7;
constexpr double kLeastForGridLines = 9;
constexpr double kLeastForNumbers = 10;
constexpr double kSmallestRobot = 4.5;

/// Colour tells what a robot does, so its kind is told by shape.
Shape shape_of_kind(int kind) {
  return std::array{Shape::disc, Shape::diamond, Shape::tile, Shape::hexagon}[kind % 4];
}

class FloorPainter {
 public:
  FloorPainter(Canvas& canvas, const Timeline& timeline, const Camera& camera, double time)
      : canvas_(canvas), timeline_(timeline), header_(timeline.header()), camera_(camera), time_(time) {
    robots_.reserve(timeline.robot_count());
    for (int robot = 0; robot < timeline.robot_count(); ++robot)
      robots_.push_back(timeline.robot_at(robot, time));
  }

  void ground() const {
    const Place first = camera_.to_cells({camera_.viewport.left, camera_.viewport.top});
    const Place last = camera_.to_cells({camera_.viewport.right(), camera_.viewport.bottom()});
    const Box map = whole_map(header_);
    const auto inside = [](double at, double cells) {
      return static_cast<int>(std::clamp(std::round(at), 0.0, cells - 1));
    };
    const Point from{inside(first.x, map.width), inside(first.y, map.height)};
    const Point to{inside(last.x, map.width), inside(last.y, map.height)};
    const Box shown = pixels(from, to);
    canvas_.fill(shown, palette::kPaper);
    for (const Point cell : header_.storage) canvas_.fill(pixels(cell, cell), palette::kStorage);
    for (const Zone& zone : header_.zones) {
      const Point corner{std::max(zone.left, from.x), std::max(zone.top, from.y)};
      const Point other{std::min(zone.right, to.x), std::min(zone.bottom, to.y)};
      if (corner.x <= other.x && corner.y <= other.y)
        canvas_.fill(pixels(corner, other), faded(palette::kZone, 0.4));
    }
    for (int x = from.x + 1; camera_.scale >= kLeastForGridLines && x <= to.x; ++x) {
      canvas_.fill({pixels({x, 0}, {x, 0}).left, shown.top, 1, shown.height}, palette::kGridLine);
    }
    for (int y = from.y + 1; camera_.scale >= kLeastForGridLines && y <= to.y; ++y) {
      canvas_.fill({shown.left, pixels({0, y}, {0, y}).top, shown.width, 1}, palette::kGridLine);
    }
    for (const Point cell : header_.parking)
      canvas_.shape(Shape::ring, at(cell), 0.7 * camera_.scale, palette::kParking);
    for (const Point cell : header_.chargers) {
      const sf::Color colour = palette::style_of(Activity::charging).colour;
      canvas_.shape(Shape::tile, at(cell), camera_.scale, faded(colour, 0.2));
      canvas_.shape(Shape::frame, at(cell), camera_.scale, colour);
    }
    // Paler where cells are tiny, so that robots stand out from the pattern.
    const sf::Color wall = camera_.scale < kLeastForArrows ? palette::kRule : palette::kWall;
    for (int y = from.y; y <= to.y; ++y) {
      for (int x = from.x; x <= to.x; ++x) {
        const int run_begins = x;
        while (x <= to.x && header_.map[y][x] != '.') ++x;
        if (x > run_begins) canvas_.fill(pixels({run_begins, y}, {x - 1, y}), wall);
      }
    }
    if (camera_.scale < kLeastForArrows || header_.exits.empty()) return;
    for (int y = from.y; y <= to.y; ++y) {
      for (int x = from.x; x <= to.x; ++x) closed_ways({x, y});
    }
  }

  /// An arrow on each edge that can be crossed one way only, and a line on each that cannot be crossed.
  void closed_ways(Point cell) const {
    for (const Heading way : kHeadings) {
      const Point next = cell.ahead(way);
      if (!header_.is_floor(cell) || !header_.is_floor(next) || header_.is_open(next, opposite(way)))
        continue;
      const Place edge{(at(cell).x + at(next).x) / 2, (at(cell).y + at(next).y) / 2};
      const Place half{(at(next).y - at(cell).y) / 2, (at(next).x - at(cell).x) / 2};
      if (header_.is_open(cell, way)) {
        canvas_.shape(Shape::arrow, edge, 0.6 * camera_.scale, palette::kWall, 90.0 * static_cast<int>(way));
      } else {
        canvas_.line({edge.x - half.x, edge.y - half.y}, {edge.x + half.x, edge.y + half.y}, 1.5,
                     palette::kWall);
      }
    }
  }

  /// Names, and how busy pickers have been. They stand above a station, and on the side of the map's middle,
  /// so that they stay within the picture.
  void station_names() const {
    const double size = std::clamp(0.6 * camera_.scale, 10.0, 16.0);
    for (std::size_t index = 0; index < header_.stations.size(); ++index) {
      const Point cell = header_.stations[index];
      std::string label = header_.station_names.empty() ? "" : on_one_line(header_.station_names[index]);
      const auto& orders = timeline_.orders();
      const double open = timeline_.open_seconds(cell, time_);
      std::string state;
      if (orders && timeline_.duration() > 0 && !replenishes(cell) && camera_.scale >= kLeastForArrows)
        state = percent(open > 0 ? std::min(1.0, orders->picker_seconds(cell, time_) / open) : 0);
      if (is_closed(cell)) state = "closed";
      if (!state.empty()) label += (label.empty() ? "" : ": ") + state;
      const double side = 3.0 * cell.x / whole_map(header_).width;
      canvas_.text(label,
                   {at(cell).x, at(cell).y + (cell.y > 0 ? -1 : 1) * (0.5 * camera_.scale + 0.6 * size)},
                   size, palette::kInk,
                   side < 0.3   ? Align::left
                   : side > 2.7 ? Align::right
                                : Align::centre);
    }
  }

  void zone_names() const {
    const double size = std::clamp(0.5 * camera_.scale, 10.0, 14.0);
    for (const Zone& zone : header_.zones) {
      const Place corner = at({zone.left, zone.top});
      canvas_.text(
          fmt::format("{}{}{:g} m/s", on_one_line(zone.name), zone.name.empty() ? "" : ": ", zone.max_speed),
          {corner.x - 0.35 * camera_.scale, corner.y}, size, palette::kFaintInk);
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

  void heat() const {
    for (const auto& [cell, seconds] : timeline_.waiting(time_ - kHeatSeconds, time_)) {
      canvas_.fill(pixels(cell, cell),
                   faded(palette::kHeat, 0.85 * (1 - std::exp(-8 * seconds / kHeatSeconds))));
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
      const sf::Color colour =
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
    const sf::Color green = palette::style_of(Activity::at_goal).colour;
    canvas_.line(camera_.to_pixels(robots_[robot].place), at(goals[0].cell), 1.2, faded(green, 0.45));
    canvas_.shape(Shape::ring, at(goals[0].cell), std::max(4.0, 0.6 * camera_.scale), green);
  }

  /// A standing shelf's frame goes over the robots that drive under it.
  void robots_and_shelves() const {
    const auto draw_robots = [&](bool loaded) {
      for (const RobotMoment& robot : robots_) {
        if ((robot.shelf >= 0) == loaded)
          draw_robot(canvas_, robot, camera_.to_pixels(robot.place), camera_.scale);
      }
    };
    const auto draw_shelves = [&](Shape shape, double opacity) {
      for (int shelf = 0; shelf < std::ssize(header_.shelves); ++shelf) {
        const auto cell = timeline_.shelf_at(shelf, time_);
        if (cell) canvas_.shape(shape, at(*cell), 0.86 * camera_.scale, faded(palette::kShelf, opacity));
      }
    };
    draw_shelves(Shape::tile, 0.5);
    draw_robots(false);
    draw_shelves(Shape::frame, 1);
    draw_robots(true);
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

  [[nodiscard]] bool replenishes(Point station) const {
    return std::ranges::binary_search(header_.replenishment, station);
  }

  [[nodiscard]] Place at(Point cell) const { return camera_.to_pixels(centre_of(cell)); }

  [[nodiscard]] Box pixels(Point first, Point last) const {
    const Place from = camera_.to_pixels({first.x - 0.5, first.y - 0.5});
    const Place to = camera_.to_pixels({last.x + 0.5, last.y + 0.5});
    return {std::round(from.x), std::round(from.y), std::round(to.x) - std::round(from.x),
            std::round(to.y) - std::round(from.y)};
  }

  Canvas& canvas_;
  const Timeline& timeline_;
  const TraceHeader& header_;
  const Camera& camera_;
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
  const sf::Color colour = palette::style_of(robot.activity).colour;
  if (halted) canvas.shape(Shape::disc, at, 2 * size, faded(colour, 0.3));
  canvas.shape(shape_of_kind(robot.kind), at, size, colour);
  if (cell_pixels >= kLeastForArrows)
    canvas.shape(halted ? Shape::cross : Shape::arrow, at, 0.85 * size, palette::kPaper, robot.angle);
}

void draw_floor(Canvas& canvas, const Timeline& timeline, const Camera& camera, double time,
                const Layers& layers, int marked) {
  canvas.clip(camera.viewport);
  const FloorPainter painter(canvas, timeline, camera, time);
  painter.ground();
  if (layers.heat) painter.heat();
  painter.zone_names();
  painter.stations();
  for (int robot = 0; robot < timeline.robot_count(); ++robot) {
    if (layers.routes || robot == marked) painter.route(robot, robot == marked ? 0.9 : 0.28);
    if (layers.goals || robot == marked) painter.goal_line(robot);
  }
  painter.robots_and_shelves();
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

}  // namespace kinofleet
