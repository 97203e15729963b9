#pragma once

#include <memory>

#include "kinofleet/planners/search/pose_index.hpp"
#include "kinofleet/planners/search/robot_search.hpp"
#include "kinofleet/planners/speed/bas.hpp"

namespace kinofleet {

/// Stationary Safe Interval Path Planning, windowed and with goal lists: A* over the states in which the
/// robot is at rest. See Yan and Li, "Multi-Agent Motion Planning for Differential Drive Robots Through
/// Stationary State Search", Algorithms 1 to 3. Its buffers are kept, so a warm search allocates only its
/// result.
class Ssipp final : public RobotSearch {
 public:
  Ssipp(std::unique_ptr<SpeedSolver> solver, SearchSettings settings, bool partial_expansion = true);

  [[nodiscard]] std::unique_ptr<RobotSearch> copy() const override { return std::make_unique<Ssipp>(*this); }

  /// For a quick solver it is estimated from a sample of the calls, as the clock would cost more than they
  /// do.
  [[nodiscard]] double speed_solver_seconds() const override { return solver_seconds_; }

 private:
  struct Node {
    Pose pose;
    int stage = 0;
    Time time = 0;                   ///< The paper's lb, which is also g.
    const Interval* safe = nullptr;  ///< Its end is the paper's ub.
    int parent = kNone;
    ActionKind action = ActionKind::move;  ///< What led here. The root counts as a move.
    bool superseded = false;               ///< The same state has since been reached at less cost.
    Time toll = 0;                         ///< Paid on the way here.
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

  std::optional<Route> search() override;
  std::optional<Route> free_route();
  std::optional<Route> search_states();
  void take(const Step& step);
  void offer(const Step& step);

  int add_node(Node node, Time to_go);
  Time least_known_cost(Pose pose, int stage, const Interval* safe);
  void arrive(const Node& node, Time to_go);
  void expand(int id);
  void do_goal(int id);
  void turn(int id, Heading heading);
  void scan_ray(int id);
  void move(int id, int cells, Time not_before);
  std::optional<Move> call_solver(bool with_bas, const Ray& ray, int cells, Interval arrival);
  std::optional<Move> time_solver(SpeedSolver& solver, const Ray& ray, int cells, Interval arrival);

  [[nodiscard]] bool is_under_way(const Node& node) const {
    return node.parent == kNone && itinerary_->least_first_move > 0;
  }

  /// A move that has begun keeps its profile.
  [[nodiscard]] bool uses_bas(const Node& node) const { return is_bas_ || is_under_way(node); }

  [[nodiscard]] Ray ray_of(const Node& node) const;
  [[nodiscard]] Time time_to_go_moving(int stage, Pose pose) const;
  [[nodiscard]] Plan plan_to(int id) const;

  Owned<SpeedSolver> solver_;
  BinaryAccelerationSolver bas_;
  bool is_bas_;  ///< Whether `bas_` can stand in for `solver_`, which spares the virtual calls.
  bool partial_expansion_;
  Plan free_plan_;
  std::vector<Node> nodes_;
  std::vector<std::shared_ptr<const SpeedProfile>> profiles_;
  PoseIndex by_pose_;
  OpenList<Step> open_;
  Time current_key_ = 0;
  std::uint32_t solver_calls_ = 0;
  std::uint32_t calls_per_sample_;  ///< A power of two.
  double solver_seconds_ = 0;
};

}  // namespace kinofleet
