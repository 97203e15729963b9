#pragma once

#include <cstddef>

#include "kinofleet/sim/engine/strict_json.hpp"

namespace kinofleet {

// What a trace's reader takes, and so what its writer may write.

inline constexpr int kMostLinesInAnOrder = 10'000;
inline constexpr std::size_t kLongestTraceLine = std::size_t{128} << 20;  ///< Bytes.

/// An order's record has a key for each of its lines.
inline constexpr JsonRules kTraceRules{.most_keys = kMostLinesInAnOrder};

}  // namespace kinofleet
