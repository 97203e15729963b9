#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// For a planner that only decides who gives way to whom. It holds a timed plan for each robot, reserves
/// their cells, and searches for one robot at a time with SSIPP. Keep it from one episode to the next, for
/// its tables. It obeys one-way lanes, zones, and each robot's own limits.
class Timetable {
 public:
  Timetable();
  ~Timetable();

  /// Gives each robot its previous plan, so the plans are valid from the start. The episode must outlive its
  /// use here.
  void begin(const Episode& episode);

  /// The robot's cheapest plan round the reservations of the others, if it has one. Nothing is changed.
  /// Of the `ignored` robots, only what they are committed to counts.
  [[nodiscard]] std::optional<Plan> search(int robot, std::span<const int> ignored = {});

  /// Replaces the robot's plan and reservations, also if they meet others'. Throws std::invalid_argument for
  /// a plan that the robot could not follow even alone.
  void reserve(int robot, const Plan& plan);

  /// The robots whose reservations the plan would meet, the first one first. It throws as `reserve` does.
  [[nodiscard]] std::vector<int> in_the_way(int robot, const Plan& plan) const;

  /// How much more the robot's present plan costs than its best one would if it were alone. Work that is left
  /// at the end of the window counts with the time that it will take.
  [[nodiscard]] Time delay(int robot) const;

  [[nodiscard]] const Plan& plan(int robot) const;
  [[nodiscard]] std::vector<Plan> plans() const;

  /// Why the simulator would refuse the present plans, if it would.
  [[nodiscard]] std::optional<std::string> fault() const;

  /// Of all searches so far, for `Planner::search_steps`.
  [[nodiscard]] std::int64_t search_steps() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace kinofleet
