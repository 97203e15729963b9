#pragma once

#include <span>
#include <vector>

#include "kinofleet/tools/studies/compare/statistics.hpp"
#include "kinofleet/tools/studies/sizing/need.hpp"

namespace kinofleet {

/// What one run says about a design, with nothing in it that would flatter the design.
struct Sample {
  struct Figure {
    enum class Kind : std::uint8_t { measure, count, share };
    double value = 0;  ///< For a share, the events.
    Kind kind = Kind::measure;
    double chances = 1;  ///< What a share is of.
  };

  std::vector<std::optional<Figure>> figures;  ///< By need. None if the run has no such number.
  std::string flaw = {};  ///< Why the design fails whatever its figures; empty if it does not.

  /// For generated orders: by how many their queue grew beyond what chance and the empty start explain.
  double queue_growth = -1;

  /// Whether waits are likely to be longer in a longer run, even if the queue did not grow.
  bool may_worsen = false;
  bool is_scaled_to_chargers = false;
  bool is_crowded = false;
  std::string fingerprint = {};  ///< Two runs that have the same went the same way.
};

Sample sample_of(const Json& result, std::span<const Need> needs);

}  // namespace kinofleet
