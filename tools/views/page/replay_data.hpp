#pragma once

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/tools/views/page/stored_run.hpp"

namespace kinofleet {

/// A page holds at most this much of a replay, and at most so many actions, which a browser must unpack.
inline constexpr std::size_t kMostReplayBytes = 8'000'000;
inline constexpr std::size_t kMostReplayActions = 1'500'000;

struct PackedReplay {
  std::string base64;  ///< As script/data.js reads it.
  Range span;
};

/// The run must have a timeline. Of `wanted`, in seconds, or as much of its beginning as fits.
PackedReplay pack_replay(const StoredRun& run, Range wanted, std::size_t most_bytes = kMostReplayBytes);

}  // namespace kinofleet
