#include "kinofleet/planners/guidance/tolled_world.hpp"

#include <utility>

namespace kinofleet {

void TolledWorld::set_own_tolls(Tolls::Table tolls) {
  own_ = std::move(tolls);
  has_new_tolls_ = true;
}

const World& TolledWorld::get(const Episode& episode, const std::function<void()>& release_tables) {
  const World& real = episode.world;
  if (!std::exchange(has_new_tolls_, false) && users_ == episode.tolls && is_of(real.grid())) return *world_;
  release_tables();
  world_.reset();
  users_ = episode.tolls;
  world_ = std::make_shared<World>(real, real.grid(), with_users_tolls(real.grid(), own_, users_.get()));
  return *world_;
}

Tolls with_users_tolls(const Grid& grid, Tolls::Table own, const Tolls::Table* users) {
  if (users != nullptr) own.resize(users->size());
  for (std::size_t cell = 0; users != nullptr && cell < own.size(); ++cell) {
    for (const Heading way : kHeadings) own[cell][way] += (*users)[cell][way];
  }
  return own.empty() ? Tolls() : Tolls(grid, own);
}

}  // namespace kinofleet
