#include "kinofleet/planners/reservations/reservations.hpp"

#include <algorithm>
#include <tuple>

namespace kinofleet {
namespace {

constexpr std::size_t kFetchedAhead = 16;

}  // namespace

void Reservations::reset(int cells, int robots) {
  stays_.assign(cells, {});
  claims_.assign(robots, {});
  stay_count_ = 0;
}

/// Ties are broken by robot, so that the table does not depend on how it came about.
void Reservations::insert(Cell cell, const Stay& stay) {
  const auto rank = [](const Stay& each) { return std::tuple(each.interval.begin, each.robot, !each.firm); };
  std::vector<Stay>& stays = stays_[cell];
  stays.push_back(stay);
  std::size_t at = stays.size() - 1;
  for (; at > 0 && rank(stays[at - 1]) > rank(stay); --at) stays[at] = stays[at - 1];
  stays[at] = stay;
  ++stay_count_;
}

void Reservations::erase(Cell cell, const Stay& stay) {
  stays_[cell].erase(std::ranges::find(stays_[cell], stay));
  --stay_count_;
}

void Reservations::reserve(Cell cell, const Stay& stay) {
  insert(cell, stay);
  claims_[stay.robot][stay.firm ? 1 : 0].push_back({cell, stay.interval});
}

void Reservations::replace(int robot, bool firm, std::span<const Claim> claims) {
  std::vector<Claim>& held = claims_[robot][firm ? 1 : 0];
  // The oldest stays are likely to go. Their cells are far apart in memory, and are best fetched together.
  for (const Claim& claim : std::span(held).first(std::min(held.size(), kFetchedAhead)))
    __builtin_prefetch(stays_[claim.cell].data());
  auto old = held.begin();
  for (const Claim& claim : claims) {
    for (; old != held.end() && *old != claim && old->interval.begin <= claim.interval.begin; ++old)
      erase(old->cell, {old->interval, robot, firm});
    if (old != held.end() && *old == claim) {
      ++old;
    } else {
      insert(claim.cell, {claim.interval, robot, firm});
    }
  }
  for (; old != held.end(); ++old) erase(old->cell, {old->interval, robot, firm});
  held.assign(claims.begin(), claims.end());
}

}  // namespace kinofleet
