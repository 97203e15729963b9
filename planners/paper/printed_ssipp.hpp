#pragma once

#include <queue>

#include "kinofleet/planners/search/pose_index.hpp"
#include "kinofleet/planners/search/robot_search.hpp"
#include "kinofleet/planners/speed/speed_solver.hpp"

namespace kinofleet {

/// SSIPP as Algorithms 1 to 3 of the MASS paper print it, to measure our own against. Its open list is
/// ordered by f_win, turns and moves alternate, and nothing begins after the window.
class PrintedSsipp final : public RobotSearch {
 public:
  /// If it `chains_moves`, a move may follow a move, which is the first of our departures.
  PrintedSsipp(std::unique_ptr<SpeedSolver> solver, SearchSettings settings, bool partial_expansion,
               bool chains_moves)
      : RobotSearch(settings),
        solver_(std::move(solver)),
        partial_expansion_(partial_expansion),
        chains_moves_(chains_moves) {}

  [[nodiscard]] std::unique_ptr<RobotSearch> copy() const override {
    return std::make_unique<PrintedSsipp>(*this);
  }

 private:
  struct Node {
    Action action;  ///< What led here; it ends at the node's pose and time.
    int stage = 0;
    const Interval* safe = nullptr;
    int parent = kNone;
    int same_pose = kNone;  ///< The next node to compare with in duplicate detection.
    bool superseded = false;
  };

  /// A node to expand or, with partial expansion, a move from it that has no speed profile yet.
  struct Entry {
    Time key = 0;
    Time time = 0;  ///< Of the node, or a lower bound on the move's arrival.
    int node = 0;
    int cells = 0;
    const Interval* safe = nullptr;  ///< Where the move is to end.

    bool operator<(const Entry& other) const {
      return std::tie(key, time, node, cells) > std::tie(other.key, other.time, other.node, other.cells);
    }
  };

  std::optional<Route> search() override;
  [[nodiscard]] Time f_win(int stage, Pose pose, Time time) const;
  [[nodiscard]] Ray ray_of(const Node& node) const;
  void add(Node node);
  void expand(int id);
  void expand_moves(int id);
  void make_move(const Entry& entry);
  [[nodiscard]] Plan plan_to(int id) const;

  Owned<SpeedSolver> solver_;
  bool partial_expansion_;
  bool chains_moves_;
  std::vector<Node> nodes_;
  PoseIndex by_pose_;
  std::priority_queue<Entry> open_;
};

}  // namespace kinofleet
