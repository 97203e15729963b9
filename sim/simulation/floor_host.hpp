#pragma once

#include "kinofleet/sim/simulation/listener.hpp"
#include "kinofleet/sim/simulation/run_state.hpp"

namespace kinofleet {

/// Passes what robots do on to the parts of a run that must know, and to its listeners. It is made for one
/// call.
class FloorHost final : public ExecutionHost {
 public:
  FloorHost(RunState& state, Listeners listeners) : state_(state), listeners_(listeners) {}

  void end_action(int robot, const Standing& before, const Action& action) override;
  void begin_serve(int robot, Time now) override;
  std::optional<Time> serve_end(int robot, Time now) override;

  /// Once the executor has finished: tells of the charges and waits that were still going on.
  void close_books();

  /// Calls one of the listeners' functions.
  template <typename... Parameters, typename... Arguments>
  void tell(void (Listener::*hear)(Parameters...), const Arguments&... arguments) {
    tell_of_goods();
    for (Listener* listener : listeners_) (listener->*hear)(arguments...);
  }

  void tell_of_goods();

  [[nodiscard]] bool wants_failed_episodes() const {
    return std::ranges::any_of(listeners_, &Listener::wants_failed_episodes);
  }
  [[nodiscard]] std::span<Gauge> gauges() {
    return state_.batteries ? state_.batteries->gauges() : std::span<Gauge>();
  }

 private:
  void book(int robot, const Standing& before, const Action& action, Time powered_until = kForever);
  void close_waits(int robot, Time until);

  RunState& state_;
  Listeners listeners_;
};

}  // namespace kinofleet
