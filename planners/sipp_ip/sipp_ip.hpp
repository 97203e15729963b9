#pragma once

#include <functional>

#include "kinofleet/planners/search/open_list.hpp"
#include "kinofleet/planners/search/pose_index.hpp"
#include "kinofleet/planners/search/robot_search.hpp"
#include "kinofleet/planners/sipp_ip/primitives.hpp"

namespace kinofleet {

/// SIPP with interval projection, windowed and with goal lists like SSIPP. A robot in motion cannot wait, so
/// a node holds all the times at which its state can be reached. See Ali and Yakovlev, "Safe Interval Path
/// Planning with Kinodynamic Constraints".
class SippIp final : public RobotSearch {
 public:
  using PrimitiveSource = std::function<std::vector<Primitive>(const Kinematics&, int longest_move)>;

  [[nodiscard]] std::unique_ptr<RobotSearch> copy() const override { return std::make_unique<SippIp>(*this); }

  SippIp(PrimitiveSource source, SearchSettings settings)
      : RobotSearch(settings), source_(std::move(source)) {}

 private:
  /// Both ends included.
  struct Times {
    Time first;
    Time last;
  };
  struct Node {
    Pose pose;
    int stage = 0;
    Times times;
    int parent = kNone;
    ActionKind action = ActionKind::move;
    bool moving = false;
    bool superseded = false;
    int same_pose = kNone;
  };
  struct Entry {
    Time key;
    int node;
  };

  std::optional<Route> search() override;
  void add(Node node);
  void expand_at_rest(int id);
  void project(int id, const Primitive& primitive);
  void drive_through_zones(int id);
  void narrow(std::vector<Times>& starts, Cell cell, Interval needed);
  void arrive(int id, Cell cell, Time duration, bool is_moving);
  [[nodiscard]] Time time_to_go(const Node& node) const;
  [[nodiscard]] Plan plan_to(int id) const;

  PrimitiveSource source_;
  const World* primitives_world_ = nullptr;
  std::vector<std::array<std::vector<Primitive>, 2>> primitives_;  ///< By model: unloaded, then loaded.
  std::vector<Node> nodes_;
  PoseIndex by_pose_;
  OpenList<Entry> open_;
  std::vector<Times> starts_;
  std::vector<Times> narrowed_;
  std::vector<Times> shared_starts_;
};

}  // namespace kinofleet
