#include "kinofleet/sim/model/travel_times.hpp"

#include <atomic>
#include <list>
#include <map>
#include <mutex>

#include "kinofleet/sim/model/sweep/travel_sweep.hpp"
#include "kinofleet/sim/system/parallel.hpp"
#include "kinofleet/sim/system/stopwatch.hpp"

namespace kinofleet {
namespace {

/// Table cells, in all, below which starting a thread costs more than it saves.
constexpr std::int64_t kCellsWorthAThread = 200'000;

}  // namespace

struct TravelTimes::Cache {
  struct Totals {
    std::atomic<int> built = 0;
    std::atomic<double> seconds = 0;
  };
  struct Slot {
    Destination destination;
    std::shared_ptr<TravelTable> table;
  };

  const Grid& grid;
  std::array<const Kinematics*, 2> kinematics;
  const Tolls* tolls;
  std::size_t capacity;  ///< Tables.

  std::mutex mutex{};
  std::list<Slot> by_age{};  ///< Most recently used last.
  std::map<Destination, std::list<Slot>::iterator> by_destination{};
  std::vector<std::array<std::unique_ptr<TravelSweep>, 2>> sweeps{};  ///< By worker, then by load.
  std::shared_ptr<Totals> totals = std::make_shared<Totals>();

  /// A table to fill: over the budget, the oldest that nobody holds, which also saves allocating one.
  std::shared_ptr<TravelTable> blank_table() {
    for (std::size_t tried = 0; by_age.size() >= capacity && tried < by_age.size(); ++tried) {
      if (by_age.front().table.use_count() == 1) {
        std::shared_ptr<TravelTable> table = std::move(by_age.front().table);
        by_destination.erase(by_age.front().destination);
        by_age.pop_front();
        return table;
      }
      by_age.splice(by_age.end(), by_age, by_age.begin());
    }
    return std::make_shared<TravelTable>();
  }

  void build(std::span<const Slot> missing) {
    const Stopwatch stopwatch;
    const auto count = static_cast<int>(missing.size());
    const int workers = std::int64_t{count} * grid.size() < kCellsWorthAThread ? 1 : available_cores();
    if (std::ssize(sweeps) < workers) sweeps.resize(workers);
    parallel_for(count, workers, [&](int item, int worker) {
      const auto& [destination, table] = missing[item];
      const int load = destination.loaded ? 1 : 0;
      auto& sweep = sweeps[worker][load];
      if (!sweep) sweep = std::make_unique<TravelSweep>(grid, *kinematics[load], destination.loaded, tolls);
      sweep->fill(*table, destination.cell, destination.heading);
    });
    totals->built += count;
    totals->seconds += stopwatch.seconds();
  }
};

TravelTimes::TravelTimes(const Grid& grid, const Kinematics& unloaded, const Kinematics& loaded,
                         std::size_t budget_bytes, const TravelTimes* account, const Tolls* tolls)
    : cache_(new Cache{
          grid, {&unloaded, &loaded}, tolls, budget_bytes / (4 * sizeof(int) * (grid.free_count() + 16))}) {
  if (account != nullptr) cache_->totals = account->cache_->totals;
}

TravelTimes::~TravelTimes() = default;

std::shared_ptr<const TravelTable> TravelTimes::to(const Destination& destination) const {
  return to_each({&destination, 1}).front();
}

std::vector<std::shared_ptr<const TravelTable>> TravelTimes::to_each(
    std::span<const Destination> destinations) const {
  Cache& cache = *cache_;
  const std::scoped_lock lock(cache.mutex);
  std::vector<std::shared_ptr<const TravelTable>> tables;
  std::vector<Cache::Slot> missing;
  for (const Destination& destination : destinations) {
    if (const auto found = cache.by_destination.find(destination); found != cache.by_destination.end()) {
      cache.by_age.splice(cache.by_age.end(), cache.by_age, found->second);
    } else {
      missing.push_back({destination, cache.blank_table()});
      cache.by_destination[destination] = cache.by_age.insert(cache.by_age.end(), missing.back());
    }
    tables.push_back(cache.by_age.back().table);
  }
  if (!missing.empty()) cache.build(missing);
  return tables;
}

int TravelTimes::tables_built() const { return cache_->totals->built; }

double TravelTimes::build_seconds() const { return cache_->totals->seconds; }

}  // namespace kinofleet
