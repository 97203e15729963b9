#include "kinofleet/planners/reservations/reservations.hpp"

#include <algorithm>

namespace kinofleet {

void Reservations::reset(int cells, int robots) {
  stays_.resize(cells);
  cells_.resize(robots);
  for (auto& stays : stays_) stays.clear();
  for (auto& cells_of_robot : cells_) cells_of_robot.clear();
  stay_count_ = 0;
}

void Reservations::reserve(Cell cell, const Stay& stay) {
  std::vector<Stay>& stays = stays_[cell];
  stays.push_back(stay);
  std::size_t at = stays.size() - 1;
  for (; at > 0 && stays[at - 1].interval.begin > stay.interval.begin; --at) stays[at] = stays[at - 1];
  stays[at] = stay;
  if (!stay.firm) cells_[stay.robot].push_back(cell);
  ++stay_count_;
}

void Reservations::release(int robot) {
  for (const Cell cell : cells_[robot]) {
    stay_count_ -=
        std::erase_if(stays_[cell], [&](const Stay& stay) { return stay.robot == robot && !stay.firm; });
  }
  cells_[robot].clear();
}

}  // namespace kinofleet
