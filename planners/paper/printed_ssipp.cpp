#include "kinofleet/planners/paper/printed_ssipp.hpp"

#include <utility>

namespace kinofleet {

std::optional<Route> PrintedSsipp::search() {
  nodes_.clear();
  open_ = {};
  by_pose_.reset(world_->grid());
  const Standing& start = itinerary_->start;
  add({{ActionKind::delay, start.since, start.since, start.pose}, 0, start_interval_});
  while (!open_.empty() && open_.top().key <= best_key_ && take_step()) {
    const Entry entry = open_.top();
    open_.pop();
    if (nodes_[entry.node].superseded) continue;
    if (entry.cells > 0) {
      make_move(entry);
    } else {
      expand(entry.node);
    }
  }
  if (best_ == kNone) return std::nullopt;
  return route_of(plan_to(best_));
}

/// Without a window it is plain f. So it is for a robot that is done, or all its routes would be worth the
/// same.
Time PrintedSsipp::f_win(int stage, Pose pose, Time time) const {
  const bool is_charged = itinerary_->horizon < kForever && stage < itinerary_->last_stage() &&
                          !itinerary_->is_parked(stage, pose);
  return key(is_charged ? std::max(time, itinerary_->horizon) : time, itinerary_->time_to_go(stage, pose));
}

Ray PrintedSsipp::ray_of(const Node& node) const {
  return {itinerary_->kinematics(*world_, node.stage).from(node.action.to), *safe_, node.action.to.cell,
          world_->grid().step(node.action.to.heading), Interval{node.action.end, node.safe->end}};
}

void PrintedSsipp::add(Node node) {
  int& first = by_pose_.first_at(node.action.to);
  for (int id = first; id != kNone; id = nodes_[id].same_pose) {
    Node& other = nodes_[id];
    if (other.safe != node.safe || other.stage != node.stage) continue;
    if (other.action.end <= node.action.end) return;
    other.superseded = true;
  }
  const auto id = static_cast<int>(nodes_.size());
  node.same_pose = std::exchange(first, id);
  open_.push({f_win(node.stage, node.action.to, node.action.end), node.action.end, id});
  nodes_.push_back(std::move(node));
}

void PrintedSsipp::expand(int id) {
  const Node node = nodes_[id];
  const Pose pose = node.action.to;
  const Time time = node.action.end;
  if (node.safe->end == kForever)
    consider_ending(id, node.stage, pose, time, 0, itinerary_->time_to_go(node.stage, pose));
  const auto add_at_rest = [&](ActionKind kind, Time duration, Heading heading, int stage) {
    if (time + duration <= node.safe->end)
      add({{kind, time, time + duration, {pose.cell, heading}}, stage, node.safe, id});
  };
  if (const Goal* goal = itinerary_->goal_action_at(node.stage, pose.cell))
    add_at_rest(goal->kind, goal->duration, pose.heading, node.stage + 1);
  if (time >= itinerary_->horizon) return;
  for (const Heading heading : kHeadings) {
    if (heading == pose.heading || node.action.kind == ActionKind::turn) continue;
    add_at_rest(ActionKind::turn, ray_of(node).kinematics.turn_time(pose.heading, heading), heading,
                node.stage);
  }
  if (chains_moves_ || node.action.kind != ActionKind::move) expand_moves(id);
}

/// The paper's getMoveIntervals.
void PrintedSsipp::expand_moves(int id) {
  const Node node = nodes_[id];
  const Ray ray = ray_of(node);
  const Heading heading = node.action.to.heading;
  Time carry = ray.rest.begin;
  for (int cells = 1; cells <= world_->grid().free_ahead(ray.from, heading); ++cells) {
    const Pose pose{ray.from + cells * ray.step, heading};
    if (!itinerary_->may_enter(world_->grid(), node.stage, pose.cell)) return;
    const Time arrival = solver_->bound_arrival(ray, cells, carry);
    if (arrival >= kForever) return;
    const Interval entering = ray.kinematics.occupancy(cells, cells);
    for (const Interval* safe = ray.safe_until(cells, arrival); safe->begin < kForever; ++safe) {
      const Time earliest = std::max(arrival, safe->begin + entering.end - entering.begin);
      if (earliest > safe->end) continue;
      const Entry entry{f_win(node.stage, pose, earliest), earliest, id, cells, safe};
      if (partial_expansion_) {
        open_.push(entry);
      } else {
        make_move(entry);
      }
    }
  }
}

/// The paper's createNodeByMove.
void PrintedSsipp::make_move(const Entry& entry) {
  const Node& node = nodes_[entry.node];
  const Ray ray = ray_of(node);
  if (solver_->is_slow()) check_deadline();
  std::optional<Move> move = solver_->solve(ray, entry.cells, {entry.time, entry.safe->end + 1});
  if (!move) return;
  const Pose pose{ray.from + entry.cells * ray.step, node.action.to.heading};
  add({{ActionKind::move, move->departure, move->arrival, pose, std::move(move->profile)},
       node.stage,
       entry.safe,
       entry.node});
}

Plan PrintedSsipp::plan_to(int id) const {
  std::vector<const Node*> path;
  for (; nodes_[id].parent != kNone; id = nodes_[id].parent) path.push_back(&nodes_[id]);
  Plan plan;
  std::ranges::reverse(path);
  for (const Node* node : path) {
    const Action& action = node->action;
    const Node& parent = nodes_[node->parent];
    if (action.kind == ActionKind::turn) {
      append_turn(plan, parent.action.to, action.to.heading, action.start, ray_of(parent).kinematics);
    } else {
      plan.push_back(action);
    }
  }
  return plan;
}

}  // namespace kinofleet
