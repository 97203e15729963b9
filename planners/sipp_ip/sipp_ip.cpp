#include "kinofleet/planners/sipp_ip/sipp_ip.hpp"

#include <utility>

namespace kinofleet {

std::optional<Route> SippIp::search() {
  if (std::exchange(primitives_world_, world_) != world_) {
    primitives_.clear();
    for (const auto& [empty, loaded] : world_->fleet().models)
      primitives_.push_back(
          {source_(empty, longest_move(world_->grid())), source_(loaded, longest_move(world_->grid()))});
  }
  nodes_.clear();
  by_pose_.reset(world_->grid());
  reset_open_list(open_);
  add({.pose = itinerary_->start.pose, .times = {itinerary_->start.since, start_interval_->end}});

  while (const std::optional<Entry> entry = next_entry(open_)) {
    const Node node = nodes_[entry->node];
    if (node.superseded) continue;
    if (!node.moving) expand_at_rest(entry->node);
    const int to_zone = itinerary_->kinematics(*world_, node.stage).cells_to_zone(node.pose);
    for (const Primitive& primitive :
         primitives_[itinerary_->start.model][itinerary_->is_loaded(node.stage) ? 1 : 0]) {
      if (primitive.starts_moving == node.moving && primitive.cells() < to_zone)
        project(entry->node, primitive);
    }
    if (!node.moving && to_zone <= world_->grid().free_ahead(node.pose.cell, node.pose.heading))
      drive_through_zones(entry->node);
  }
  if (best_ == kNone) return std::nullopt;
  return route_of(plan_to(best_));
}

Time SippIp::time_to_go(const Node& node) const {
  if (!node.moving) return itinerary_->time_to_go(node.stage, node.pose);
  if (node.stage == itinerary_->last_stage()) return 0;
  // It is as well off as a robot that set off from rest just far enough back to have top speed here.
  const Leg& leg = itinerary_->legs[node.stage];
  const Kinematics& kinematics = itinerary_->kinematics(*world_, node.stage);
  const int run_up = kinematics.speed_up_cells();
  const Time run_up_time = kinematics.cruising_occupancy(run_up - 1).end;
  const Pose back{node.pose.cell - run_up * world_->grid().step(node.pose.heading), node.pose.heading};
  return leg.afterwards - run_up_time +
         std::max(leg.table->moving_from(back),
                  leg.table->moving_from(node.pose) + run_up * kinematics.cruise_time());
}

/// A node whose times lie within those of another with the same state adds nothing.
void SippIp::add(Node node) {
  const Time node_key = key(node.times.first, time_to_go(node));
  if (node_key >= best_key_) return;
  int& first = by_pose_.first_at(node.pose);
  for (int id = first; id != kNone; id = nodes_[id].same_pose) {
    Node& other = nodes_[id];
    if (other.stage != node.stage || other.moving != node.moving) continue;
    if (other.times.first <= node.times.first && other.times.last >= node.times.last) return;
    if (other.times.first >= node.times.first && other.times.last <= node.times.last) other.superseded = true;
  }
  const auto id = static_cast<int>(nodes_.size());
  node.same_pose = std::exchange(first, id);
  nodes_.push_back(node);
  const bool can_stay = !node.moving && node.times.last == kForever;
  if (!can_stay || !consider_ending(id, node.stage, node.pose, node.times.first, 0, time_to_go(node)))
    open_.push({node_key, id});
}

void SippIp::expand_at_rest(int id) {
  const Node node = nodes_[id];
  const auto after = [&](Time duration, ActionKind action, Heading heading, int stage) {
    const Times times{node.times.first + duration, node.times.last};
    if (times.first <= times.last) add({{node.pose.cell, heading}, stage, times, id, action});
  };
  const Kinematics& kinematics = itinerary_->kinematics(*world_, node.stage);
  for (const Heading heading : kHeadings) {
    if (heading == node.pose.heading || node.action == ActionKind::turn) continue;
    after(kinematics.turn_time(node.pose.heading, heading), ActionKind::turn, heading, node.stage);
  }
  if (const Goal* goal = itinerary_->goal_action_at(node.stage, node.pose.cell)) {
    after(goal->duration, goal->kind, node.pose.heading, node.stage + 1);
  }
}

/// Keeps the start times with which the cell is safe while it is `needed`, which may split them.
void SippIp::narrow(std::vector<Times>& starts, Cell cell, Interval needed) {
  narrowed_.clear();
  for (const Times times : starts) {
    for (const Interval* safe = safe_->lasting_until(cell, times.first + needed.end);
         safe->begin - needed.begin <= times.last; ++safe) {
      const Times fitting{std::max(times.first, safe->begin - needed.begin),
                          std::min(times.last, safe->end - needed.end)};
      if (fitting.first <= fitting.last) narrowed_.push_back(fitting);
    }
  }
  std::swap(starts, narrowed_);
}

/// Adds a child for each of `starts_`.
void SippIp::arrive(int id, Cell cell, Time duration, bool is_moving) {
  const Node node = nodes_[id];
  for (const Times times : starts_) {
    Times arrivals{times.first + duration, times.last + duration};
    if (times.last >= kForever / 2) arrivals.last = kForever / 2;
    if (!is_moving) arrivals.last = safe_->lasting_until(cell, arrivals.first)->end;
    add({{cell, node.pose.heading}, node.stage, arrivals, id, ActionKind::move, is_moving});
  }
}

void SippIp::project(int id, const Primitive& primitive) {
  const Node node = nodes_[id];
  const Grid& grid = world_->grid();
  if (primitive.cells() > grid.free_ahead(node.pose.cell, node.pose.heading)) return;
  starts_ = {{node.times.first, std::min(node.times.last, kForever / 2)}};
  Cell cell = node.pose.cell;
  for (int index = 0; index <= primitive.cells() && !starts_.empty(); ++index) {
    cell = grid.next(node.pose.cell, node.pose.heading, index);
    if (index > 0 && !itinerary_->may_enter(grid, node.stage, cell)) return;
    narrow(starts_, cell, primitive.occupancy[index]);
  }
  arrive(id, cell, primitive.duration, primitive.ends_moving);
}

/// Primitives know only rest and top speed. So a move that touches a zone is one piece, from rest to rest.
void SippIp::drive_through_zones(int id) {
  const Node node = nodes_[id];
  const Grid& grid = world_->grid();
  const Kinematics& robot = itinerary_->kinematics(*world_, node.stage);
  const Kinematics& moves = robot.from(node.pose);
  const auto ahead = [&](int cells) { return grid.next(node.pose.cell, node.pose.heading, cells); };
  shared_starts_ = {{node.times.first, std::min(node.times.last, kForever / 2)}};
  for (int cells = 1; cells <= grid.free_ahead(node.pose.cell, node.pose.heading); ++cells) {
    const int shared =
        cells - moves.braking_cells() - 1;  // All longer moves pass the cells up to this one alike.
    if (shared >= 0) narrow(shared_starts_, ahead(shared), moves.cruising_occupancy(shared));
    if (shared_starts_.empty() || !itinerary_->may_enter(grid, node.stage, ahead(cells))) return;
    if (cells < robot.cells_to_zone(node.pose)) continue;
    starts_ = shared_starts_;
    for (int index = std::max(0, shared + 1); index <= cells; ++index)
      narrow(starts_, ahead(index), moves.occupancy(cells, index));
    arrive(id, ahead(cells), moves.move_time(cells), false);
  }
}

/// The primitives from one rest to the next make one move, whose departure follows from its arrival.
Plan SippIp::plan_to(int id) const {
  std::vector<const Node*> rests;
  for (; id != kNone; id = nodes_[id].parent) {
    if (!nodes_[id].moving) rests.push_back(&nodes_[id]);
  }
  Plan plan;
  for (auto from = rests.rbegin(); from + 1 != rests.rend(); ++from) {
    const Node& before = *from[0];
    const Node& node = *from[1];
    const Kinematics& kinematics = itinerary_->kinematics(*world_, before.stage).from(before.pose);
    if (node.action == ActionKind::turn) {
      append_turn(plan, before.pose, node.pose.heading, before.times.first, kinematics);
      continue;
    }
    Action& action = plan.emplace_back(Action{node.action, before.times.first, node.times.first, node.pose});
    if (node.action == ActionKind::move) {
      action.start = action.end - kinematics.move_time(move_length(world_->grid(), before.pose.cell, action));
    }
  }
  return plan;
}

}  // namespace kinofleet
