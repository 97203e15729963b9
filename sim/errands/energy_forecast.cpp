#include "kinofleet/sim/errands/energy_forecast.hpp"

namespace kinofleet {
namespace {

/// Shares of the capacity: the most that is kept in reserve always, and while robots queue for chargers. More
/// would leave a small battery nothing to work with.
constexpr double kMostReserve = 0.15;
constexpr double kMostReserveInAQueue = 0.45;

/// The share of its time that a robot which waits for a charger spends on giving way, on a crowded floor.
constexpr double kGivingWay = 0.25;

}  // namespace

void EnergyForecast::change_floor(const World& world, const World* closed, std::span<const Cell> chargers) {
  world_ = &world;
  closed_ = closed;
  chargers_ = chargers.size();
  const auto never = static_cast<float>(to_seconds(kForever / 8));
  const auto nearest_on = [&](const World& floor) {
    std::vector<float> nearest(floor.grid().size(), chargers.empty() ? 0 : never);
    for (const Cell charger : chargers) {
      if (!floor.grid().is_free(charger)) continue;
      const auto table = floor.travel_times().to({charger, false, std::nullopt, model_});
      for (Cell cell = 0; cell < floor.grid().size(); ++cell) {
        if (floor.grid().is_free(cell))
          nearest[cell] = std::min(nearest[cell], static_cast<float>(to_seconds(table->from_cell(cell))));
      }
    }
    return nearest;
  };
  nearest_ = nearest_on(world);
  if (closed == nullptr) return;
  std::ranges::transform(nearest_, nearest_on(*closed), nearest_.begin(),
                         [&](float direct, float round) { return round < never ? round : direct; });
}

/// Round the closed areas, unless they leave no way.
Time EnergyForecast::time_to_drive(const Standing& from, Cell to) const {
  const auto time_on = [&](const World& floor) {
    return floor.travel_times().between(from.pose.cell, {to, from.loaded, std::nullopt, model_});
  };
  const bool is_outside =
      closed_ != nullptr && closed_->grid().is_free(from.pose.cell) && closed_->grid().is_free(to);
  const Time round = is_outside ? time_on(*closed_) : kForever;
  return round < kForever ? round : time_on(*world_);
}

double EnergyForecast::for_goals(Standing from, std::span<const Goal> goals, double margin) const {
  double energy = 0;
  for (const Goal& goal : goals) {
    const Time drive = time_to_drive(from, goal.cell);
    energy += margin * watt_hours(std::max(battery_.standing, battery_.draw(ActionKind::move, from.loaded)),
                                  drive) +
              watt_hours(battery_.draw(goal.kind, from.loaded), goal.duration);
    from = from.after({goal.kind, 0, 0, {goal.cell}});
  }
  return energy;
}

double EnergyForecast::for_waiting(Time time) const {
  return (1 - kGivingWay) * for_standing(time) + kGivingWay * watt_hours(battery_.working_draw(false), time);
}

double EnergyForecast::for_drive(Time time, double margin) const {
  return to_stop(notice_) + margin * watt_hours(battery_.working_draw(false), time);
}

Time EnergyForecast::turn() const {
  const Time changeover = notice_ + 2 * world_->kinematics(false).move_time(4);
  return changeover + longest_charge_;
}

double EnergyForecast::reserve(int queueing) const {
  if (chargers_ == 0) return 0;
  const auto for_wait_behind = [&](double robots) {
    return for_standing(halt_) + for_waiting(turn()) * std::max(1.0, robots / static_cast<double>(chargers_));
  };
  const double always =
      std::min(for_wait_behind(static_cast<double>(robots_)), kMostReserve * battery_.capacity);
  if (queueing == 0) return always;
  return std::max(always, std::min(for_wait_behind(queueing + static_cast<double>(chargers_)),
                                   kMostReserveInAQueue * battery_.capacity));
}

}  // namespace kinofleet
