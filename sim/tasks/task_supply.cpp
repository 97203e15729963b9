#include "kinofleet/sim/tasks/task_supply.hpp"

#include <numeric>
#include <stdexcept>
#include <utility>

#include <fmt/core.h>

#include "kinofleet/sim/system/memory.hpp"
#include "kinofleet/sim/tasks/assigners.hpp"

namespace kinofleet {
namespace {

constexpr int kMostSkipped = 16;

Offer make_offer(const Episode& episode, std::span<const Applicant> applicants,
                 std::span<Trip* const> trips) {
  require_memory(applicants.size() * trips.size() * sizeof(Time),
                 fmt::format("the times from {} robots to {} open tasks", applicants.size(), trips.size()),
                 "use a smaller tasks.pool, or the assigner round-robin");
  Offer offer{{}, {}, {}, {}, {}, episode.now, &episode.world, episode.obstacles, episode.seed};
  offer.tasks.assign(trips.begin(), trips.end());
  for (const Applicant& applicant : applicants) {
    const auto table = episode.world.travel_times().outwards_from(applicant.cell, false);
    offer.robots.push_back(applicant.robot);
    offer.cells.push_back(applicant.cell);
    offer.free_in.push_back(applicant.free_in);
    auto& times = offer.time_to_reach.emplace_back();
    times.reserve(trips.size());
    for (const Trip* trip : trips) times.push_back(applicant.free_in + table->from_cell(trip->goals[0].cell));
  }
  return offer;
}

}  // namespace

TaskSupply::TaskSupply(const TaskRules& rules, const Reach& reach, Shelves& shelves, std::size_t robots)
    : reach_(reach), rules_(rules), live_(rules.live()), shelves_(shelves), next_dealt_(robots) {
  std::iota(next_dealt_.begin(), next_dealt_.end(), 0);
}

void TaskSupply::close(const Trip& trip) {
  --in_hand_;
  rules_.source->end(trip);
}

void TaskSupply::take_back(Trip trip) {
  if (live_ != nullptr) {
    shelves_.release(trip);
    return close(trip);
  }
  rules_.source->end(trip);
  returned_.push_back(std::move(trip));
}

/// Brings the trip up to date with where its shelf is, and counts it if it can no longer be done.
bool TaskSupply::gives_up(Trip& trip) {
  shelves_.locate(trip);
  if (reach_.allows(trip.goals) && shelves_.state_for(trip) != Shelves::State::lost) return false;
  ++abandoned_;
  return true;
}

/// The trip of this number or, if obstacles rule it out, a later one by `stride`. It gives up after a few, as
/// an endless stream may have none left that can be done.
std::optional<Trip> TaskSupply::next_possible(std::uint64_t& number, std::uint64_t stride) {
  for (int skipped = 0; skipped < kMostSkipped; ++skipped, number += stride) {
    std::optional<Trip> trip = rules_.source->trip(TaskId{number});
    if (trip && trip->release > now_) break;
    if (!trip || !gives_up(*trip)) return trip;
  }
  return std::nullopt;
}

std::vector<Handout> TaskSupply::hand_out(const Episode& episode, std::span<const Applicant> applicants) {
  now_ = episode.now;
  if (live_ != nullptr) return call_for_trips(episode, applicants);
  std::vector<Handout> handed = hand_on_returned(applicants);
  if (handed.empty()) handed = rules_.assigner ? assign_from_pool(episode, applicants) : deal(applicants);
  for (auto& [applicant, trip] : handed) rules_.source->start(trip, episode.world, applicant.cell);
  return handed;
}

std::vector<Handout> TaskSupply::hand_on_returned(std::span<const Applicant> applicants) {
  std::vector<Handout> handed;
  for (Trip& trip : std::exchange(returned_, {})) {
    if (gives_up(trip)) {
      shelves_.release(trip);
      --in_hand_;
    } else if (handed.size() < applicants.size()) {
      handed.push_back({applicants[handed.size()], std::move(trip)});
    } else {
      returned_.push_back(std::move(trip));
    }
  }
  return handed;
}

std::vector<Handout> TaskSupply::deal(std::span<const Applicant> applicants) {
  std::vector<Handout> handed;
  for (const Applicant& applicant : applicants) {
    std::uint64_t* number = &next_dealt_[applicant.robot];
    std::optional<Trip> trip = next_possible(*number, next_dealt_.size());
    for (auto retired = retired_.begin(); !trip && retired != retired_.end(); ++retired) {
      number = &next_dealt_[*retired];
      trip = next_possible(*number, next_dealt_.size());
    }
    if (!trip || shelves_.state_for(*trip) != Shelves::State::free) continue;
    shelves_.claim(*trip);
    *number += next_dealt_.size();
    handed.push_back({applicant, std::move(*trip)});
  }
  return handed;
}

/// Asks live work for new trips. With an assigner, those that it has not given to anyone yet wait in the
/// pool, so that many fewer are asked for.
std::vector<Handout> TaskSupply::call_for_trips(const Episode& episode,
                                                std::span<const Applicant> applicants) {
  std::vector<Handout> made =
      live_->make_trips({episode.world, now_, reach_, shelves_, retired_},
                        applicants.subspan(std::min(pool_.size(), applicants.size())));
  if (!rules_.assigner) {
    for (const Handout& each : made) shelves_.claim(each.trip);
    return made;
  }
  for (Handout& each : made) pool_.push_back(std::move(each.trip));
  return assign_from_pool(episode, applicants);
}

/// Returns the trips that can be offered: of those for one free shelf, the oldest.
std::vector<Trip*> TaskSupply::fill_pool() {
  if (!retired_.empty()) {
    for (Trip& trip : std::exchange(pool_, {})) {
      if (!gives_up(trip)) {
        pool_.push_back(std::move(trip));
      } else if (live_ != nullptr) {
        live_->end(trip);
      }
    }
  }
  while (std::ssize(pool_) + (rules_.pool_counts_assigned ? in_hand_ : 0) < rules_.pool) {
    std::optional<Trip> trip = next_possible(next_pooled_, 1);
    if (!trip) break;
    pool_.push_back(std::move(*trip));
    ++next_pooled_;
  }
  std::vector<Trip*> offered;
  std::set<ShelfId> offered_shelves;
  for (Trip& trip : pool_) {
    if (shelves_.state_for(trip) != Shelves::State::free) continue;
    if (trip.shelf && !offered_shelves.insert(*trip.shelf).second) continue;
    shelves_.locate(trip);
    offered.push_back(&trip);
  }
  return offered;
}

std::vector<Handout> TaskSupply::assign_from_pool(const Episode& episode,
                                                  std::span<const Applicant> applicants) {
  const std::vector<Trip*> offered = fill_pool();
  if (offered.empty() || applicants.empty()) return {};
  const Offer offer = make_offer(episode, applicants, offered);
  std::vector<Pairing> pairs;
  try {
    pairs = rules_.assigner->assign(offer);
  } catch (const FailedAssignment& failure) {
    if (failures_.count++ == 0) failures_ = {1, now_, failure.what()};
  }
  if (const auto fault = find_pairing_fault(offer, pairs))
    throw std::logic_error("the assigner named a robot or task twice, or one that was not on offer: " +
                           *fault);
  std::vector<Handout> handed;
  for (const auto [robot, task] : pairs) {
    ++in_hand_;
    shelves_.claim(*offered[task]);
    handed.push_back({applicants[robot], std::exchange(*offered[task], {})});
  }
  std::erase_if(pool_, [](const Trip& trip) { return trip.goals.empty(); });
  return handed;
}

}  // namespace kinofleet
