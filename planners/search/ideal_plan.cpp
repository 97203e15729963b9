#include "kinofleet/planners/search/ideal_plan.hpp"

namespace kinofleet {
namespace {

/// Goals that take no time could otherwise keep it going for ever.
constexpr std::size_t kMostActions = 256;

Time jitter(Random* random, const Kinematics& kinematics) {
  return random == nullptr ? 0 : static_cast<Time>((*random)() % 1024) * kinematics.cruise_time() / 64;
}

Heading best_heading(const TravelTable& table, const Kinematics& kinematics, Pose pose, Random* random) {
  std::array<Time, 4> times{};
  for (const Heading heading : kHeadings) {
    times[heading] = kinematics.turn_time(pose.heading, heading) + table.moving_from({pose.cell, heading}) +
                     jitter(random, kinematics);
  }
  return kHeadings[std::ranges::min_element(times) - times.begin()];
}

}  // namespace

void extend_ideally(Plan& plan, const World& world, const Itinerary& itinerary, Random* random) {
  Standing robot = itinerary.start;
  int stage = 0;
  for (const Action& action : plan) {
    robot = robot.after(action);
    stage += is_goal_action(action.kind) ? 1 : 0;
  }
  while (robot.since < itinerary.horizon && stage < itinerary.last_stage() && plan.size() < kMostActions) {
    const Leg& leg = itinerary.legs[stage];
    const int least_cells = plan.empty() ? itinerary.least_first_move : 0;
    if (robot.pose.cell == leg.goal.cell && least_cells == 0) {
      if (leg.goal.kind == ActionKind::park) return;
      plan.push_back({leg.goal.kind, robot.since, robot.since + leg.goal.duration, robot.pose});
      ++stage;
    } else {
      const Kinematics& kinematics = world.kinematics(robot);
      const Heading heading =
          least_cells > 0 ? robot.pose.heading : best_heading(*leg.table, kinematics, robot.pose, random);
      const Time departure = append_turn(plan, robot.pose, heading, robot.since, kinematics);
      // No move does better than the table says, so the first that does as well ends the scan.
      const Time best_possible =
          departure + leg.table->moving_from({robot.pose.cell, heading}) + leg.afterwards;
      Action move;
      Time least = kForever;
      itinerary.for_each_move(world, stage, {robot.pose.cell, heading}, departure, least_cells,
                              [&](const Action& option, Time cost) {
                                if (cost += jitter(random, kinematics); cost < least) {
                                  least = cost;
                                  move = option;
                                }
                                return random != nullptr || least > best_possible;
                              });
      if (least == kForever) return;
      plan.push_back(move);
    }
    robot = robot.after(plan.back());
  }
}

}  // namespace kinofleet
