#pragma once

#include <cstdint>
#include <vector>

#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {

/// For duplicate detection: the newest search node at each pose, or -1. Resetting it takes no time.
class PoseIndex {
 public:
  void reset(const Grid& grid) {
    const auto poses = static_cast<std::size_t>(grid.size()) * 4;
    if (++search_ != 0 && slots_.size() == poses) return;
    slots_.assign(poses, {});
    search_ = 1;
  }

  int& first_at(Pose pose) {
    Slot& slot = slots_[pose.cell * 4 + pose.heading];
    if (slot.search != search_) slot = {search_, -1};
    return slot.node;
  }

 private:
  struct Slot {
    std::uint32_t search = 0;
    int node = -1;
  };

  std::vector<Slot> slots_;
  std::uint32_t search_ = 0;
};

}  // namespace kinofleet
