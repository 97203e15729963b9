#pragma once

#include "kinofleet/sim/dispatch/errands.hpp"

namespace kinofleet {

/// Looks after the idle robots that got no place to park. It sends them out of areas that close, and keeps
/// them out of one-way lanes that have become traps.
class Sheltering final : public Errands {
 public:
  [[nodiscard]] std::unique_ptr<Errands> copy() const override { return std::make_unique<Sheltering>(); }
  void give_stays(const Round& round, std::span<const int> idle) override;
};

}  // namespace kinofleet
