#include "kinofleet/sim/record/trace_check.hpp"

#include <algorithm>
#include <limits>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "kinofleet/sim/record/goods_check.hpp"
#include "kinofleet/sim/record/violation.hpp"

namespace kinofleet {
namespace {

/// Who was in which cell when, for robots or for shelves.
class Ledger {
 public:
  Ledger(const char* plural, const std::vector<Point>& starts) : plural_(plural) {
    for (int body = 0; body < std::ssize(starts); ++body) open_.push_back({starts[body], 0, kNever, body});
  }

  [[nodiscard]] Point cell_of(int body) const { return open_[body].cell; }

  /// The body overlaps `next` from `enter`, and its present cell until `leave`.
  void advance(int body, Point next, double enter, double leave) {
    open_[body].leave = leave;
    stays_.push_back(std::exchange(open_[body], {next, enter, kNever, body}));
  }

  /// Looks no further than the run's end: what robots would have done next is not recorded.
  void require_no_collision(double end) {
    stays_.insert(stays_.end(), open_.begin(), open_.end());
    std::erase_if(stays_, [&](const Stay& stay) { return stay.enter > end; });
    std::ranges::sort(stays_, {},
                      [](const Stay& stay) { return std::tie(stay.cell, stay.enter, stay.body); });
    const Stay* holder = nullptr;
    for (const Stay& stay : stays_) {
      const bool same_cell = holder != nullptr && holder->cell == stay.cell;
      if (same_cell && holder->body != stay.body && stay.enter < holder->leave - kTraceTolerance) {
        throw Violation(fmt::format("{} {} and {} collide in cell {} at {:.3f} s", plural_, holder->body,
                                    stay.body, point_name(stay.cell), stay.enter));
      }
      if (!same_cell || stay.leave > holder->leave) holder = &stay;
    }
  }

  /// After `require_no_collision`.
  void require_none_in(const TraceClosure& area, double end) const {
    const auto first = std::ranges::lower_bound(stays_, area.first, {}, &Stay::cell);
    for (const Stay& stay :
         std::span(first, std::ranges::upper_bound(first, stays_.end(), area.last, {}, &Stay::cell))) {
      if (area.contains(stay.cell) && stay.leave > area.start + kTraceTolerance &&
          stay.enter < std::min(area.end, end) - kTraceTolerance) {
        throw Violation(fmt::format("robot {} is in the closed cell {} at {:.3f} s", stay.body,
                                    point_name(stay.cell), std::max(stay.enter, area.start)));
      }
    }
  }

 private:
  static constexpr double kNever = std::numeric_limits<double>::infinity();

  struct Stay {
    Point cell;
    double enter;
    double leave;
    int body;
  };

  const char* plural_;
  std::vector<Stay> open_;
  std::vector<Stay> stays_;
};

std::vector<Point> start_cells(const TraceHeader& header) {
  std::vector<Point> cells;
  cells.reserve(header.robots.size());
  for (const auto& robot : header.robots) cells.push_back(robot.at);
  return cells;
}

class Replay {
 public:
  Replay(const TraceHeader& header, GoodsCheck& goods)
      : header_(header),
        goods_(goods),
        robot_ledger_("robots", start_cells(header)),
        shelf_ledger_("shelves", header.shelves),
        shelves_(header.shelves.size()),
        stations_(header.stations.begin(), header.stations.end()),
        storage_(header.storage.begin(), header.storage.end()) {
    for (const auto& robot : header.robots) {
      if (!header.is_floor(robot.at))
        throw Violation(fmt::format("robot {} starts off the floor", robots_.size()));
      if (header.has_batteries && (robot.charge < 0 || robot.charge > robot.battery.capacity))
        throw Violation(
            fmt::format("robot {} starts with a charge that its battery cannot hold", robots_.size()));
      robots_.push_back({robot.heading, robot.charge});
      lowest_level_ = std::min(lowest_level_, robot.charge);
    }
  }

