#include "kinofleet/sim/rescue/way_search.hpp"

#include <algorithm>
#include <queue>
#include <unordered_map>

#include "kinofleet/sim/rescue/board.hpp"

namespace kinofleet {
namespace {

/// Steps spent on looking for a cheaper way once there is one.
constexpr std::int64_t kPolishingSteps = 20'000;

/// Each round of the search lets this many times as many pieces move freely.
constexpr std::size_t kWidening = 4;

/// One round of the search.
class JointSearch {
 public:
  /// The pieces of `group` may make any move. Others move only when they are in the hero's way.
  JointSearch(const Puzzle& puzzle, std::span<const int> group)
      : puzzle_(puzzle), group_(group), board_(puzzle) {}

  /// `none_exists` here means: not with this group.
  Way run(std::int64_t effort) {
    offer(-1, 0);
    while (!open_.empty() && board_.steps() < std::min(effort, polished_at_)) {
      const auto [key, node] = open_.top();
      open_.pop();
      if (key >= 2 * best_cost_) break;
      go_to(node);
      if (board_.cost() <= least_costs_[board_.hash()]) expand(node);
    }
    if (best_.verdict != Way::Verdict::found && open_.empty()) return {Way::Verdict::none_exists};
    return best_;
  }

 private:
  /// A state, as the shifts `shifts_[first, end)` that lead there from its parent.
  struct Node {
    int parent;
    std::uint32_t first;
    std::uint32_t end;
  };
  using Entry = std::pair<int, int>;  ///< A key and a node.

  void go_to(int node) {
    ancestors_.clear();
    for (; node >= 0; node = nodes_[node].parent) ancestors_.push_back(node);
    board_.take_back_to(0);
    for (; !ancestors_.empty(); ancestors_.pop_back()) {
      const Node& next = nodes_[ancestors_.back()];
      for (auto index = next.first; index < next.end; ++index)
        board_.shift(shifts_[index].robot, shifts_[index].to);
    }
  }

  /// Makes the board's state a child of `parent`, whose history has `depth` shifts, and goes back to that.
  void offer(int parent, std::size_t depth) {
    const int cost = board_.cost();
    const auto [known, is_new] = least_costs_.try_emplace(board_.hash(), cost);
    if (board_.remaining() == 0 && cost < best_cost_) {
      best_ = {Way::Verdict::found, board_.history()};
      best_cost_ = cost;
      polished_at_ = std::min(polished_at_, board_.steps() + kPolishingSteps);
    } else if (is_new || cost < known->second) {
      known->second = cost;
      const auto first = static_cast<std::uint32_t>(shifts_.size());
      std::ranges::copy(std::span(board_.history()).subspan(depth), std::back_inserter(shifts_));
      open_.emplace(2 * cost + 3 * board_.remaining(), nodes_.size());
      nodes_.push_back({parent, first, static_cast<std::uint32_t>(shifts_.size())});
    }
    board_.take_back_to(depth);
  }

  void expand(int node) {
    const std::size_t depth = board_.history().size();
    const auto try_each_way = [&](int piece) {
      const Cell from = board_.cell_of(piece);
      for (const Heading way : kHeadings) {
        const Cell next = puzzle_.grid.next(from, way);
        if (!board_.may_go(piece, from, way)) continue;
        if (piece == puzzle_.hero && puzzle_.distances[next] == kNoWayThere) continue;
        if (board_.piece_at(next) != Board::kEmpty && !(piece == puzzle_.hero && board_.vacate(next)))
          continue;
        board_.shift(piece, next);
        offer(node, depth);
      }
    };
    try_each_way(puzzle_.hero);
    for (const int piece : group_) try_each_way(piece);
    clear_route_and_drive();
    offer(node, depth);
  }

  /// Many shifts in one, without which a long lane with a few robots in it would take millions of states.
  void clear_route_and_drive() {
    const std::vector<Cell> route = board_.hero_route();
    for (const Cell cell : route) {
      if (board_.piece_at(cell) != Board::kEmpty && !board_.vacate(cell, route)) break;
    }
    for (const Cell cell : route) {
      if (board_.piece_at(cell) != Board::kEmpty) break;
      board_.shift(puzzle_.hero, cell);
    }
  }

  const Puzzle& puzzle_;
  std::span<const int> group_;
  Board board_;
  std::vector<Node> nodes_;
  std::vector<Shift> shifts_;
  std::vector<int> ancestors_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open_;
  std::unordered_map<std::uint64_t, int> least_costs_;  ///< By the hash of a state.
  Way best_;
  int best_cost_ = 1 << 29;
  std::int64_t polished_at_ = std::numeric_limits<std::int64_t>::max();
};

/// The pieces that could ever meet the hero, nearest first.
std::vector<int> neighbours_of_hero(const Puzzle& puzzle) {
  const std::vector<int> distances = distances_to(puzzle.grid, puzzle.pieces[puzzle.hero].cell, {});
  const auto distance = [&](int piece) { return distances[puzzle.pieces[piece].cell]; };
  std::vector<int> pieces;
  for (int piece = 0; piece < std::ssize(puzzle.pieces); ++piece) {
    if (piece != puzzle.hero && distance(piece) != kNoWayThere) pieces.push_back(piece);
  }
  std::ranges::stable_sort(pieces, {}, distance);
  return pieces;
}

}  // namespace

Way find_way(const Puzzle& puzzle, std::int64_t effort) {
  if (puzzle.distances[puzzle.pieces[puzzle.hero].cell] == kNoWayThere) return {Way::Verdict::none_exists};
  Way way = JointSearch(puzzle, {}).run(effort);
  if (way.verdict == Way::Verdict::found) return way;
  const std::vector<int> others = neighbours_of_hero(puzzle);
  for (std::size_t size = 0; size < others.size() && way.verdict != Way::Verdict::found;) {
    size = std::min(others.size(), kWidening * std::max<std::size_t>(size, 1));
    way = JointSearch(puzzle, std::span(others).first(size)).run(effort);
  }
  return way;
}

std::vector<int> pieces_in_the_way(const Puzzle& puzzle) {
  if (puzzle.distances[puzzle.pieces[puzzle.hero].cell] == kNoWayThere) return {};
  const Board board(puzzle);
  std::vector<int> pieces;
  for (const Cell cell : board.hero_route()) {
    if (board.piece_at(cell) != Board::kEmpty) pieces.push_back(board.piece_at(cell));
  }
  return pieces;
}

}  // namespace kinofleet
