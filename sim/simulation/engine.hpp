#pragma once

#include "kinofleet/sim/simulation/listener.hpp"
#include "kinofleet/sim/simulation/run_state.hpp"

namespace kinofleet {

/// One run: a scenario that never changes, and a state. Where it is stopped on the way changes nothing. A
/// copy goes on exactly as the original would; making one throws InputError if the planner or a rule has no
/// `copy`.
class Engine {
 public:
  Engine(std::shared_ptr<const Scenario> scenario, Owned<Planner> planner, Rules rules)
      : scenario_(std::move(scenario)), state_(*scenario_, std::move(planner), std::move(rules)) {}

  /// Does all that happens up to and at `time`, or the end if that is sooner.
  void run_until(Time time, Listeners listeners);

  /// The same, but it stops at an offer in place of asking the assigner. Returns whether one waits for its
  /// answer.
  bool run_to_offer(Time time, Listeners listeners);

  /// The one that waits. It lasts until the run goes on.
  [[nodiscard]] Offer offer() const { return state_.dispatcher.offer(*state_.episode); }

  /// Takes the answer to that, or says what is wrong with it.
  [[nodiscard]] std::optional<std::string> answer(std::vector<Pairing> pairs) {
    return state_.dispatcher.answer(std::move(pairs));
  }

  /// Runs to the end. Call it once, and nothing that runs after it.
  void finish(Listeners listeners);

  /// From the next episode on. Returns whether they are others than before.
  bool set_tolls(Tolls::Table table);

  [[nodiscard]] const RunState& state() const { return state_; }

 private:
  std::shared_ptr<const Scenario> scenario_;
  RunState state_;
};

}  // namespace kinofleet
