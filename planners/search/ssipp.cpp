#include "kinofleet/planners/search/ssipp.hpp"

#include <utility>

namespace kinofleet {

Ssipp::Ssipp(std::unique_ptr<SpeedSolver> solver, SearchSettings settings, bool partial_expansion)
    : solver_(std::move(solver)),
      settings_(settings),
      extra_weight_(std::llround((settings.heuristic_weight - 1) * 256)),
      partial_expansion_(partial_expansion) {}

std::optional<Route> Ssipp::find(const World& world, const Itinerary& itinerary, SafeIntervals& safe) {
  world_ = &world;
  itinerary_ = &itinerary;
  safe_ = &safe;
  start_search();

  const auto [pose, ready, loaded] = itinerary.start;
  const Interval* at_start = safe.lasting_until(pose.cell, ready);
  if (at_start->begin > ready) return std::nullopt;
  arrive({.pose = pose, .time = ready, .safe = at_start});

  std::int64_t steps = 0;
  for (; steps < settings_.step_limit; ++steps) {
    const std::optional<Step> step = open_.pop_below(best_key_);
    if (!step) break;
    take(*step);
  }
  steps_ += steps + 1;
  if (best_ == kNone) return std::nullopt;
  return route_to(best_);
}

void Ssipp::start_search() {
  nodes_.clear();
  profiles_.clear();
  const Time ready = itinerary_->start.since;
  open_.reset(ready, 16 * (key(ready, itinerary_->least_cost() - ready) - ready),
              world_->kinematics(false).cruise_time() / 16);
  const auto poses = static_cast<std::size_t>(world_->grid().size()) * 4;
  if (++search_ == 0 || by_pose_.size() != poses) {
    by_pose_.assign(poses, {});
    search_ = 1;
  }
  current_key_ = kForever;
  best_ = kNone;
  best_key_ = kForever;
}

void Ssipp::take(const Step& step) {
  if (nodes_[step.node].superseded) return;
  current_key_ = open_.bucket_end(step.key);
  switch (step.kind) {
    case Step::Kind::expand:
      return expand(step.node);
    case Step::Kind::turn:
      return turn(step.node, step.heading);
    case Step::Kind::scan:
      return scan_ray(step.node);
    case Step::Kind::move:
      return move(step.node, step.cells, step.time);
  }
}

void Ssipp::offer(const Step& step) {
  if (step.key < best_key_) open_.push(step);
}

Time Ssipp::key(Time time, Time to_go) const {
  return to_go >= kForever / 2 ? kForever : time + to_go + (to_go >> 8) * extra_weight_;
}

Time Ssipp::time_to_go_moving(int stage, Pose pose) const {
  if (stage < itinerary_->last_stage()) {
    const Leg& leg = itinerary_->legs[stage];
    return leg.table->moving_from(pose) + leg.afterwards;
  }
  return world_->kinematics(itinerary_->is_loaded(stage)).move_time(1);
}

Ray Ssipp::ray_of(const Node& node) const {
  return {world_->kinematics(itinerary_->is_loaded(node.stage)), *safe_, node.pose.cell,
          world_->grid().step(node.pose.heading), Interval{node.time, node.safe->end}};
}

int& Ssipp::first_at(Pose pose) {
  PoseSlot& slot = by_pose_[pose.cell * 4 + pose.heading];
  if (slot.search != search_) slot = {search_, kNone};
  return slot.node;
}

bool Ssipp::is_dominated(Pose pose, int stage, const Interval* safe, Time time) {
  for (int id = first_at(pose); id != kNone; id = nodes_[id].same_pose) {
    // The newest node of a state is its earliest, and comes first.
    if (nodes_[id].safe == safe && nodes_[id].stage == stage) return nodes_[id].time <= time;
  }
  return false;
}

/// Returns kNone if there is no need to go on from this node.
int Ssipp::add_node(Node node) {
  int& first = first_at(node.pose);
  for (int id = first; id != kNone; id = nodes_[id].same_pose) {
    Node& duplicate = nodes_[id];
    if (duplicate.safe != node.safe || duplicate.stage != node.stage) continue;
    if (duplicate.time <= node.time) return kNone;
    duplicate.superseded = true;
    break;
  }
  const auto id = static_cast<int>(nodes_.size());
  node.same_pose = std::exchange(first, id);
  node.carry = node.time;
  nodes_.push_back(node);

  if (node.safe->end != kForever) return id;
  const Time cost = itinerary_->cost_so_far(*world_, node.stage, node.pose, node.time);
  const Time final_key = key(cost, itinerary_->time_to_go(node.stage, node.pose));
  if (final_key < best_key_) {
    best_ = id;
    best_key_ = final_key;
  }
  return cost == node.time ? kNone : id;  // Ending here is free: the window or the work is over.
}

void Ssipp::arrive(const Node& node) {
  const int id = add_node(node);
  if (id == kNone) return;
  const Time node_key = key(node.time, itinerary_->time_to_go(node.stage, node.pose));
  if (node_key <= current_key_) {
    expand(id);
  } else {
    offer({node_key, node.time, id, Step::Kind::expand});
  }
}

void Ssipp::expand(int id) {
  const Node node = nodes_[id];
  const Kinematics& kinematics = world_->kinematics(itinerary_->is_loaded(node.stage));
  const bool at_goal =
      node.stage < itinerary_->last_stage() && itinerary_->legs[node.stage].goal.cell == node.pose.cell;
  for (const Heading heading : kHeadings) {
    const Pose pose{node.pose.cell, heading};
    const Time time = node.time + kinematics.turn_time(node.pose.heading, heading);
    if (time > node.safe->end) continue;
    if (heading == node.pose.heading) {
      offer({key(time, time_to_go_moving(node.stage, pose)), time, id, Step::Kind::scan});
    } else {
      // Elsewhere a turn is only good for the move that follows it.
      const Time to_go =
          at_goal ? itinerary_->time_to_go(node.stage, pose) : time_to_go_moving(node.stage, pose);
      offer({key(time, to_go), time, id, Step::Kind::turn, heading});
    }
  }
  do_goal(id);
}

void Ssipp::do_goal(int id) {
  const Node& node = nodes_[id];
  if (node.stage == itinerary_->last_stage()) return;
  const Goal& goal = itinerary_->legs[node.stage].goal;
  const Time end = node.time + goal.duration;
  if (goal.cell != node.pose.cell || goal.kind == ActionKind::park || end > node.safe->end) return;
  arrive({node.pose, node.stage + 1, end, node.safe, id, goal.kind});
}

void Ssipp::turn(int id, Heading heading) {
  const Node& node = nodes_[id];
  const Time end = node.time + ray_of(node).kinematics.turn_time(node.pose.heading, heading);
  const int child = add_node({{node.pose.cell, heading}, node.stage, end, node.safe, id, ActionKind::turn});
  if (child == kNone) return;
  do_goal(child);
  scan_ray(child);
}

/// The paper's getMoveIntervals. With partial expansion it goes only as far along the ray as looks promising.
void Ssipp::scan_ray(int id) {
  const Node node = nodes_[id];
  const Grid& grid = world_->grid();
  const Ray ray = ray_of(node);
  const bool loaded = itinerary_->is_loaded(node.stage);
  const Cell goal = node.stage < itinerary_->last_stage() ? itinerary_->legs[node.stage].goal.cell : kNone;
  const Time stop_loss = ray.kinematics.stop_loss();

  Time carry = node.carry;
  for (int cells = node.scanned + 1; cells <= grid.free_ahead(node.pose.cell, node.pose.heading); ++cells) {
    const Pose pose{ray.from + cells * ray.step, node.pose.heading};
    if (pose.cell != goal && !grid.is_passable(pose.cell, loaded)) return;
    const Time arrival = solver_->bound_arrival(ray, cells, carry);
    if (arrival >= kForever) return;
    if (!partial_expansion_) {
      move(id, cells, arrival);
      continue;
    }
    offer({key(arrival, itinerary_->time_to_go(node.stage, pose)), arrival, id, Step::Kind::move, kNorth,
           static_cast<std::uint16_t>(cells)});
    const Time further = key(arrival, std::max<Time>(0, time_to_go_moving(node.stage, pose) - stop_loss));
    if (further > current_key_) {
      nodes_[id].scanned = cells;
      nodes_[id].carry = carry;
      return offer({further, arrival, id, Step::Kind::scan});
    }
  }
}

/// The paper's createNodeByMove, for the end cell's safe intervals from `not_before` on, earliest first.
void Ssipp::move(int id, int cells, Time not_before) {
  const Ray ray = ray_of(nodes_[id]);
  const int stage = nodes_[id].stage;
  const Pose pose{ray.from + cells * ray.step, nodes_[id].pose.heading};
  const Time to_go = itinerary_->time_to_go(stage, pose);
  const Interval last_cell = ray.kinematics.occupancy(cells, cells);
  const Time entering = last_cell.end - last_cell.begin;

  for (const Interval* safe = ray.safe_until(cells, not_before); safe->begin < kForever; ++safe) {
    const Time earliest = std::max(not_before, safe->begin + entering);
    if (earliest > safe->end || is_dominated(pose, stage, safe, earliest)) continue;
    if (partial_expansion_ && key(earliest, to_go) > current_key_) {
      return offer(
          {key(earliest, to_go), earliest, id, Step::Kind::move, kNorth, static_cast<std::uint16_t>(cells)});
    }
    std::optional<Move> found = solver_->solve(ray, cells, earliest);
    if (!found) return;
    safe = ray.safe_until(cells, found->arrival);
    Node child{.pose = pose,
               .stage = stage,
               .time = found->arrival,
               .safe = safe,
               .parent = id,
               .departure = found->departure};
    if (found->profile) {
      child.profile = static_cast<int>(profiles_.size());
      profiles_.push_back(std::move(found->profile));
    }
    arrive(child);
  }
}

Route Ssipp::route_to(int id) const {
  Route route;
  std::size_t depth = 0;
  for (int ancestor = id; ancestor != kNone; ancestor = nodes_[ancestor].parent) ++depth;
  route.plan.reserve(2 * depth);
  for (const Node* node = &nodes_[id]; node->parent != kNone; node = &nodes_[node->parent]) {
    const Node& parent = nodes_[node->parent];
    if (node->action == ActionKind::move) {
      route.plan.push_back({ActionKind::move, node->departure, node->time, node->pose,
                            node->profile == kNone ? nullptr : profiles_[node->profile]});
    } else if (node->action == ActionKind::turn) {
      const auto turn_begins = std::ssize(route.plan);
      append_turn(route.plan, parent.pose, node->pose.heading, parent.time, ray_of(parent).kinematics);
      std::reverse(route.plan.begin() + turn_begins, route.plan.end());
    } else {
      route.plan.push_back({node->action, parent.time, node->time, node->pose});
    }
  }
  std::ranges::reverse(route.plan);
  route.cost = itinerary_->cost(*world_, route.plan);
  return route;
}

}  // namespace kinofleet
