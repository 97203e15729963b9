#include "kinofleet/sim/tasks/task_pool.hpp"

#include <stdexcept>
#include <utility>

#include <fmt/core.h>

#include "kinofleet/sim/system/memory.hpp"
#include "kinofleet/sim/tasks/assigners.hpp"

namespace kinofleet {
namespace {

Offer make_offer(const Episode& episode, std::span<const Applicant> applicants,
                 std::span<Trip* const> trips) {
  require_memory(applicants.size() * trips.size() * sizeof(Time),
                 fmt::format("the times from {} robots to {} open tasks", applicants.size(), trips.size()),
                 "use a smaller tasks.pool, or the assigner round-robin");
  Offer offer{{}, {}, {}, {}, {}, episode.now, &episode.world, episode.obstacles, episode.seed};
  offer.tasks.assign(trips.begin(), trips.end());
  std::vector<Destination> origins;
  for (const Applicant& applicant : applicants) {
    origins.push_back({applicant.cell, false, std::nullopt, episode.world.fleet().model_of(applicant.robot)});
    offer.robots.push_back(applicant.robot);
    offer.cells.push_back(applicant.cell);
    offer.free_in.push_back(applicant.free_in);
  }
  std::vector<Cell> firsts(trips.size());
  std::ranges::transform(trips, firsts.begin(), [](const Trip* trip) { return trip->goals[0].cell; });
  offer.time_to_reach = episode.world.travel_times().outwards_to(origins, firsts);
  for (std::size_t robot = 0; robot < applicants.size(); ++robot) {
    for (Time& time : offer.time_to_reach[robot]) time += applicants[robot].free_in;
  }
  return offer;
}

}  // namespace

bool is_possible(Trip& trip, const WorkSource::Situation& situation) {
  situation.shelves.locate(trip);
  return situation.reach.allows(trip.goals) && situation.shelves.state_for(trip) != Shelves::State::lost;
}

bool may_begin(Trip& trip, const WorkSource::Situation& situation) {
  situation.shelves.locate(trip);
  return situation.access.may_begin(trip.goals);
}

void TaskPool::add(Trip trip) {
  const auto place = std::ranges::upper_bound(trips_, trip.id, {}, &Trip::id);
  trips_.insert(place, std::move(trip));
}

std::vector<Trip> TaskPool::take_unless(const std::function<bool(Trip&)>& stays) {
  std::vector<Trip> taken;
  for (Trip& trip : std::exchange(trips_, {}))
    stays(trip) ? trips_.push_back(std::move(trip)) : taken.push_back(std::move(trip));
  return taken;
}

std::vector<Trip> TaskPool::take_impossible(const WorkSource::Situation& situation) {
  if (situation.episode.obstacles == 0) return {};
  return take_unless([&](Trip& trip) { return is_possible(trip, situation); });
}

std::vector<Trip> TaskPool::take_closed(const WorkSource::Situation& situation) {
  if (!situation.access.is_restricted()) return {};
  return take_unless([&](Trip& trip) { return may_begin(trip, situation); });
}

std::vector<Handout> TaskPool::assign(const WorkSource::Situation& situation,
                                      std::span<const Applicant> applicants) {
  if (applicants.empty()) return {};
  std::vector<Trip*> offered;
  std::set<ShelfId> offered_shelves;
  for (Trip& trip : trips_) {
    if (situation.shelves.state_for(trip) != Shelves::State::free) continue;
    if (trip.shelf && !offered_shelves.insert(*trip.shelf).second) continue;
    situation.shelves.locate(trip);
    offered.push_back(&trip);
  }
  if (offered.empty()) return {};
  const Offer offer = make_offer(situation.episode, applicants, offered);
  std::vector<Pairing> pairs;
  try {
    pairs = assigner_->assign(offer);
  } catch (const FailedAssignment& failure) {
    if (failures_.count++ == 0) failures_ = {1, offer.now, failure.what()};
  }
  if (const auto fault = find_pairing_fault(offer, pairs))
    throw std::logic_error("the assigner named a robot or task twice, or one that was not on offer: " +
                           *fault);
  std::vector<Handout> handed;
  handed.reserve(pairs.size());
  for (const auto [robot, task] : pairs)
    handed.push_back({applicants[robot], std::exchange(*offered[task], {})});
  std::erase_if(trips_, [](const Trip& trip) { return trip.goals.empty(); });
  return handed;
}

}  // namespace kinofleet
