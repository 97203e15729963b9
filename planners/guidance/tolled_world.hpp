#pragma once

#include <functional>
#include <memory>

#include "kinofleet/sim/engine/planner.hpp"

namespace kinofleet {

/// A planner's own view of the floor, with its own tolls and the user's on top.
class TolledWorld {
 public:
  /// Whether it has been made, and for this floor.
  [[nodiscard]] bool is_of(const Grid& grid) const { return world_ && world_->grid() == grid; }

  /// The table may be empty.
  void set_own_tolls(Tolls::Table tolls);

  /// It is made anew if the floor or any toll has changed. `release_tables` must then let go of the old one's
  /// tables.
  const World& get(const Episode& episode, const std::function<void()>& release_tables);

 private:
  Tolls::Table own_;
  bool has_new_tolls_ = false;
  std::shared_ptr<const Tolls::Table> users_;
  std::shared_ptr<const World> world_;
};

/// The sum of a planner's tolls, which may be empty, and the user's, which may be null.
Tolls with_users_tolls(const Grid& grid, Tolls::Table own, const Tolls::Table* users);

}  // namespace kinofleet
