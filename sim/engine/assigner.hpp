#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <stdexcept>
#include <vector>

#include "kinofleet/sim/model/world.hpp"

namespace kinofleet {

/// Goals that one robot visits in order.
struct Task {
  std::vector<Goal> goals;
  Time release = 0;  ///< No robot hears of it earlier.
};

/// Robots that need a task, and the open tasks that they could take.
struct Offer {
  std::vector<int> robots;         ///< Their numbers, the one that is free soonest first.
  std::vector<const Task*> tasks;  ///< Oldest first.

  /// `[r][t]`: how long from now until `robots[r]` could stand at the first goal of `tasks[t]`, if alone.
  std::vector<std::vector<Time>> time_to_reach;

  std::vector<Cell> cells = {};    ///< By robot: where its present work ends,
  std::vector<Time> free_in = {};  ///< and how long from now at the soonest.
  Time now = 0;
  const World* world = nullptr;
  int obstacles = 0;  ///< Robots that are out for good. The floor changes only when this does.
  std::uint64_t seed = 0;
  std::vector<std::int64_t> task_ids = {};  ///< By task: a number that it keeps from offer to offer.
};

/// Indices into an offer's lists.
struct Pairing {
  int robot = 0;
  int task = 0;
};

/// What an assigner throws if it has no answer this time. The run goes on, and reports it.
class FailedAssignment : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Decides which robot does which task. One object serves one run, and may keep what it likes.
class Assigner {
 public:
  virtual ~Assigner() = default;

  /// An object that goes on exactly as this one would, for a copy of the simulation. Null if there can be
  /// none.
  [[nodiscard]] virtual std::unique_ptr<Assigner> copy() const { return nullptr; }

  /// It may assume that the offer has a robot and a task, and it may be called several times in one episode.
  /// The offer and its tasks last only for the call. No robot or task may appear twice in the answer, or the
  /// run ends with an error. Those left out are offered again later.
  [[nodiscard]] virtual std::vector<Pairing> assign(const Offer& offer) = 0;

  /// Called once after the last episode. It must end any program that the assigner has started.
  virtual void finish() {}

  /// Files that its answers depend on, asked for when the config is read. A comparison does its runs again
  /// when one of them changes.
  [[nodiscard]] virtual std::vector<std::filesystem::path> input_files() const { return {}; }
};

}  // namespace kinofleet
