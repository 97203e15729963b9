#include "tight_floors.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {
namespace {

constexpr int kTightSide = 8;

/// Free cells are numbered from 0: first the robots' starts, then the station and the shelves, if any.
struct Sketch {
  std::vector<int> cells;
  std::vector<std::vector<int>> neighbours;
  int robots = 0;
  int shelves = 0;

  [[nodiscard]] int station() const { return robots; }
  [[nodiscard]] bool is_storage(int cell) const { return cell > station() && cell <= station() + shelves; }
};

bool touch(int a, int b) {
  return std::abs(a % kTightSide - b % kTightSide) + std::abs(a / kTightSide - b / kTightSide) == 1;
}

/// Grown a cell at a time, mostly into lanes and dead ends.
Sketch draw_sketch(Random& random, int size, int robots, int shelves) {
  Sketch sketch{{random.below(kTightSide * kTightSide)}, {}, robots, shelves};
  const double openness = random.between(0, 0.5);
  while (std::ssize(sketch.cells) < size) {
    const int cell = random.below(kTightSide * kTightSide);
    const auto touched = std::ranges::count_if(sketch.cells, [&](int other) { return touch(cell, other); });
    if (std::ranges::count(sketch.cells, cell) > 0 || touched == 0) continue;
    if (touched == 1 || random.between(0, 1) < openness) sketch.cells.push_back(cell);
  }
  random.shuffle(sketch.cells);
  sketch.neighbours.resize(size);
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b < size; ++b) {
      if (touch(sketch.cells[a], sketch.cells[b])) sketch.neighbours[a].push_back(b);
    }
  }
  return sketch;
}

/// Visits every state that moves, lifts and drops can lead to.
class WorkabilityProof {
 public:
  explicit WorkabilityProof(const Sketch& sketch) : sketch_(sketch) {}

  bool holds() {
    seeds_ = {{{}, {0, 1, 2, 3}}};
    while (!seeds_.empty()) {
      const auto [loads, places] = seeds_.back();
      seeds_.pop_back();
      if (!all_goals_in_reach(loads, places)) return false;
    }
    return true;
  }

 private:
  using ByRobot = std::array<int, 4>;  ///< A load is the cell of the shelf, or 0 for none.

  /// By moves alone. True if these states have been looked at before.
  bool all_goals_in_reach(const ByRobot& loads, const ByRobot& first) {
    std::vector<bool>& seen = seen_.try_emplace(loads, 1 << 20).first->second;
    std::vector<ByRobot> open;
    const auto reach = [&](const ByRobot& places) {
      const int index = places[0] | places[1] << 5 | places[2] << 10 | places[3] << 15;
      if (!seen[index]) open.push_back(places);
      seen[index] = true;
    };
    reach(first);
    if (open.empty()) return true;
    ByRobot visited{};
    while (!open.empty()) {
      const ByRobot places = open.back();
      open.pop_back();
      for (int robot = 0; robot < sketch_.robots; ++robot) {
        visited[robot] |= 1 << places[robot];
        lift_or_drop(loads, places, robot);
        for (const int next : sketch_.neighbours[places[robot]]) {
          if (std::count(places.begin(), places.begin() + sketch_.robots, next) > 0) continue;
          if (loads[robot] != 0 && sketch_.is_storage(next) && next != loads[robot]) continue;
          ByRobot moved = places;
          moved[robot] = next;
          reach(moved);
        }
      }
    }
    for (int robot = 0; robot < sketch_.robots; ++robot) {
      const int goals =
          loads[robot] == 0 ? (1 << sketch_.cells.size()) - 1 : 1 << loads[robot] | 1 << sketch_.station();
      if ((visited[robot] & goals) != goals) return false;
    }
    return true;
  }

  void lift_or_drop(ByRobot loads, const ByRobot& places, int robot) {
    const int cell = places[robot];
    if (!sketch_.is_storage(cell) || (loads[robot] == 0 && std::ranges::count(loads, cell) > 0)) return;
    loads[robot] = loads[robot] == 0 ? cell : 0;
    seeds_.emplace_back(loads, places);
  }

  const Sketch& sketch_;
  std::vector<std::pair<ByRobot, ByRobot>> seeds_;
  std::map<ByRobot, std::vector<bool>> seen_;
};

}  // namespace

TightFloor::TightFloor(std::uint64_t seed, bool with_shelves) {
  Random random(seed, Stream::starts);
  robots = 2 + random.below(3);
  const int shelves = with_shelves ? 1 + random.below(3) : 0;
  Sketch sketch;
  do {
    sketch = draw_sketch(random, 9 + random.below(14), robots, shelves);
  } while (!WorkabilityProof(sketch).holds());

  free_cells = sketch.cells;
  for (int row = 0; row < kTightSide; ++row) layout += std::string(kTightSide, '@') + "\n";
  for (int index = 0; const int cell : sketch.cells) {
    const bool is_station = with_shelves && index == sketch.station();
    layout[cell + cell / kTightSide] = index < robots             ? 'R'
                                       : is_station               ? 'P'
                                       : sketch.is_storage(index) ? 'S'
                                                                  : '.';
    ++index;
  }
}

}  // namespace kinofleet
