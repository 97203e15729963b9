#pragma once

#include <cstdint>
#include <optional>

#include "kinofleet/planners/reservations/safe_intervals.hpp"
#include "kinofleet/planners/search/itinerary.hpp"
#include "kinofleet/planners/search/open_list.hpp"
#include "kinofleet/sim/model/owned.hpp"

namespace kinofleet {

/// A robot's plan, and its f_win.
struct Route {
  Plan plan;
  Time cost = 0;
};

struct SearchSettings {
  /// Above 1, h counts for more than g: searches are shorter, and routes may be longer.
  double heuristic_weight = 1.0;

  /// A search that has taken this many entries from its open list returns the best route it has.
  std::int64_t step_limit = std::numeric_limits<std::int64_t>::max();

  /// Whether a search may be left out or ended early, where a route is known to cost no more than its result.
  /// Only moves of the fastest profile allow that.
  bool takes_shortcuts = false;
};

/// Where a route must reach its goal, however long that takes to find.
inline constexpr SearchSettings kOneShotSearch{1.5, 1'000'000'000};

/// Thrown by a search that passes the limit on all its searches together.
struct OutOfSteps : OutOfTime {};

/// Level 2 of MASS: plans one robot around the others. This base holds what SSIPP and SIPP-IP share, so that
/// they order, value and end their searches alike.
class RobotSearch {
 public:
  explicit RobotSearch(SearchSettings settings);
  virtual ~RobotSearch() = default;

  /// As `Planner::copy`.
  [[nodiscard]] virtual std::unique_ptr<RobotSearch> copy() const { return nullptr; }

  /// The cheapest route that ends in a cell where the robot can stay for good; none if there is no such
  /// route.
  /// Routes that cost `bound` or more are not looked for.
  std::optional<Route> find(const Episode& episode, const Itinerary& itinerary, SafeIntervals& safe,
                            Time bound = kForever);

  [[nodiscard]] bool takes_shortcuts() const { return settings_.takes_shortcuts; }

  /// Makes later searches charge each stop a random amount below `most`, so that they differ among routes
  /// that are about as good.
  void set_noise(Time most, std::uint64_t salt) {
    noise_ = most;
    salt_ = salt;
  }

  /// Entries taken from the open list in all searches so far. Budgets count these, not seconds.
  [[nodiscard]] std::int64_t steps() const { return steps_; }

  /// Once `steps` has reached this, every search throws OutOfSteps.
  void limit_all_steps(std::int64_t steps) { last_step_ = steps; }

  /// Wall time of all searches so far.
  [[nodiscard]] LevelSeconds level_seconds() const;

 protected:
  static constexpr int kNone = -1;

  virtual std::optional<Route> search() = 0;
  [[nodiscard]] virtual double speed_solver_seconds() const { return 0; }

  /// The open list is ordered by g + h. The paper's f_win would make the search greedy inside the window.
  [[nodiscard]] Time key(Time time, Time to_go) const {
    return time + to_go >= bound_ ? kForever : time + to_go + (to_go >> 8) * extra_weight_;
  }

  [[nodiscard]] bool is_weighted() const { return extra_weight_ > 0; }
  [[nodiscard]] bool has_noise() const { return noise_ > 0; }
  [[nodiscard]] Time noise(Cell cell) const {
    const std::uint64_t hash = (salt_ ^ static_cast<std::uint64_t>(cell)) * 0x9e3779b97f4a7c15;
    return static_cast<Time>((hash ^ hash >> 29) * 0xbf58476d1ce4e5b9 >> 54) * noise_ >> 10;
  }

  /// Takes note of a node at which the robot can stay for good. Returns whether going on from it is
  /// pointless.
  bool consider_ending(int node, int stage, Pose pose, Time time, Time toll, Time to_go);

  template <typename Entry>
  void reset_open_list(OpenList<Entry>& open) const {
    const Time ready = itinerary_->start.since;
    open.reset(ready, std::min(itinerary_->least_cost - ready, kForever / 4096) / 16 * (256 + extra_weight_),
               world_->kinematics(false, itinerary_->start.model).cruise_time() / 16);
  }

  /// Counts a step, and returns whether the search may take it.
  bool take_step() {
    if (++steps_ % 64 == 0) check_limits();
    return steps_ - steps_before_ <= settings_.step_limit && best_key_ > good_enough_ &&
           best_cost_ > cost_of_waiting_;
  }

  /// For work within one step that may take long.
  void check_deadline() const { deadline_->check(); }

  /// None once the search is over.
  template <typename Entry>
  std::optional<Entry> next_entry(OpenList<Entry>& open) {
    return take_step() ? open.pop_below(best_key_) : std::nullopt;
  }

  [[nodiscard]] Route route_of(Plan plan) const;

  /// Whether the search may stop at the first route that arrives soon after the goal cell becomes free.
  [[nodiscard]] bool waits_for_goal() const {
    return good_enough_ > 0 || (cost_of_waiting_ > 0 && itinerary_->legs[0].goal.kind == ActionKind::park);
  }

  const World* world_ = nullptr;
  const Itinerary* itinerary_ = nullptr;
  SafeIntervals* safe_ = nullptr;
  const Interval* start_interval_ = nullptr;
  int best_ = kNone;  ///< The paper's n*: the best node so far at which the plan may end.
  Time best_key_ = kForever;
  Time best_cost_ = kForever;  ///< With no weight.
  Time cost_of_waiting_ = 0;   ///< From `least_cost_of_waiting`, or 0.
  Time bound_ = kForever;      ///< On g + h, with no weight.

 private:
  void check_limits() const;

  SearchSettings settings_;
  Time extra_weight_;  ///< The heuristic weight less 1, in 256ths.
  const Deadline* deadline_ = nullptr;
  Time good_enough_ = 0;
  Time noise_ = 0;
  std::uint64_t salt_ = 0;
  std::int64_t steps_ = 0;
  std::int64_t steps_before_ = 0;
  std::int64_t last_step_ = std::numeric_limits<std::int64_t>::max();
  double seconds_ = 0;
};

}  // namespace kinofleet
