#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

/// What a warehouse is made of, and what that costs.
struct Bill {
  struct Part {
    std::string name;  ///< Its key under "costs".
    std::string kind;  ///< Of robot, where the fleet has kinds.
    int count = 0;
    std::optional<double> price = std::nullopt;  ///< Of one.
  };

  std::vector<Part> parts;  ///< The robots come first, in the order of their kinds.

  [[nodiscard]] bool has_prices() const;

  /// Of the parts that have a price.
  [[nodiscard]] double cost() const;

  /// As a result has it. Parts of which there are none are left out.
  [[nodiscard]] Json json() const;
};

}  // namespace kinofleet
