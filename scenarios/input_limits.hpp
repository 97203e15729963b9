#pragma once

#include <cstddef>

// Input past these limits is refused before any memory is set aside for it. docs/formats.md lists them.

namespace kinofleet {

inline constexpr std::size_t kMostFileBytes = std::size_t{64} << 20;
inline constexpr std::size_t kMostGoodsFileBytes = std::size_t{1024} << 20;  ///< Of orders or stock.
inline constexpr int kLongestMapSide = 4096;
inline constexpr int kMostRobots = 100'000;
inline constexpr int kMostListedGoals = 5'000'000;
inline constexpr int kMostSkus = 2'000'000;
inline constexpr int kMostOrderRows = 10'000'000;
inline constexpr int kMostStockRows = 2'000'000;
inline constexpr int kMostBundles = 5'000'000;   ///< Of generated stock.
inline constexpr int kMostUnits = 1'000'000;     ///< In an order, or on a shelf.
inline constexpr double kLongestDuration = 1e8;  ///< Seconds: three years.
inline constexpr int kMostRuns = 100'000;        ///< In one experiment.
inline constexpr int kMostJsonValues = 1'000'000;

}  // namespace kinofleet
