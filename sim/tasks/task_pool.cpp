#include "kinofleet/sim/tasks/task_pool.hpp"

#include <utility>

#include <fmt/core.h>

#include "kinofleet/sim/system/memory.hpp"

namespace kinofleet {

bool is_possible(Trip& trip, const Situation& situation) {
  situation.shelves.locate(trip);
  return situation.floor.reach().allows(trip.goals) &&
         situation.shelves.state_for(trip) != Shelves::State::lost;
}

bool may_begin(Trip& trip, const Situation& situation) {
  situation.shelves.locate(trip);
  return situation.floor.access().may_begin(trip.goals);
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

std::vector<Trip> TaskPool::take_impossible(const Situation& situation) {
  if (situation.episode.obstacles == 0) return {};
  return take_unless([&](Trip& trip) { return is_possible(trip, situation); });
}

std::vector<Trip> TaskPool::take_closed(const Situation& situation) {
  if (!situation.floor.access().is_restricted()) return {};
  return take_unless([&](Trip& trip) { return may_begin(trip, situation); });
}

std::optional<TaskPool::OpenOffer> TaskPool::open_offer(const Situation& situation,
                                                        std::span<const Applicant> applicants) {
  OpenOffer offer{{applicants.begin(), applicants.end()}, {}};
  std::set<ShelfId> offered_shelves;
  for (std::size_t place = 0; place < trips_.size() && !applicants.empty(); ++place) {
    Trip& trip = trips_[place];
    if (situation.shelves.state_for(trip) != Shelves::State::free) continue;
    if (trip.shelf && !offered_shelves.insert(*trip.shelf).second) continue;
    situation.shelves.locate(trip);
    offer.places.push_back(place);
  }
  return offer.places.empty() ? std::nullopt : std::optional(std::move(offer));
}

Offer TaskPool::show(const OpenOffer& open, const Episode& episode) const {
  const auto& [applicants, trips] = open;
  require_memory(applicants.size() * trips.size() * sizeof(Time),
                 fmt::format("the times from {} robots to {} open tasks", applicants.size(), trips.size()),
                 "use a smaller tasks.pool, or the assigner round-robin");
  Offer offer{{}, {}, {}, {}, {}, episode.now, &episode.world, episode.obstacles, episode.seed};
  for (const std::size_t place : trips) {
    offer.tasks.push_back(&trips_[place]);
    offer.task_ids.push_back(static_cast<std::int64_t>(trips_[place].id));
  }
  std::vector<Destination> origins;
  for (const Applicant& applicant : applicants) {
    origins.push_back({applicant.cell, false, std::nullopt, episode.world.fleet().model_of(applicant.robot)});
    offer.robots.push_back(applicant.robot);
    offer.cells.push_back(applicant.cell);
    offer.free_in.push_back(applicant.free_in);
  }
  std::vector<Cell> firsts(trips.size());
  std::ranges::transform(offer.tasks, firsts.begin(), [](const Task* task) { return task->goals[0].cell; });
  offer.time_to_reach = episode.world.travel_times().outwards_to(origins, firsts);
  for (std::size_t robot = 0; robot < applicants.size(); ++robot) {
    for (Time& time : offer.time_to_reach[robot]) time += applicants[robot].free_in;
  }
  return offer;
}

std::vector<Handout> TaskPool::close_offer(const OpenOffer& offer, std::span<const Pairing> pairs) {
  std::vector<Handout> handed;
  handed.reserve(pairs.size());
  for (const auto [robot, task] : pairs)
    handed.push_back({offer.applicants[robot], std::exchange(trips_[offer.places[task]], {})});
  std::erase_if(trips_, [](const Trip& trip) { return trip.goals.empty(); });
  return handed;
}

}  // namespace kinofleet
