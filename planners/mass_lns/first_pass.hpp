#pragma once

#include "kinofleet/planners/coordination/pp.hpp"

namespace kinofleet {

/// One pass of PP in which previous plans hold for the whole window, so that it keeps what repairs have
/// gained and only extends it. Robots at the head of a queue go first. A large fleet is planned in waves,
/// whose searches can run side by side; the result does not depend on the number of threads.
class FirstPass final : public PrioritisedPlanning {
 public:
  /// One thread for each search.
  explicit FirstPass(std::vector<std::unique_ptr<RobotSearch>> searches);

  /// Of the calling thread.
  [[nodiscard]] LevelSeconds level_seconds() const override { return searches_[0]->level_seconds(); }

  [[nodiscard]] std::int64_t search_steps() const override {
    std::int64_t steps = 0;
    for (const auto& search : searches_) steps += search->steps();
    return steps;
  }

 private:
  void plan_all(Traffic& traffic, RobotSearch& search, std::span<const int> order) override;

  std::vector<std::unique_ptr<RobotSearch>> searches_;
  std::vector<SafeIntervals> safe_;  ///< By thread.
};

}  // namespace kinofleet
