#include "kinofleet/planners/search/ssipp.hpp"

#include <utility>

#include "kinofleet/planners/search/ideal_plan.hpp"

namespace kinofleet {
namespace {

/// Cells past the end of the window at which a move that can run on may stop for now.
constexpr int kRunOnChoices = 8;

bool is_bas(const SpeedSolver& solver) {
  return dynamic_cast<const BinaryAccelerationSolver*>(&solver) != nullptr;
}

}  // namespace

Ssipp::Ssipp(std::unique_ptr<SpeedSolver> solver, SearchSettings settings, bool partial_expansion)
    : RobotSearch(
          {settings.heuristic_weight, settings.step_limit, settings.takes_shortcuts && is_bas(*solver)}),
      solver_(std::move(solver)),
      is_bas_(is_bas(*solver_)),
      partial_expansion_(partial_expansion),
      calls_per_sample_(solver_->is_slow() ? 1 : 256) {}

/// The robot's best route if it were alone, if it meets nobody on it.
std::optional<Route> Ssipp::free_route() {
  free_plan_.clear();
  extend_ideally(free_plan_, *world_, *itinerary_);
  if (free_plan_.empty() && itinerary_->least_first_move > 0) return std::nullopt;
  const Time cost = itinerary_->cost(*world_, free_plan_);
  const Kinematics& moves = world_->moves_from(itinerary_->start);
  // Rough tables are rounded, and a weighted search would not find the very best either.
  const Time rounding = is_weighted() ? moves.cruise_time() / 4 : 0;
  if (cost > itinerary_->least_cost + rounding || cost >= bound_) return std::nullopt;
  bool is_free = true;
  int known_free = itinerary_->has_safe_start ? itinerary_->least_first_move - moves.braking_cells() - 2 : 0;
  for_each_stay(*world_, itinerary_->start, free_plan_, [&](Cell cell, Interval stay) {
    is_free = is_free && (known_free-- > 0 || safe_->lasting_until(cell, stay.end)->begin <= stay.begin);
  });
  return is_free ? std::optional(Route{free_plan_, cost}) : std::nullopt;
}

std::optional<Route> Ssipp::search() {
  // Noise is there to give other routes.
  const bool may_be_free = takes_shortcuts() && cost_of_waiting_ == 0 && !has_noise();
  std::optional<Route> route = may_be_free ? free_route() : std::nullopt;
  return route ? std::move(route) : search_states();
}

[[gnu::flatten]] std::optional<Route> Ssipp::search_states() {
  nodes_.clear();
  profiles_.clear();
  by_pose_.reset(world_->grid());
  reset_open_list(open_);
  current_key_ = kForever;
  const Node root{.pose = itinerary_->start.pose,
                  .time = itinerary_->start.since,
                  .safe = start_interval_,
                  .scanned = itinerary_->has_safe_start ? std::max(0, itinerary_->least_first_move - 2) : 0,
                  .carry = itinerary_->start.since};
  if (is_under_way(root)) {
    nodes_.push_back(root);
    open_.push({root.time, root.time, 0, Step::Kind::scan});
  } else {
    arrive(root, itinerary_->time_to_go(0, root.pose));
  }
  while (const std::optional<Step> step = next_entry(open_)) take(*step);
  if (best_ == kNone) return std::nullopt;
  return route_of(plan_to(best_));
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

Time Ssipp::time_to_go_moving(int stage, Pose pose) const {
  if (stage < itinerary_->last_stage()) {
    const Leg& leg = itinerary_->legs[stage];
    return leg.table->moving_from(pose) + leg.afterwards;
  }
  return itinerary_->kinematics(*world_, stage).move_time(1);
}

Ray Ssipp::ray_of(const Node& node) const {
  return {itinerary_->kinematics(*world_, node.stage).from(node.pose),
          *safe_,
          node.pose.cell,
          world_->grid().step(node.pose.heading),
          Interval{node.time, node.safe->end},
          is_under_way(node) ? node.time : kForever / 2};
}

Time Ssipp::least_known_cost(Pose pose, int stage, const Interval* safe) {
  for (int id = by_pose_.first_at(pose); id != kNone; id = nodes_[id].same_pose) {
    // The newest node of a state is its cheapest, and comes first.
    if (nodes_[id].safe == safe && nodes_[id].stage == stage) return nodes_[id].time + nodes_[id].toll;
  }
  return kForever;
}

/// Returns kNone if there is no need to go on from this node.
int Ssipp::add_node(Node node, Time to_go) {
  int& first = by_pose_.first_at(node.pose);
  for (int id = first; id != kNone; id = nodes_[id].same_pose) {
    Node& duplicate = nodes_[id];
    if (duplicate.safe != node.safe || duplicate.stage != node.stage) continue;
    if (duplicate.time + duplicate.toll <= node.time + node.toll) return kNone;
    duplicate.superseded = true;
    break;
  }
  const auto id = static_cast<int>(nodes_.size());
  node.same_pose = std::exchange(first, id);
  node.carry = node.time;
  nodes_.push_back(node);

  return node.safe->end == kForever && consider_ending(id, node.stage, node.pose, node.time, node.toll, to_go)
             ? kNone
             : id;
}

void Ssipp::arrive(const Node& node, Time to_go) {
  const int id = add_node(node, to_go);
  if (id == kNone) return;
  const Time node_key = key(node.time + node.toll, to_go);
  if (node_key <= current_key_ || (waits_for_goal() && node.pose.cell == itinerary_->legs.back().goal.cell)) {
    expand(id);
  } else {
    offer({node_key, node.time, id, Step::Kind::expand});
  }
}

void Ssipp::expand(int id) {
  const Node node = nodes_[id];
  const Kinematics& kinematics = itinerary_->kinematics(*world_, node.stage);
  const bool at_goal =
      node.stage < itinerary_->last_stage() && itinerary_->legs[node.stage].goal.cell == node.pose.cell;
  for (const Heading heading : kHeadings) {
    const Pose pose{node.pose.cell, heading};
    const Time time = node.time + kinematics.turn_time(node.pose.heading, heading);
    if (time > node.safe->end) continue;
    if (heading == node.pose.heading) {
      offer({key(time + node.toll, time_to_go_moving(node.stage, pose)), time, id, Step::Kind::scan});
    } else {
      // Elsewhere a turn is only good for the move that follows it.
      const Time to_go =
          at_goal ? itinerary_->time_to_go(node.stage, pose) : time_to_go_moving(node.stage, pose);
      offer({at_goal && waits_for_goal() ? 0 : key(time + node.toll, to_go), time, id, Step::Kind::turn,
             heading});
    }
  }
  do_goal(id);
}

void Ssipp::do_goal(int id) {
  const Node& node = nodes_[id];
  const Goal* goal = itinerary_->goal_action_at(node.stage, node.pose.cell);
  if (goal == nullptr || node.time + goal->duration > node.safe->end) return;
  arrive({node.pose, node.stage + 1, node.time + goal->duration, node.safe, id, goal->kind, false, node.toll},
         itinerary_->time_to_go(node.stage + 1, node.pose));
}

void Ssipp::turn(int id, Heading heading) {
  const Node& node = nodes_[id];
  const Time end =
      node.time + itinerary_->kinematics(*world_, node.stage).turn_time(node.pose.heading, heading);
  const Pose pose{node.pose.cell, heading};
  const int child = add_node({pose, node.stage, end, node.safe, id, ActionKind::turn, false, node.toll},
                             itinerary_->time_to_go(node.stage, pose));
  if (child == kNone) return;
  do_goal(child);
  scan_ray(child);
}

/// The paper's getMoveIntervals. With partial expansion it goes only as far along the ray as looks promising.
void Ssipp::scan_ray(int id) {
  const Node node = nodes_[id];
  const Grid& grid = world_->grid();
  const Ray ray = ray_of(node);
  const Time stop_loss = ray.kinematics.stop_loss();

  const bool with_bas = uses_bas(node);
  const int least_cells = is_under_way(node) ? itinerary_->least_first_move : 1;

  Time carry = node.carry;
  const int reach = grid.free_ahead(node.pose.cell, node.pose.heading);
  for (int cells = node.scanned + 1; cells <= reach; ++cells) {
    const Pose pose{ray.from + cells * ray.step, node.pose.heading};
    if (!itinerary_->may_enter(grid, node.stage, pose.cell) && cells > (is_under_way(node) ? least_cells : 0))
      return;
    if (cells + 2 <= reach) safe_->expect(pose.cell + 2 * ray.step);
    const Time arrival =
        with_bas ? bas_.bound_arrival(ray, cells, carry) : solver_->bound_arrival(ray, cells, carry);
    if (arrival >= kForever) return;
    if (cells < least_cells) continue;
    if (!partial_expansion_) {
      move(id, cells, arrival);
      continue;
    }
    const Time cost = arrival + node.toll + world_->tolls().along(ray.from, pose);
    offer({key(cost, itinerary_->time_to_go_after_move(ray.kinematics, node.stage, pose, cells, arrival)),
           arrival, id, Step::Kind::move, kNorth, static_cast<std::uint16_t>(cells)});
    if (itinerary_->can_run_on(ray.kinematics, cells - kRunOnChoices,
                               arrival - kRunOnChoices * ray.kinematics.cruise_time()))
      return;
    const Time further = key(cost, std::max<Time>(0, time_to_go_moving(node.stage, pose) - stop_loss));
    if (further > current_key_) {
      nodes_[id].scanned = cells;
      nodes_[id].carry = carry;
      return offer({further, arrival, id, Step::Kind::scan});
    }
  }
}

/// The paper's createNodeByMove, for the end cell's safe intervals from `not_before` on, earliest first.
void Ssipp::move(int id, int cells, Time not_before) {
  Ray ray = ray_of(nodes_[id]);
  // The scan has looked at the cells before the braking zone.
  if (is_under_way(nodes_[id])) ray.clear_cells = std::max(0, cells - ray.kinematics.braking_cells() - 1);
  const int stage = nodes_[id].stage;
  const Pose pose{ray.from + cells * ray.step, nodes_[id].pose.heading};
  const Time toll = nodes_[id].toll + world_->tolls().along(ray.from, pose) + noise(pose.cell);
  const bool with_bas = uses_bas(nodes_[id]);
  const auto to_go = [&](Time arrival) {
    return itinerary_->time_to_go_after_move(ray.kinematics, stage, pose, cells, arrival);
  };
  const Interval last_cell = ray.kinematics.occupancy(cells, cells);
  const Time entering = last_cell.end - last_cell.begin;
  const bool may_defer =
      partial_expansion_ && !(waits_for_goal() && pose.cell == itinerary_->legs.back().goal.cell);

  for (const Interval* safe = ray.safe_until(cells, not_before); safe->begin < kForever; ++safe) {
    const Time earliest = std::max(not_before, safe->begin + entering);
    const Time least_key = key(earliest + toll, to_go(earliest));
    if (least_key >= best_key_) return;
    const Time too_late =
        std::min({safe->end + 1, least_known_cost(pose, stage, safe) - toll,
                  earliest + std::min(best_key_ - least_key, bound_ - earliest - toll - to_go(earliest))});
    if (earliest >= too_late) continue;
    if (may_defer && least_key > current_key_) {
      return offer({least_key, earliest, id, Step::Kind::move, kNorth, static_cast<std::uint16_t>(cells)});
    }
    std::optional<Move> found = call_solver(with_bas, ray, cells, {earliest, too_late});
    if (!found) continue;
    Node child{.pose = pose,
               .stage = stage,
               .time = found->arrival,
               .safe = safe,
               .parent = id,
               .toll = toll,
               .departure = found->departure};
    if (found->profile) {
      child.profile = static_cast<int>(profiles_.size());
      profiles_.push_back(std::move(found->profile));
    }
    arrive(child, to_go(child.time));
  }
}

std::optional<Move> Ssipp::call_solver(bool with_bas, const Ray& ray, int cells, Interval arrival) {
  if ((++solver_calls_ & (calls_per_sample_ - 1)) == 0)
    return time_solver(with_bas ? bas_ : *solver_, ray, cells, arrival);
  return with_bas ? bas_.solve(ray, cells, arrival) : solver_->solve(ray, cells, arrival);
}

[[gnu::noinline]] std::optional<Move> Ssipp::time_solver(SpeedSolver& solver, const Ray& ray, int cells,
                                                         Interval arrival) {
  check_deadline();  // With full expansion, one step may fit hundreds of curves.
  const Stopwatch stopwatch;
  const double clock_cost = stopwatch.seconds();
  std::optional<Move> move = solver.solve(ray, cells, arrival);
  const double seconds = std::max(0.0, stopwatch.seconds() - 2 * clock_cost);
  // A sample this long was interrupted, and does not stand for the other calls.
  solver_seconds_ += seconds > 2e-4 ? seconds : seconds * calls_per_sample_;
  return move;
}

Plan Ssipp::plan_to(int id) const {
  Plan plan;
  std::size_t depth = 0;
  for (int ancestor = id; ancestor != kNone; ancestor = nodes_[ancestor].parent) ++depth;
  plan.reserve(2 * depth);
  for (const Node* node = &nodes_[id]; node->parent != kNone; node = &nodes_[node->parent]) {
    const Node& parent = nodes_[node->parent];
    if (node->action == ActionKind::move) {
      plan.push_back({ActionKind::move, node->departure, node->time, node->pose,
                      node->profile == kNone ? nullptr : profiles_[node->profile]});
    } else if (node->action == ActionKind::turn) {
      const auto turn_begins = std::ssize(plan);
      append_turn(plan, parent.pose, node->pose.heading, parent.time, ray_of(parent).kinematics);
      std::reverse(plan.begin() + turn_begins, plan.end());
    } else {
      plan.push_back({node->action, parent.time, node->time, node->pose});
    }
  }
  std::ranges::reverse(plan);
  return plan;
}

}  // namespace kinofleet
