#include "kinofleet/planners/one_shot/lacam.hpp"

#include <algorithm>
#include <unordered_map>

#include <boost/container_hash/hash.hpp>

#include "kinofleet/sim/system/memory.hpp"

namespace kinofleet {
namespace {

/// Bytes that a state takes besides those for its robots.
constexpr std::size_t kStateOverhead = 200;

/// One in this many returns to a known state goes back to the start, which gets the search out of corners
/// that would take it long to exhaust.
constexpr int kRestartOdds = 1000;

class Lacam {
 public:
  explicit Lacam(const Episode& episode)
      : episode_(episode), stepper_(episode), random_(episode.seed, Stream::planner) {
    for (const RobotState& robot : episode.robots) goals_.push_back(robot.goals.back().cell);
  }

  Way run(const Placement& starts, std::int64_t effort) {
    const std::size_t most_states = usable_memory() / 4 / (kStateOverhead + 2 * sizeof(int) * starts.size());
    std::vector<State*> stack = {add(starts, nullptr)};
    State* const root = stack[0];
    for (; !stack.empty(); effort -= std::ssize(starts)) {
      State& state = *stack.back();
      if (*state.cells == goals_) return {Way::Verdict::found, shifts_to(state)};
      if (effort < 0 || states_.size() > most_states) return {Way::Verdict::none_found};
      episode_.deadline.check();
      const std::vector<int> order = priority_order(state);
      if (!next_constraints(state, order)) {
        stack.pop_back();
      } else if (const std::optional<Placement> next = stepper_.step(*state.cells, order, constraints_)) {
        const auto known = states_.find(*next);
        State* const successor = known == states_.end()             ? add(*next, &state)
                                 : random_.below(kRestartOdds) == 0 ? root
                                                                    : &known->second;
        if (successor != &state) stack.push_back(successor);
      }
    }
    return {Way::Verdict::none_exists};
  }

 private:
  struct State {
    const Placement* cells = nullptr;
    const State* parent = nullptr;
    std::vector<int> steps_astray;  ///< By robot: since it was last on its goal.
    std::size_t fixed_robots =
        0;                     ///< How many robots, from the top of the order, have their step prescribed.
    std::uint64_t choice = 0;  ///< Which steps those take next, as a number with a digit for each.
  };

  State* add(const Placement& cells, const State* parent) {
    auto& [key, state] = *states_.try_emplace(cells).first;
    state = {&key, parent, std::vector<int>(cells.size())};
    for (std::size_t robot = 0; parent != nullptr && robot < cells.size(); ++robot)
      state.steps_astray[robot] = cells[robot] == goals_[robot] ? 0 : parent->steps_astray[robot] + 1;
    return &state;
  }

  [[nodiscard]] std::vector<int> priority_order(const State& state) const {
    std::vector<int> order = stepper_.farthest_first();
    std::ranges::stable_sort(order, std::greater(), [&](int robot) { return state.steps_astray[robot]; });
    return order;
  }

  /// The paper's tree of constraints, breadth first: none, then each step of the first robot, each pair of
  /// steps of the first two, and so on. False once all have been tried.
  bool next_constraints(State& state, std::span<const int> order) {
    for (; state.fixed_robots <= order.size(); ++state.fixed_robots, state.choice = 0) {
      constraints_.clear();
      std::uint64_t digits = state.choice++;
      for (const int robot : order.first(state.fixed_robots)) {
        const Choices choices = stepper_.choices_at((*state.cells)[robot]);
        constraints_.push_back({robot, choices[digits % choices.size()]});
        digits /= choices.size();
      }
      if (digits == 0) return true;
    }
    return false;
  }

  /// Within a step, a robot moves after the one whose cell it takes.
  [[nodiscard]] std::vector<Shift> shifts_to(const State& last) const {
    std::vector<Shift> shifts;  // In reverse, at first.
    std::vector<int> arriving(episode_.world.grid().size(), -1);
    for (const State* state = &last; state->parent != nullptr; state = state->parent) {
      const Placement& from = *state->parent->cells;
      const Placement& to = *state->cells;
      for (int robot = 0; robot < std::ssize(to); ++robot) arriving[to[robot]] = robot;
      std::vector<int> followed(to.size(), -1);
      for (int robot = 0; robot < std::ssize(to); ++robot) {
        if (arriving[from[robot]] >= 0) followed[arriving[from[robot]]] = robot;
      }
      for (int tail = 0; tail < std::ssize(to); ++tail) {
        if (arriving[from[tail]] >= 0) continue;
        for (int robot = tail; robot >= 0; robot = followed[robot]) shifts.push_back({robot, to[robot]});
      }
      for (const Cell cell : to) arriving[cell] = -1;
    }
    std::ranges::reverse(shifts);
    return shifts;
  }

  const Episode& episode_;
  JointStep stepper_;
  Random random_;
  Placement goals_;
  std::unordered_map<Placement, State, boost::hash<Placement>> states_;
  std::vector<Shift> constraints_;
};

}  // namespace

Way search_joint_states(const Episode& episode, const Placement& starts, std::int64_t effort) {
  return Lacam(episode).run(starts, effort);
}

}  // namespace kinofleet
