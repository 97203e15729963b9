#include "kinofleet/planners/coordination/pbs.hpp"

#include <set>

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/depth_first_search.hpp>
#include <boost/graph/reverse_graph.hpp>
#include <boost/graph/topological_sort.hpp>

#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {
namespace {

/// Dead ends before the first restart. Each restart allows this many more.
constexpr int kDeadEndsPerRestart = 4;

/// An edge leads from a robot to one that gives way to it.
using Priorities = boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS>;

/// The robots that `robot` leads to, itself included, each after all that it leads to.
template <typename Graph>
std::vector<int> reachable(const Graph& graph, int robot) {
  std::vector<int> found;
  std::vector<boost::default_color_type> colours(boost::num_vertices(graph));
  boost::depth_first_visit(graph, robot, boost::topo_sort_visitor(std::back_inserter(found)), colours.data());
  return found;
}

/// One attempt. It keeps a single set of routes, and changes it on the way down and back on the way up.
class PriorityTree {
 public:
  PriorityTree(Traffic& traffic, RobotSearch& search, const Urgency& urgency, std::uint64_t attempt)
      : traffic_(traffic),
        search_(search),
        urgency_(urgency),
        priorities_(traffic.robot_count()),
        conflicts_(traffic.robot_count()),
        stale_(traffic.robot_count(), 1),
        attempt_(attempt),
        random_(traffic.episode().seed, Stream::planner, traffic.episode().now + attempt) {}

  /// `traffic` holds the root's routes. Returns whether it then holds a solution.
  bool search() {
    std::vector<Node> path;
    std::uint64_t dead_ends = 0;
    while (const std::optional<Conflict> conflict = next_conflict()) {
      path.push_back(branch(*conflict));
      if (path.back().untried.empty()) {
        boxed_in_.insert({conflict->robot, conflict->other});
        if (++dead_ends > kDeadEndsPerRestart * (attempt_ + 1)) return false;
      }
      while (path.back().untried.empty()) {
        path.pop_back();
        if (path.empty()) return false;
        leave(path.back().taken);
      }
      Node& node = path.back();
      node.taken = std::move(node.untried.back());
      node.untried.pop_back();
      enter(node.taken);
    }
    return true;
  }

  /// The robots of conflicts in which neither could give way.
  [[nodiscard]] const std::set<int>& boxed_in() const { return boxed_in_; }

 private:
  struct Conflict {
    int robot = 0;
    int other = -1;
    Time time = kForever;
  };
  struct Child {
    int high = 0;
    int low = 0;
    double added_cost = 0;
    std::vector<std::pair<int, Route>> routes = {};  ///< The new ones; while it is entered, the old ones.
  };
  struct Node {
    std::vector<Child> untried;  ///< The cheapest last.
    Child taken = {};
  };

  Node branch(const Conflict& conflict) {
    Node node;
    for (Child child : {Child{conflict.robot, conflict.other}, Child{conflict.other, conflict.robot}}) {
      const bool feasible = replan_below(child);
      leave(child);
      if (feasible) node.untried.push_back(std::move(child));
    }
    std::ranges::stable_sort(node.untried, std::greater(), &Child::added_cost);
    return node;
  }

  /// Enters the child, replanning each robot below `low` that now meets one above it.
  bool replan_below(Child& child) {
    boost::add_edge(child.high, child.low, priorities_);
    std::vector<int> below = reachable(priorities_, child.low);
    std::ranges::reverse(below);
    for (const int robot : below) {
      std::vector<int> met;
      traffic_.for_each_conflict(robot, traffic_.route(robot).plan,
                                 [&](int other, Time) { met.push_back(other); });
      if (met.empty()) continue;
      ignored_.assign(traffic_.robot_count(), 1);
      for (const int above : reachable(boost::make_reverse_graph(priorities_), robot)) ignored_[above] = 0;
      if (std::ranges::all_of(met, [&](int other) { return ignored_[other] != 0; })) continue;
      std::optional<Route> route = traffic_.search(robot, search_, ignored_);
      if (!route) return false;
      child.added_cost += urgency_.weight(robot) * to_seconds(route->cost - traffic_.route(robot).cost);
      child.routes.emplace_back(robot, traffic_.set_route(robot, std::move(*route)));
    }
    return true;
  }

  void swap_routes(Child& child) {
    for (auto& [robot, route] : child.routes) {
      route = traffic_.set_route(robot, std::move(route));
      stale_[robot] = 1;
    }
  }

  void enter(Child& child) {
    boost::add_edge(child.high, child.low, priorities_);
    swap_routes(child);
  }

  void leave(Child& child) {
    boost::remove_edge(child.high, child.low, priorities_);
    swap_routes(child);
  }

  /// A random one, which gave cheaper solutions than the earliest. Only changed routes are looked at again.
  std::optional<Conflict> next_conflict() {
    traffic_.episode().deadline.check();
    std::vector<Conflict> found;
    for (int robot = 0; robot < traffic_.robot_count(); ++robot) {
      Conflict& first = conflicts_[robot];
      if (stale_[robot] != 0 || (first.other >= 0 && stale_[first.other] != 0)) {
        first = {robot};
        traffic_.for_each_conflict(robot, traffic_.route(robot).plan, [&](int other, Time time) {
          if (time < first.time) first = {robot, other, time};
        });
      }
      if (first.other >= 0) found.push_back(first);
    }
    stale_.assign(stale_.size(), 0);
    if (found.empty()) return std::nullopt;
    return random_.pick(found);
  }

  Traffic& traffic_;
  RobotSearch& search_;
  const Urgency& urgency_;
  Priorities priorities_;
  std::vector<Conflict> conflicts_;  ///< By robot: its first.
  std::vector<char> stale_;
  std::vector<char> ignored_;
  std::set<int> boxed_in_;
  std::uint64_t attempt_;
  Random random_;
};

}  // namespace

Outcome PriorityBasedSearch::coordinate(Traffic& traffic, RobotSearch& search) {
  urgency_.update(traffic);
  const std::vector<char> everyone(traffic.robot_count(), 1);
  std::vector<int> times_boxed_in(traffic.robot_count());
  for (std::int64_t attempt = 0; attempt <= restarts_; ++attempt) {
    for (int robot = 0; robot < traffic.robot_count(); ++robot) {
      std::optional<Route> alone = traffic.search(robot, search, everyone);
      traffic.set_route(robot, alone ? std::move(*alone) : traffic.previous_route(robot));
    }
    PriorityTree tree(traffic, search, urgency_, attempt);
    if (tree.search()) return {Outcome::Status::planned, traffic.plans()};
    if (fallback_) continue;  // Which needs the previous plans to stay possible.
    // Two robots that start close together may each run the other over, whichever has priority.
    for (const int robot : tree.boxed_in()) {
      traffic.protect_start(
          robot, traffic.itinerary(robot).escape_time(traffic.episode().world, ++times_boxed_in[robot]));
    }
  }
  if (!fallback_) return Outcome::failure("PBS found no order of priorities that avoids all collisions");
  Outcome outcome = fallback_->coordinate(traffic, search);
  outcome.status = Outcome::Status::partial;
  return outcome;
}

}  // namespace kinofleet
