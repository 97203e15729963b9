#pragma once

#include <memory>

#include "kinofleet/planners/search/open_list.hpp"
#include "kinofleet/planners/search/robot_search.hpp"
#include "kinofleet/planners/speed/speed_solver.hpp"

namespace kinofleet {

/// Stationary Safe Interval Path Planning, windowed and with goal lists: A* over the states in which the
/// robot is at rest. See Yan and Li, "Multi-Agent Motion Planning for Differential Drive Robots Through
/// Stationary State Search", Algorithms 1 to 3. Its buffers are kept, so a warm search allocates only its
/// result.
class Ssipp final : public RobotSearch {
 public:
  Ssipp(std::unique_ptr<SpeedSolver> solver, SearchSettings settings, bool partial_expansion = true);

  std::optional<Route> find(const World& world, const Itinerary& itinerary, SafeIntervals& safe) override;

 private:
  static constexpr int kNone = -1;

  struct Node {
    Pose pose;
    int stage = 0;
    Time time = 0;                   ///< The paper's lb, which is also g.
    const Interval* safe = nullptr;  ///< Its end is the paper's ub.
    int parent = kNone;
    ActionKind action = ActionKind::move;  ///< What led here. The root counts as a move.
    bool superseded = false;               ///< The same state has since been reached earlier.
    Time departure = 0;                    ///< Of that move.
    int profile = kNone;                   ///< Of that move, in `profiles_`.
    int same_pose = kNone;                 ///< The next node to compare with in duplicate detection.
    int scanned = 0;                       ///< How many cells of its ray have been looked at.
    Time carry = 0;                        ///< The speed solver's, for that ray.
  };

  /// Partial expansion: a node's children wait in the open list as steps, each with a lower bound on its f,
  /// and the work of making them is done only if the search gets that far.
  struct Step {
    enum class Kind : std::uint8_t { expand, turn, scan, move };

    Time key;
    Time time;  ///< A lower bound on the child's.
    int node;
    Kind kind;
    Heading heading = kNorth;  ///< Of a turn.
    std::uint16_t cells = 0;   ///< Of a move.
  };

  struct PoseSlot {
    std::uint32_t search = 0;
    int node = kNone;
  };

  void start_search();
  void take(const Step& step);
  void offer(const Step& step);

  int add_node(Node node);
  int& first_at(Pose pose);
  bool is_dominated(Pose pose, int stage, const Interval* safe, Time time);
  void arrive(const Node& node);
  void expand(int id);
  void do_goal(int id);
  void turn(int id, Heading heading);
  void scan_ray(int id);
  void move(int id, int cells, Time not_before);

  [[nodiscard]] Ray ray_of(const Node& node) const;
  [[nodiscard]] Time time_to_go_moving(int stage, Pose pose) const;
  [[nodiscard]] Time key(Time time, Time to_go) const;
  [[nodiscard]] Route route_to(int id) const;

  std::unique_ptr<SpeedSolver> solver_;
  SearchSettings settings_;
  Time extra_weight_;  ///< The heuristic weight less 1, in 256ths.
  bool partial_expansion_;

  const World* world_ = nullptr;
  const Itinerary* itinerary_ = nullptr;
  SafeIntervals* safe_ = nullptr;
  std::vector<Node> nodes_;
  std::vector<std::shared_ptr<const SpeedProfile>> profiles_;
  std::vector<PoseSlot> by_pose_;
  std::uint32_t search_ = 0;
  OpenList<Step> open_;
  Time current_key_ = 0;
  int best_ = kNone;  ///< The paper's n*: the best node so far at which the plan may end.
  Time best_key_ = kForever;
};

}  // namespace kinofleet