  void apply(const TraceAction& action) {
    Robot& robot = robots_[action.robot];
    require(action.start >= robot.free_at - kTraceTolerance, "it starts before the previous action ends");
    const Limits& limits = header_.robots[action.robot].limits[robot.shelf < 0 ? 0 : 1];
    if (action.profile) {
      move(robot, action, *action.profile, limits);
    } else {
      require(action.end >= action.start, "it ends before it starts");
    }
    if (action.kind == ActionKind::turn) {
      const std::array least = {0.0, limits.turn_90, limits.turn_180, limits.turn_90};
      require(action.end - action.start >=
                  least[quarters_between(robot.heading, action.heading)] - kTraceTolerance,
              "the turn is too fast");
      robot.heading = action.heading;
    }
    if (action.kind == ActionKind::charge) {
      require(std::ranges::count(header_.chargers, robot_ledger_.cell_of(action.robot)) > 0,
              "there is no charger here");
    }
    if (header_.has_batteries) use_battery(robot, action, header_.robots[action.robot].battery);
    if (is_goal_action(action.kind)) reach_goal(robot, action);
    robot.free_at = action.end;
  }

  [[nodiscard]] double lowest_level() const { return lowest_level_; }

  void finish(const TraceEnd& end) {
    robot_ledger_.require_no_collision(end.time);
    shelf_ledger_.require_no_collision(end.time);
    const auto goals =
        std::ranges::count_if(goal_times_, [&](double time) { return time <= end.time + 1e-9; });
    if (goals != end.goals) {
      throw Violation(
          fmt::format("the end record claims {} goals, but the actions show {}", end.goals, goals));
    }
  }

  /// After `finish`.
  void require_empty(const TraceClosure& area, double end) const { robot_ledger_.require_none_in(area, end); }

 private:
  struct Robot {
    Heading heading;
    double level;  ///< Wh
    double free_at = 0;
    int shelf = -1;
    Point lifted_at = {};
    std::optional<Point> bound_for = {};  ///< Another storage cell that it has entered with its shelf.
  };
  struct Shelf {
    bool carried = false;
    double free_at = 0;
  };

  void move(Robot& robot, const TraceAction& action, const SpeedProfile& profile, const Limits& limits) {
    const Point from = robot_ledger_.cell_of(action.robot);
    const Point step = Point().ahead(robot.heading);
    const auto ahead = [&](int cells) { return from.ahead(robot.heading, cells); };
    const int cells = (action.to.x - from.x) * step.x + (action.to.y - from.y) * step.y;
    require(cells > 0 && ahead(cells) == action.to, "the move is not straight ahead");
    const double size = header_.cell_size.along(robot.heading);
    if (const auto fault = profile.fault(cells * size, limits, kTraceTolerance)) throw Violation(*fault);
    for (int index = 1; index <= cells; ++index) {
      const Point cell = ahead(index);
      if (!header_.is_floor(cell)) throw Violation("it drives into the blocked cell " + point_name(cell));
      if (!header_.is_open(ahead(index - 1), robot.heading))
        throw Violation("it enters " + point_name(cell) + " by a closed way");
      require_zone_speed(ahead(index - 1), cell, profile, {(index - 1) * size, index * size});
      const double enter = action.start + profile.time_at((index - 1) * size + kTraceTolerance);
      const double leave = action.start + profile.time_at(index * size - kTraceTolerance);
      robot_ledger_.advance(action.robot, cell, enter, leave);
      if (robot.shelf < 0) continue;
      shelf_ledger_.advance(robot.shelf, cell, enter, leave);
      if (!storage_.contains(cell) || (cell == robot.lifted_at && !robot.bound_for)) continue;
      require_bound_for(robot, cell);
      robot.bound_for = cell;
    }
  }

  /// Between the two centres, which lie at these `metres` of its move, a robot is in both cells.
  void require_zone_speed(Point from, Point to, const SpeedProfile& profile, Range metres) const {
    for (const Zone& zone : header_.zones) {
      if (!zone.contains(from.x, from.y) && !zone.contains(to.x, to.y)) continue;
      const double speed = profile.top_speed(metres.least, metres.most);
      if (speed > zone.max_speed + kTraceTolerance)
        throw Violation(fmt::format("it has {:.3f} m/s between {} and {}, in a zone of {} m/s", speed,
                                    point_name(from), point_name(to), zone.max_speed));
    }
  }

