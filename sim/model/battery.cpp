#include "kinofleet/sim/model/battery.hpp"

#include <utility>

namespace kinofleet {

Time time_for(double watt_hours, double watts) {
  constexpr double kLongestSeconds = 1e10;
  const double joules = 3600 * std::max(0.0, watt_hours);
  return joules >= kLongestSeconds * watts ? kForever : from_seconds(joules / watts);
}

double energy_to_stop(const Battery& battery, const World& world, Model model, Time notice) {
  Time stopping = 0;
  for (const bool loaded : {false, true}) {
    const Kinematics& kinematics = world.kinematics(loaded, model);
    for (const Kinematics* axis : {&kinematics.along(kNorth), &kinematics.along(kEast)})
      stopping = std::max(stopping, axis->move_time(axis->braking_cells() + 1));
    stopping = std::max({stopping, kinematics.longest_move_time(1), kinematics.turn_time(kNorth, kSouth)});
  }
  return watt_hours(std::max({battery.standing, battery.driving, battery.loaded}), notice + stopping);
}

Time Power::longest_charge(bool is_usual) const {
  Time longest = 0;
  for (const Battery& each : own.empty() ? std::span(&battery, 1) : own)
    longest = std::max(longest,
                       time_for((is_usual ? each.leave_at - each.go_at : 1) * each.capacity, each.charging));
  return longest;
}

Gauge::Gauge(const Battery& battery, Pose start, double level)
    : battery_(&battery), standing_{start}, level_(level), lowest_(level) {}

void Gauge::plug_in(Cell charger) {
  charger_ = charger;
  leaves_from_ = kForever;
}

void Gauge::spend(ActionKind kind, Time until) {
  const double used = watt_hours(battery_->draw(kind, standing_.loaded), until - standing_.since);
  drawn_ += std::clamp(used, 0.0, std::max(0.0, level_));
  level_ = std::min(battery_->capacity, level_ - used);
  lowest_ = std::min(lowest_, level_);
  standing_.since = until;
}

void Gauge::rest_until(Time time) {
  if (time <= standing_.since) return;
  if (is_charging()) {
    const Time full = standing_.since + time_for(battery_->capacity - level_, battery_->charging);
    if (charges_.empty() || charges_.back().end != standing_.since)
      charges_.push_back({ActionKind::charge, standing_.since, 0, standing_.pose});
    spend(ActionKind::charge, charges_.back().end = std::min(time, full));
    if (full <= time) charger_.reset();
  }
  spend(ActionKind::delay, time);
}

void Gauge::add(const Action& action) {
  rest_until(action.start);
  if (action.kind == ActionKind::visit && is_charging()) return rest_until(action.end);
  spend(action.kind, action.end);
  standing_ = standing_.after(action);
  if (action.kind == ActionKind::move && action.start >= leaves_from_) charger_.reset();
}

Plan Gauge::take_charges() { return std::exchange(charges_, {}); }

}  // namespace kinofleet
