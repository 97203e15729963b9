#pragma once

#include "kinofleet/planners/search/robot_search.hpp"

namespace kinofleet {

/// What is left of a robot's problem if it keeps to a plan until some time, the cut. A search of that is much
/// shorter than one from the start. One object serves many cuts, and keeps its memory.
class Remainder {
 public:
  /// The arguments must outlive its use, and the plan must be reserved until the horizon. A move that is
  /// under way at `time` may still get another length.
  void cut(const Episode& episode, const Itinerary& whole, const Plan& plan, Time time);

  [[nodiscard]] const Itinerary& itinerary() const { return rest_; }

  /// No plan with this beginning costs less.
  [[nodiscard]] Time least_cost() const { return rest_.least_cost + tolls_; }

  /// Every plan with this beginning has the same stays, of those that end by then.
  [[nodiscard]] Time settled_until() const { return settled_until_; }

  /// Whether the cut leaves the whole problem.
  [[nodiscard]] bool is_whole() const {
    return kept_.empty() && rest_.least_first_move == whole_->least_first_move;
  }

  /// As RobotSearch::find. The route and the bound are for the whole plan.
  std::optional<Route> complete(RobotSearch& search, SafeIntervals& safe, Time bound) const;

 private:
  const Episode* episode_ = nullptr;
  const Itinerary* whole_ = nullptr;
  Itinerary rest_;
  std::span<const Action> kept_;
  Time tolls_ = 0;  ///< Of the kept actions.
  Time settled_until_ = 0;
};

}  // namespace kinofleet