  void use_battery(Robot& robot, const TraceAction& action, const Battery& battery) {
    for (const double joules : {battery.standing * (action.start - robot.free_at),
                                battery.draw(action.kind, robot.shelf >= 0) * (action.end - action.start)}) {
      robot.level = std::min(battery.capacity, robot.level - joules / 3600);
      require(robot.level >= -kTraceTolerance, "its battery is flat");
      lowest_level_ = std::min(lowest_level_, robot.level);
    }
  }

  /// A robot may take its shelf into one other storage cell, if its next goal is to put it down there.
  static void require_bound_for(const Robot& robot, Point cell) {
    if (robot.bound_for.value_or(cell) != cell)
      throw Violation("it carries a shelf through the storage cell " + point_name(*robot.bound_for));
  }

  void reach_goal(Robot& robot, const TraceAction& action) {
    const Point cell = robot_ledger_.cell_of(action.robot);
    require_bound_for(robot, cell);
    if (action.kind == ActionKind::attach) {
      Shelf& shelf = shelves_[action.shelf];
      require(robot.shelf < 0, "it already carries a shelf");
      require(!shelf.carried && shelf.free_at <= action.start + kTraceTolerance &&
                  shelf_ledger_.cell_of(action.shelf) == cell,
              "the shelf is not here");
      shelf.carried = true;
      robot.shelf = action.shelf;
      robot.lifted_at = cell;
    } else if (action.kind != ActionKind::visit) {
      require(robot.shelf >= 0, "it carries no shelf");
    }
    if (action.kind == ActionKind::serve) {
      require(stations_.contains(cell), "there is no station here");
      goods_.note_serve(action, cell, robot.shelf);
    }
    if (action.kind == ActionKind::detach) {
      require(storage_.empty() || storage_.contains(cell), "this is no storage cell");
      shelves_[std::exchange(robot.shelf, -1)] = {false, action.end};
      robot.bound_for.reset();
    }
    goal_times_.push_back(action.end);
  }

  const TraceHeader& header_;
  GoodsCheck& goods_;
  std::vector<Robot> robots_;
  Ledger robot_ledger_;
  Ledger shelf_ledger_;
  std::vector<Shelf> shelves_;
  std::set<Point> stations_;
  std::set<Point> storage_;
  std::vector<double> goal_times_;
  double lowest_level_ = std::numeric_limits<double>::infinity();
};

}  // namespace

TraceVerdict check_trace(std::istream& in, const std::string& name) {
  TraceReader reader(in, name);
  try {
    GoodsCheck goods(reader.header());
    Replay replay(reader.header(), goods);
    while (const auto action = reader.next()) {
      try {
        replay.apply(*action);
      } catch (const Violation& fault) {
        throw BrokenTrace(fmt::format("{}:{}: robot {}, {}: {}", name, reader.line_number(), action->robot,
                                      action_name(action->kind), fault.what()));
      }
    }
    const std::optional<TraceEnd>& end = reader.end();
    if (!end) throw Violation("there is no end record, so the trace was cut short");
    replay.finish(*end);
    for (const TraceGoods& record : reader.take_goods()) {
      try {
        goods.apply(record);
      } catch (const Violation& fault) {
        throw BrokenTrace(fmt::format("{}:{}: {}", name, record.line_number, fault.what()));
      }
    }
    for (const TraceClosure& closure : reader.closures()) {
      try {
        closure.is_station ? goods.require_no_work(closure, end->time)
                           : replay.require_empty(closure, end->time);
      } catch (const Violation& fault) {
        throw BrokenTrace(fmt::format("{}:{}: {}", name, closure.line_number, fault.what()));
      }
    }
    TraceVerdict verdict{std::nullopt, reader.header().robots.size(), end->time, end->goals};
    if (reader.header().picking) verdict.units = goods.units_picked_by(end->time);
    if (reader.header().has_batteries) verdict.lowest_level = std::max(0.0, replay.lowest_level());
    return verdict;
  } catch (const BrokenTrace& fault) {
    return {fault.what()};
  } catch (const Violation& fault) {
    return {fmt::format("{}: {}", name, fault.what())};
  }
}

}  // namespace kinofleet
