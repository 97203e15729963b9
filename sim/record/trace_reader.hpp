#pragma once

#include <cmath>
#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

#include "kinofleet/sim/model/battery.hpp"
#include "kinofleet/sim/model/cell_size.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/model/wall_clock.hpp"

namespace kinofleet {

/// A cell as a trace names it. It may lie anywhere, also off the map.
struct Point {
  int x = 0;
  int y = 0;

  [[nodiscard]] Point ahead(Heading way, int cells = 1) const {
    return {x + cells * std::array{0, 1, 0, -1}[way], y + cells * std::array{-1, 0, 1, 0}[way]};
  }
  auto operator<=>(const Point&) const = default;
};

struct TraceHeader {
  struct Robot {
    Point at;
    Heading heading = kEast;
    double charge = 0;                  ///< Wh, if there are batteries.
    int kind = 0;                       ///< In `kinds`, if there are any.
    std::array<Limits, 2> limits = {};  ///< Without a shelf, and with one.
    Battery battery = {};               ///< If there are batteries.
  };

  struct Picking {
    double pick = 0;
    double hold = 0;
    int slots = 0;
    int units_per_pick = 1;
    int faces = 1;
    double turn_shelf = 0;
    double merge = 0;
  };
  struct Lot {
    int shelf = 0;
    std::string sku;
    int units = 0;
    int face = 0;
  };

  std::string planner;  ///< Empty if the trace does not say.
  std::optional<WallClock> clock;
  CellSize cell_size;
  std::vector<std::string> map;          ///< Rows of equal length.
  std::vector<std::vector<Ways>> exits;  ///< By row and column. Empty if no way is closed.
  std::vector<Zone> zones;
  std::vector<std::string> kinds;
  std::vector<Robot> robots;
  std::vector<Point> shelves;
  std::vector<Point> stations;
  std::vector<std::string> station_names;  ///< For all of those, or none.
  std::vector<Point> storage;
  std::vector<Point> parking;
  std::vector<Point> chargers;
  bool has_batteries = false;

  // Of a run with orders.
  std::optional<Picking> picking;
  std::vector<Lot> stock;
  std::optional<int> shelf_capacity;
  std::vector<Point> replenishment;  ///< Those of the stations that are for it.

  [[nodiscard]] double metres_between(Point from, Point to) const {
    return std::hypot((to.x - from.x) * cell_size.across, (to.y - from.y) * cell_size.down);
  }
  [[nodiscard]] bool is_floor(Point cell) const {
    return cell.y >= 0 && cell.y < std::ssize(map) && cell.x >= 0 && cell.x < std::ssize(map[0]) &&
           map[cell.y][cell.x] == '.';
  }

  /// For a cell on the map.
  [[nodiscard]] bool is_open(Point cell, Heading way) const {
    return exits.empty() || (exits[cell.y][cell.x] & way_bit(way)) != 0;
  }
};

/// One action, as written. Times are in seconds.
struct TraceAction {
  int robot = 0;
  ActionKind kind = ActionKind::move;
  double start = 0;
  double end = 0;
  Point to;                             ///< Of a move.
  std::optional<SpeedProfile> profile;  ///< Of a move.
  Heading heading = kEast;              ///< After a turn.
  int shelf = 0;                        ///< Of an attach.
};

/// An order that takes a slot or moves to another station, a unit that is picked, or units that are stored.
struct TraceGoods {
  enum class Kind : std::uint8_t { order, move_order, store, pick };

  Kind kind = Kind::order;
  std::int64_t line_number = 0;
  double time = 0;
  double taken = 0;                                ///< Of a pick: its shelf stands until then,
  double end = 0;                                  ///< and its picker is busy until then.
  int robot = 0;                                   ///< Of a store or a pick.
  std::string order;                               ///< Of all but a store.
  std::vector<std::pair<std::string, int>> units;  ///< By SKU.
  Point station;                                   ///< Where an order takes its slot.
  std::optional<double> release;
  std::optional<double> due;
  int part = 0;             ///< Of the order,
  std::optional<int> from;  ///< and the one that gives up its lines.
  int face = 0;             ///< Of a store or a pick.
};

/// A station that is closed for a time, or an area.
struct TraceClosure {
  std::int64_t line_number = 0;
  double start = 0;
  double end = 0;
  bool is_station = false;
  Point first;  ///< The station, or the area's top left corner.
  Point last;
  std::string name;

  [[nodiscard]] bool holds_at(double time) const { return time >= start && time < end; }
  [[nodiscard]] bool contains(Point cell) const {
    return cell.x >= first.x && cell.x <= last.x && cell.y >= first.y && cell.y <= last.y;
  }
};

struct TraceEnd {
  double time = 0;
  std::int64_t goals = 0;
};

/// The file is a trace, but one of its lines is broken.
class BrokenTrace : public InputError {
 public:
  using InputError::InputError;
};

/// Reads a trace a line at a time. It checks the form of each line, and nothing about the motion.
class TraceReader {
 public:
  /// Throws InputError if the first line is no trace header. `name` names the file in messages.
  TraceReader(std::istream& in, std::string name);

  [[nodiscard]] const TraceHeader& header() const { return header_; }

  /// None at the end of the file. A last line that was cut off counts as the end.
  std::optional<TraceAction> next();

  /// After the last action: the end record, unless the trace was cut short.
  [[nodiscard]] const std::optional<TraceEnd>& end() const { return end_; }

  /// After the last action: the records of goods, by time. At one time, picks come last.
  [[nodiscard]] std::vector<TraceGoods> take_goods();

  /// After the last action.
  [[nodiscard]] const std::vector<TraceClosure>& closures() const { return closures_; }

  [[nodiscard]] std::int64_t line_number() const { return line_number_; }

 private:
  bool read_line();

  std::istream& in_;
  std::string name_;
  std::string line_;
  std::int64_t line_number_ = 0;
  bool is_last_line_ = false;  ///< No line end follows it.
  TraceHeader header_;
  std::vector<TraceGoods> goods_;
  std::vector<TraceClosure> closures_;
  std::optional<TraceEnd> end_;
};

}  // namespace kinofleet
