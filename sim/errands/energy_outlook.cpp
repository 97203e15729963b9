#include "kinofleet/sim/errands/energy_outlook.hpp"

namespace kinofleet {
namespace {

/// The goals that the robot is not committed to yet. A visit to a charger is given as a charge, so that it is
/// not taken for work.
std::vector<Goal> open_goals(Agenda& agenda) {
  std::vector<Goal> goals;
  agenda.for_each_goal([&](const Assignment& assignment, Goal goal, bool is_committed) {
    if (!assignment.is_task()) goal.kind = ActionKind::charge;
    if (!is_committed) goals.push_back(goal);
    return true;
  });
  return goals;
}

}  // namespace

EnergyOutlook::EnergyOutlook(const Power& power, const World& world, EnergyTiming timing)
    : levels_(power.levels.size()) {
  const Fleet& fleet = world.fleet();
  for (int id = 0; id < std::ssize(levels_); ++id) {
    if (id == 0 || fleet.kind_of(id) != fleet.kind_of(id - 1))
      forecasts_.emplace_back(power, id, fleet.model_of(id), timing.notice(), 2 * timing.halt);
    kinds_.push_back(forecasts_.size() - 1);
  }
}

void EnergyOutlook::change_floor(const World& world, std::span<const Cell> chargers) {
  has_chargers_ = !chargers.empty();
  if (&world != base_) closed_ = nullptr;
  base_ = &world;
  for (EnergyForecast& each : forecasts_) each.change_floor(world, closed_.get(), chargers);
}

/// A robot must have the energy for a detour by the time that it comes. So an area counts as closed for as
/// long before as a robot may need to end its work and get its turn at a charger.
void EnergyOutlook::foresee_closures(const Round& round, std::span<const Cell> chargers) {
  const Calendar& calendar = *round.rules.calendar;
  if (calendar.areas.empty()) return;
  const Time ahead = 4 * calendar.notice + 2 * forecasts_[0].turn();
  std::vector<std::size_t> areas;
  for (std::size_t area = 0; area < calendar.areas.size(); ++area) {
    if (calendar.areas[area].closed.next(round.episode.now).begin < round.episode.now + ahead)
      areas.push_back(area);
  }
  if (areas == closed_areas_ && (closed_ != nullptr || areas.empty())) return;
  std::vector<Cell> cells;
  for (const std::size_t area : closed_areas_ = areas)
    cells.insert(cells.end(), calendar.areas[area].cells.begin(), calendar.areas[area].cells.end());
  closed_ =
      areas.empty() ? nullptr : std::make_shared<const World>(*base_, base_->grid().with_all_blocked(cells));
  change_floor(*base_, chargers);
}

Time EnergyOutlook::short_stay() const {
  Time shortest = kForever;
  for (const EnergyForecast& each : forecasts_)
    shortest = std::min(shortest, time_for(each.battery().capacity / 10, each.battery().standing));
  return shortest;
}

Gauge EnergyOutlook::gauge_at_start(const Round& round, int robot) {
  Gauge ahead = round.gauges[robot];
  for (const Action& action : round.episode.robots[robot].committed) ahead.add(action);
  ahead.rest_until(round.episode.robots[robot].start.since);
  return ahead;
}

double EnergyOutlook::level_after_agenda(const Round& round, int robot) const {
  return level_of(robot) - forecast(robot).for_goals(round.episode.robots[robot].start,
                                                     open_goals(round.work[robot]), kMarginToBegin);
}

double EnergyOutlook::needed_for(int robot, std::span<const Goal> task) const {
  return forecast(robot).for_goals({{task[0].cell}}, task, kMarginToBegin) +
         forecast(robot).to_charger(task.back().cell, kMarginToBegin) + forecast(robot).reserve();
}

bool EnergyOutlook::suits_another_kind(const Round& round, int id, std::span<const Goal> task) const {
  for (int other = 0; other < std::ssize(levels_); ++other) {
    if (&forecast(other) == &forecast(id) || round.episode.robots[other].is_out()) continue;
    const double at_best = !has_chargers_ ? level_of(other) : share(other, kAsGoodAsFull);
    if (forecast(other).to_charger(task[0].cell, kMarginToBegin) + needed_for(other, task) <= at_best)
      return true;
  }
  return false;
}

}  // namespace kinofleet
