#pragma once

#include <vector>

#include "kinofleet/planners/pibt/passages.hpp"
#include "kinofleet/planners/search/itinerary.hpp"
#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {

/// Priority Inheritance with Backtracking on unit steps: in each step, robots choose a cell in order of
/// priority, and push those in their way. See Okumura et al., "Priority Inheritance with Backtracking for
/// Iterative Multi-agent Path Finding". No robot is pushed round a loop, which a dependency graph cannot
/// execute.
class Pibt {
 public:
  std::vector<Plan> plan(const Episode& episode, std::span<const Itinerary> itineraries);

  /// How often a robot has had to choose a cell.
  [[nodiscard]] std::int64_t choices() const { return choices_; }

 private:
  static constexpr int kNobody = -1;
  static constexpr Time kImpossible = 4 * kForever;
  enum class Turn : std::uint8_t { not_yet, choosing, chosen };

  struct Robot {
    // Kept from one episode to the next.
    Cell goal = kNoCell;
    Time goal_since = 0;
    bool was_evicted = false;  ///< It holds until the real robot is out, which takes longer than planned.

    bool evicted = false;  ///< It is in a dead end that another needs.
    const Itinerary* itinerary = nullptr;
    Standing standing;
    int stage = 0;
    Turn turn = Turn::not_yet;
    Pose next;

    mutable std::shared_ptr<const TravelTable> late_table;  ///< For a leg that came without one.

    [[nodiscard]] bool is_parked() const { return itinerary->is_parked(stage, standing.pose); }
  };
  struct Option {
    Time cost = kImpossible;
    Pose to;
  };

  void begin(const Episode& episode, std::span<const Itinerary> itineraries);
  [[nodiscard]] const TravelTable& table_of(const Robot& robot) const;
  void order_robots();
  bool choose(int id, const Robot* pusher);
  std::array<Option, 5> list_options(const Robot& robot, const Robot* pusher);
  [[nodiscard]] Cell wish_from(const Robot& robot, Pose pose) const;
  [[nodiscard]] bool meets_red_light(const Robot& robot, Pose next) const;
  [[nodiscard]] Time reluctance(const Robot& robot, Pose next, const Robot* pusher) const;
  void note_wishes();
  void survey(const Grid& grid);
  [[nodiscard]] int way_out(const Robot& robot, Cell cell) const;
  [[nodiscard]] Time cost_ahead(const Robot& robot, Heading heading) const;
  [[nodiscard]] bool is_leaving_dead_end(const Robot& robot) const;
  void take_step(std::vector<Plan>& plans);

  const World* world_ = nullptr;
  Time now_ = 0;
  Time step_ = 0;
  std::int64_t choices_ = 0;
  Random random_{0, Stream::planner};
  std::vector<Robot> robots_;
  std::vector<int> by_age_;
  std::vector<int> order_;
  std::vector<int> chosen_;     ///< Each robot after any whose cell it takes.
  std::vector<int> occupants_;  ///< By cell.
  std::vector<int> claimants_;  ///< By cell, for the next step.

  std::optional<Grid> surveyed_;  ///< The floor that the next two describe.
  std::vector<int> dead_ends_;
  std::optional<Passages> passages_;
};

}  // namespace kinofleet
