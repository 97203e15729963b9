#include "kinofleet/sim/tasks/task_streams.hpp"

namespace kinofleet {

std::optional<Trip> TaskList::trip(TaskId id) const {
  std::optional<Trip> trip = (*stream_)(index_of(id));
  if (!trip) return trip;
  trip->id = id;
  if (!times_) return trip;
  Random random(seed_, Stream::goal_times, index_of(id));
  for (Goal& goal : trip->goals) {
    const GoalTime& time = goal.kind == ActionKind::serve    ? times_->serve[index_of(*trip->station)]
                           : goal.kind == ActionKind::attach ? times_->attach
                           : goal.kind == ActionKind::detach ? times_->detach
                                                             : times_->visit;
    goal.duration = time.draw(random);
  }
  return trip;
}

TaskStream shelf_tasks(std::vector<Cell> shelves, std::span<const Station> stations, std::uint64_t seed) {
  std::vector<Cell> cells;
  std::vector<double> shares;  // Summed up to each station.
  for (const Station& station : stations) {
    cells.push_back(station.cell);
    shares.push_back(station.share + (shares.empty() ? 0 : shares.back()));
  }
  const bool are_equal =
      std::ranges::count(stations, stations[0].share, &Station::share) == std::ssize(stations);
  return [shelves = std::move(shelves), cells, shares, are_equal, seed](std::uint64_t n) {
    Random random(seed, Stream::tasks, n);
    const int shelf = random.below(shelves.size());
    const auto station =
        are_equal ? random.below(cells.size())
                  : std::ranges::upper_bound(shares, random.between(0, shares.back())) - shares.begin();
    Trip trip;
    trip.goals = {{ActionKind::attach, shelves[shelf]},
                  {ActionKind::serve, cells.at(station)},
                  {ActionKind::detach, shelves[shelf]}};
    trip.shelf = static_cast<ShelfId>(shelf);
    trip.station = static_cast<StationId>(station);
    return trip;
  };
}

TaskStream random_tasks(std::vector<Cell> cells, std::uint64_t seed) {
  return [cells = std::move(cells), seed](std::uint64_t n) {
    return visit_to(Random(seed, Stream::tasks, n).pick(cells));
  };
}

}  // namespace kinofleet
