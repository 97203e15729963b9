#pragma once

#include <iosfwd>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "kinofleet/tools/views/timeline/order_history.hpp"

namespace kinofleet {

/// In cells: the centre of the cell [x, y] is at (x, y).
struct Place {
  double x = 0;
  double y = 0;
};

inline Place centre_of(Point cell) { return {static_cast<double>(cell.x), static_cast<double>(cell.y)}; }

enum class Activity : std::uint8_t { driving, turning, waiting, at_goal, halted, idle, charging };

struct RobotMoment {
  Place place;
  double angle = 0;  ///< Degrees clockwise from north.
  double speed = 0;  ///< m/s
  Activity activity = Activity::idle;
  int shelf = -1;
  double lift = 0;                             ///< How far that shelf is raised, from 0 to 1.
  std::optional<double> level = std::nullopt;  ///< Of its battery, likewise.
  int kind = 0;                                ///< In the header's `kinds`.
};

/// By cell and heading: how often a robot left that way.
using Flow = std::map<Point, std::array<double, 4>>;

struct GoalAhead {
  ActionKind kind;
  Point cell;
  double start;
  double end;
};

/// A trace in memory, indexed so that any moment can be looked up without playing what came before.
class Timeline {
 public:
  /// An action, with the robot's state before it.
  struct Segment {
    TraceAction action;
    Point from;
    Heading facing;
    int shelf;
    double level = 0;  ///< In Wh, at the end of the action before,
    double since = 0;  ///< and when that was.
  };
  Timeline(std::istream& in, const std::string& name);

  [[nodiscard]] const TraceHeader& header() const { return header_; }
  [[nodiscard]] int robot_count() const { return static_cast<int>(tracks_.size()); }
  [[nodiscard]] double duration() const { return duration_; }
  [[nodiscard]] bool is_cut_short() const { return cut_short_; }
  [[nodiscard]] bool has_halts() const { return has_halts_; }

  /// None unless the run had orders.
  [[nodiscard]] const std::optional<OrderHistory>& orders() const { return orders_; }

  [[nodiscard]] const std::vector<TraceClosure>& closures() const { return closures_; }

  /// For how long the station has been open by then.
  [[nodiscard]] double open_seconds(Point station, double time) const;

  [[nodiscard]] RobotMoment robot_at(int robot, double time) const;

  /// From the action under way at `from`, or else the next, to the last that starts before `to`, and one more
  /// for the state after them.
  [[nodiscard]] std::span<const Segment> segments(int robot, double from, double to) const;

  /// Where the shelf stands; nothing while a robot has it.
  [[nodiscard]] std::optional<Point> shelf_at(int shelf, double time) const;

  /// The robot's goals that are not finished by then.
  [[nodiscard]] std::span<const GoalAhead> goals_ahead(int robot, double time) const;

  /// Where its moves end on the way to the next goal, for up to `seconds`.
  [[nodiscard]] std::vector<Point> route_ahead(int robot, double time, double seconds) const;

  /// The seconds that robots spent waiting in each cell between two times, but for parking cells.
  [[nodiscard]] std::map<Point, double> waiting(double from, double to) const;

  /// Of the moves that end between two times.
  [[nodiscard]] Flow flow(double from, double to) const;

  [[nodiscard]] std::size_t goals_until(double time) const;

  /// Goals per second over the `span` before `time`.
  [[nodiscard]] double throughput(double time, double span) const;

 private:
  struct Track {
    std::vector<Segment> segments;  ///< The last one, which never starts, holds the final state.
    std::vector<GoalAhead> goals;

    /// The action under way, or else the next.
    [[nodiscard]] std::vector<Segment>::const_iterator at(double time) const;
  };
  struct ShelfChange {
    double time;
    std::optional<Point> cell;
  };

  void add(TraceAction action);
  [[nodiscard]] double level_at(int robot, const Segment& segment, double time) const;

  TraceHeader header_;
  std::vector<Track> tracks_;
  std::vector<std::vector<ShelfChange>> shelves_;
  std::vector<double> goal_times_;
  std::optional<OrderHistory> orders_;
  std::vector<TraceClosure> closures_;
  double duration_ = 0;
  bool cut_short_ = false;
  bool has_halts_ = false;
};

}  // namespace kinofleet
