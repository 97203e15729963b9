#include "kinofleet/sim/tasks/task_streams.hpp"

#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {
namespace {

class StreamedWork final : public WorkSource {
 public:
  explicit StreamedWork(TaskStream stream) : stream_(std::move(stream)) {}

  [[nodiscard]] std::optional<Trip> trip(TaskId id) const override {
    std::optional<Trip> trip = stream_(index_of(id));
    if (trip) trip->id = id;
    return trip;
  }

 private:
  TaskStream stream_;
};

}  // namespace

std::shared_ptr<WorkSource> work_from(TaskStream stream) {
  return std::make_shared<StreamedWork>(std::move(stream));
}

TaskStream shelf_tasks(std::vector<Cell> shelves, std::vector<Station> stations, GoalTimes times,
                       std::uint64_t seed) {
  return [shelves = std::move(shelves), stations = std::move(stations), times, seed](std::uint64_t n) {
    Random random(seed, Stream::tasks, n);
    const int shelf = random.below(shelves.size());
    const int station = random.below(stations.size());
    Trip trip;
    trip.goals = {{ActionKind::attach, shelves[shelf], times.attach},
                  {ActionKind::serve, stations[station].cell, stations[station].serve},
                  {ActionKind::detach, shelves[shelf], times.detach}};
    trip.shelf = static_cast<ShelfId>(shelf);
    trip.station = static_cast<StationId>(station);
    return trip;
  };
}

TaskStream random_tasks(std::vector<Cell> cells, Time visit, std::uint64_t seed) {
  return [cells = std::move(cells), visit, seed](std::uint64_t n) {
    return Trip{{{{ActionKind::visit, Random(seed, Stream::tasks, n).pick(cells), visit}}}};
  };
}

}  // namespace kinofleet
