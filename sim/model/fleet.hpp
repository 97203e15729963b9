#pragma once

#include <array>
#include <string>
#include <vector>

#include "kinofleet/sim/model/kinematics.hpp"

namespace kinofleet {

/// A number in `Fleet::models`.
using Model = std::uint8_t;

/// How each robot moves.
struct Fleet {
  struct Kind {
    std::string name;
    int count = 0;
    Model model = 0;  ///< Of no use if the count is 0.

    bool operator==(const Kind&) const = default;
  };

  /// Each is a set of limits, without a shelf and with one. Kinds with equal limits share one. The slowest
  /// comes first.
  std::vector<std::array<Kinematics, 2>> models;

  std::vector<Kind> kinds = {};  ///< Robots are numbered in this order. It is empty if the config has none.
  std::vector<Zone> zones = {};  ///< The models obey them.

  [[nodiscard]] std::size_t kind_of(int robot) const {
    std::size_t kind = 0;
    while (kind + 1 < kinds.size() && robot >= kinds[kind].count) robot -= kinds[kind++].count;
    return kind;
  }
  [[nodiscard]] Model model_of(int robot) const { return kinds.empty() ? 0 : kinds[kind_of(robot)].model; }

  /// Whether a zone slows any robot down.
  [[nodiscard]] bool is_slowed() const {
    return std::ranges::any_of(
        models, [](const auto& model) { return model[0].has_zones() || model[1].has_zones(); });
  }

  /// The highest `value(kinematics)` among the models.
  template <typename Value>
  [[nodiscard]] auto highest(bool loaded, Value value) const {
    auto most = value(models[0][loaded ? 1 : 0]);
    for (const auto& model : models) most = std::max(most, value(model[loaded ? 1 : 0]));
    return most;
  }

  /// The time of the fastest robot for one cell at top speed, without a shelf.
  [[nodiscard]] Time quickest_cell() const {
    return -highest(false, [](const Kinematics& robot) { return -robot.cruise_time(); });
  }

  bool operator==(const Fleet&) const = default;
};

}  // namespace kinofleet
