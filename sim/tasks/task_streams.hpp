#pragma once

#include <functional>

#include "kinofleet/sim/tasks/station.hpp"
#include "kinofleet/sim/tasks/trip.hpp"

namespace kinofleet {

/// How long the actions at goals take.
struct GoalTimes {
  GoalTime attach;
  GoalTime detach;
  GoalTime visit;
  std::vector<GoalTime> serve = {};  ///< By station.
};

/// The n-th trip of a run, counted from 0, without its id and times; none once they have run out.
using TaskStream = std::function<std::optional<Trip>(std::uint64_t n)>;

/// Numbered trips. They and their times depend on the seed and their number alone, so every planner meets the
/// same ones.
class TaskList {
 public:
  /// Without `times`, goals take as long as the stream says.
  TaskList(TaskStream stream, std::optional<GoalTimes> times, std::uint64_t seed)
      : stream_(std::make_shared<TaskStream>(std::move(stream))), times_(std::move(times)), seed_(seed) {}
  virtual ~TaskList() = default;
  [[nodiscard]] virtual std::unique_ptr<TaskList> copy() const { return std::make_unique<TaskList>(*this); }

  /// None once work has run out. It may be asked for more than once, and in any order.
  [[nodiscard]] std::optional<Trip> trip(TaskId id) const;

  [[nodiscard]] bool draws_times() const { return times_.has_value(); }

  /// Whether `start` leaves trips as they are, so that they do not depend on what robots do.
  [[nodiscard]] virtual bool is_fixed() const { return true; }

  /// The trip goes to a robot that will set out for it from `from`. The cells of its visits may change now.
  virtual void start(Trip& /*trip*/, const World& /*world*/, Cell /*from*/) {}

  /// A trip that was started is finished, given up, or taken from its robot to be started again.
  virtual void end(const Trip& /*trip*/) {}

 private:
  std::shared_ptr<const TaskStream> stream_;
  std::optional<GoalTimes> times_;
  std::uint64_t seed_;
};

/// Fetch a random shelf, take it to a station drawn by its share, and put it back.
TaskStream shelf_tasks(std::vector<Cell> shelves, std::span<const Station> stations, std::uint64_t seed);

/// Visit one of `cells`, at random.
TaskStream random_tasks(std::vector<Cell> cells, std::uint64_t seed);

inline Trip visit_to(Cell cell) { return {{{{ActionKind::visit, cell}}}}; }

}  // namespace kinofleet
