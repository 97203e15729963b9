#include "kinofleet/sim/tasks/task_streams.hpp"

#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {

TaskStream shelf_tasks(std::vector<Cell> shelves, std::vector<Cell> stations, GoalTimes times,
                       std::uint64_t seed) {
  return [shelves = std::move(shelves), stations = std::move(stations), times, seed](std::uint64_t n) {
    Random random(seed, Stream::tasks, n);
    const Cell shelf = random.pick(shelves);
    const Cell station = random.pick(stations);
    return Task{{{ActionKind::attach, shelf, times.attach},
                 {ActionKind::serve, station, times.serve},
                 {ActionKind::detach, shelf, times.detach}}};
  };
}

TaskStream random_tasks(std::vector<Cell> cells, Time visit, std::uint64_t seed) {
  return [cells = std::move(cells), visit, seed](std::uint64_t n) {
    return Task{{{ActionKind::visit, Random(seed, Stream::tasks, n).pick(cells), visit}}};
  };
}

}  // namespace kinofleet
