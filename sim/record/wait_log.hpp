#pragma once

#include <iosfwd>

#include "kinofleet/sim/simulation/listener.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

namespace kinofleet {

/// Streams a line of JSON for each wait. For one in traffic it names the robot that was waited for, which
/// only the moves after the wait can show. So lines are held back, and written in batches.
class WaitLog final : public Listener {
 public:
  /// The scenario must outlive it.
  WaitLog(std::ostream& out, const Scenario& scenario);

  void waited(const Wait& wait) override {
    pending_.push_back({wait.robot, wait.cell, wait.span, std::string(wait.why)});
  }
  void acted(int robot, const Standing& before, const Action& action, Time powered_until) override;
  void gave_goals(const RunState& state, const Episode& episode, double rules_seconds) override;
  void ended(const RunState& /*state*/) override { write_until(kForever); }

 private:
  struct Line {
    int robot;
    Cell cell;
    Interval span;
    std::string why;
  };

  struct Stay {
    Cell cell;
    int robot;
    Interval span;
  };

  /// The stays in one cell, in the order of time.
  [[nodiscard]] std::span<const Stay> stays_in(Cell cell) const;
  [[nodiscard]] std::optional<int> robot_ahead(const Line& wait) const;
  [[nodiscard]] std::optional<int> robot_beside(const Line& wait) const;
  void write_until(Time known);

  std::ostream& out_;
  const World& world_;
  std::vector<Line> pending_;
  std::vector<std::vector<Stay>> ways_;  ///< By robot: its recent stays. The last has no end yet.
  std::int64_t stays_to_next_batch_;
  std::vector<Stay> by_cell_;  ///< All of those, by cell and time, while a batch is written.
};

}  // namespace kinofleet
