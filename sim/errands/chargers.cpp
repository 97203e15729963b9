#include "kinofleet/sim/errands/chargers.hpp"

#include <utility>

#include "kinofleet/sim/errands/charger_access.hpp"

namespace kinofleet {
namespace {

/// A robot is sent past the nearest charger only if it has this many times the energy for the drive.
constexpr double kMarginForADetour = 1.5;

/// Each choice in a lane takes a search of the floor, so only the nearest are weighed.
constexpr std::size_t kMostWeighed = 12;

}  // namespace

void Chargers::change_floor(const World& world, const Reach& reach) {
  std::erase_if(cells_, [&](Cell charger) { return !reach.includes(charger); });
  are_in_lanes_ = cells_.size() > 1 && !find_chargers_in_the_way(world.grid(), cells_, false).empty();
}

std::optional<int> Chargers::holder_of(Cell charger) const {
  const auto found = holders_.find(charger);
  return found == holders_.end() ? std::nullopt : std::optional(found->second);
}

void Chargers::give(int robot, Cell charger) {
  held_[robot] = charger;
  holders_[charger] = robot;
}

void Chargers::release(int robot) {
  if (const auto charger = std::exchange(held_[robot], std::nullopt)) holders_.erase(*charger);
}

bool Chargers::is_behind_halt(const Episode& episode, const Reach& reach, int robot) const {
  return held_[robot] && !reach.is_clear_of_halts(episode.robots[robot].start.pose.cell, *held_[robot]);
}

std::optional<Cell> Chargers::choose(const Episode& episode, const Reach& reach, const Access& access,
                                     const Request& request) const {
  const Cell from = episode.robots[request.robot].start.pose.cell;
  const auto is_on_offer = [&](Cell charger) {
    const auto holder = holder_of(charger);
    return !holder || request.may_displace(*holder);
  };
  if (std::ranges::none_of(cells_, is_on_offer)) return std::nullopt;
  const Model model = episode.robots[request.robot].start.model;
  const auto table = episode.world.travel_times().outwards_from(from, false, model);
  const auto time_to = [&](Cell charger) { return table->from_cell(charger); };
  const auto can_afford = [&](Cell charger) {
    return request.forecast.for_drive(time_to(charger), kMarginForADetour) <= request.level;
  };

  std::vector<Cell> choices;
  std::ranges::copy_if(request.suitable, std::back_inserter(choices), [&](Cell charger) {
    return reach.includes(charger) && access.may_charge(from, charger) && can_afford(charger);
  });
  if (choices.empty()) choices = cells_;
  std::erase_if(choices, [&](Cell charger) {
    return !reach.is_clear_of_halts(from, charger) || !access.may_charge(from, charger);
  });
  if (choices.empty()) return std::nullopt;
  std::ranges::stable_sort(choices, {}, time_to);
  // Driving further and back must take less time than waiting for the nearest would.
  const Time nearest = time_to(choices[0]);
  const Time next_door = episode.world.kinematics(false, model).move_time(2);
  const Time wait = std::min(request.forecast.turn(), kForever / 100'000) * (1 + request.robots_ahead);
  std::erase_if(choices, [&](Cell charger) {
    const Time further = time_to(charger) - nearest;
    return !is_on_offer(charger) || (further > next_door && (2 * further > wait || !can_afford(charger)));
  });
  if (choices.empty()) return std::nullopt;
  return are_in_lanes_ ? choose_in_lanes(episode, request, choices) : choices[0];
}

/// Of those that the robot can get to, the one that leaves most others in reach.
std::optional<Cell> Chargers::choose_in_lanes(const Episode& episode, const Request& request,
                                              std::span<const Cell> nearest_first) const {
  const Grid& grid = episode.world.grid();
  const Cell from = episode.robots[request.robot].start.pose.cell;
  std::vector<Cell> taken;
  for (const auto& [charger, holder] : holders_) {
    if (!request.may_displace(holder)) taken.push_back(charger);
  }
  const std::vector<bool> in_reach = cells_in_reach(grid, from, taken);
  std::optional<Cell> best;
  std::ptrdiff_t most_left = -1;
  for (const Cell charger : nearest_first.first(std::min(nearest_first.size(), kMostWeighed))) {
    if (!in_reach[charger]) continue;
    taken.push_back(charger);
    const std::vector<bool> then = cells_in_reach(grid, from, taken);
    const auto left =
        std::ranges::count_if(cells_, [&](Cell other) { return other != charger && then[other]; });
    if (left > most_left && !shuts_out_or_in(episode, request.robot, taken))
      std::tie(most_left, best) = std::pair(left, charger);
    taken.pop_back();
  }
  return best;
}

/// Whether this robot, on the last of the `taken` chargers, would stand between another and the charger that
/// it is bound for, or keep one that has charged from leaving.
bool Chargers::shuts_out_or_in(const Episode& episode, int robot, std::span<const Cell> taken) const {
  const Grid& grid = episode.world.grid();
  for (int other = 0; other < std::ssize(held_); ++other) {
    const Cell cell = episode.robots[other].start.pose.cell;
    const bool is_leaving =
        !held_[other] && grid.terrain(cell) == Terrain::charger && !episode.robots[other].is_out();
    const bool is_coming = held_[other] && held_[other] != cell && held_[other] != taken.back();
    if (other == robot || (!is_leaving && !is_coming)) continue;
    const Cell goal = is_coming ? *held_[other] : episode.robots[robot].start.pose.cell;
    if (goal != taken.back() && !cells_in_reach(grid, cell, taken.last(1))[goal]) return true;
  }
  return false;
}

}  // namespace kinofleet
