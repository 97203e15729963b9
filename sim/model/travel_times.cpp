#include "kinofleet/sim/model/travel_times.hpp"

#include <atomic>
#include <list>
#include <map>
#include <mutex>

#include "kinofleet/sim/model/sweep/sweeps.hpp"
#include "kinofleet/sim/model/table_memory.hpp"
#include "kinofleet/sim/system/memory.hpp"
#include "kinofleet/sim/system/parallel.hpp"
#include "kinofleet/sim/system/stopwatch.hpp"

namespace kinofleet {
namespace {

/// Table cells, in all, below which starting a thread costs more than it saves.
constexpr std::int64_t kCellsWorthAThread = 200'000;

/// A cache with room for fewer is likely to drop a table before it is used again.
constexpr std::size_t kFewTables = 4000;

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
  std::vector<std::array<Kinematics, 2>> models;
  const Tolls* tolls;
  std::size_t capacity;  ///< Tables.

  std::mutex mutex{};
  std::list<Slot> by_age{};  ///< Most recently used last.
  std::map<Destination, std::list<Slot>::iterator> by_destination{};
  Sweeps sweeps{grid, models, tolls, available_cores()};
  std::shared_ptr<Totals> totals = std::make_shared<Totals>();

  // Played backwards on the reversed floor, a trip takes the same time. Both are made on first use.
  std::optional<Grid> reversed_grid{};
  std::unique_ptr<TravelTimes> reversed{};

  /// None if it is not there.
  std::shared_ptr<TravelTable> find(const Destination& destination) {
    const auto found = by_destination.find(destination);
    if (found == by_destination.end()) return nullptr;
    by_age.splice(by_age.end(), by_age, found->second);
    return found->second->table;
  }

  /// The oldest table that nobody holds, to be filled anew. None if all are held.
  std::shared_ptr<TravelTable> take_unused_table() {
    for (std::size_t tried = 0; tried < by_age.size(); ++tried) {
      if (by_age.front().table.use_count() == 1) {
        std::shared_ptr<TravelTable> table = std::move(by_age.front().table);
        by_destination.erase(by_age.front().destination);
        by_age.pop_front();
        return table;
      }
      by_age.splice(by_age.end(), by_age, by_age.begin());
    }
    return nullptr;
  }

  void build(std::span<const Slot> missing) {
    require_room_for_tables(grid, by_age.size());
    const Stopwatch stopwatch;
    const auto count = static_cast<int>(missing.size());
    const int workers = std::int64_t{count} * grid.size() < kCellsWorthAThread ? 1 : sweeps.workers();

    parallel_for(count, workers, [&](int item, int worker) {
      const auto& [destination, table] = missing[item];
      sweeps.get(worker, destination).fill(*table, destination.cell, destination.heading);
    });
    totals->built += count;
    totals->seconds += stopwatch.seconds();
  }
};

TravelTimes::TravelTimes(const Grid& grid, const Kinematics& unloaded, const Kinematics& loaded,
                         std::size_t budget_bytes, const TravelTimes* account, const Tolls* tolls)
    : TravelTimes(grid, {{unloaded, loaded}}, budget_bytes, account, tolls) {}

TravelTimes::TravelTimes(const Grid& grid, std::vector<std::array<Kinematics, 2>> models,
                         std::size_t budget_bytes, const TravelTimes* account, const Tolls* tolls)
    : cache_(new Cache{grid, std::move(models), tolls,
                       std::min(budget_bytes, usable_memory() / 4) / table_bytes(grid)}) {
  if (account != nullptr) cache_->totals = account->cache_->totals;
}

TravelTimes::~TravelTimes() = default;

void TravelTimes::clear() const {
  const std::scoped_lock lock(cache_->mutex);
  cache_->by_destination.clear();
  cache_->by_age.clear();
  cache_->sweeps.clear();
  if (cache_->reversed) cache_->reversed->clear();
}

std::shared_ptr<const TravelTable> TravelTimes::to(const Destination& destination) const {
  return to_each({&destination, 1}).front();
}

std::vector<std::shared_ptr<const TravelTable>> TravelTimes::to_each(
    std::span<const Destination> destinations) const {
  Cache& cache = *cache_;
  const std::scoped_lock lock(cache.mutex);
  std::vector<std::shared_ptr<const TravelTable>> tables;
  tables.reserve(destinations.size());
  std::vector<Cache::Slot> missing;
  // Those at hand are taken first, so that none of them makes room for another.
  for (const Destination& destination : destinations) tables.push_back(cache.find(destination));
  bool may_have_unused = true;
  for (std::size_t index = 0; index < tables.size(); ++index) {
    if (!tables[index]) tables[index] = cache.find(destinations[index]);  // It may be listed twice.
    if (tables[index]) continue;
    std::shared_ptr<TravelTable> table;
    if (may_have_unused && cache.by_age.size() >= cache.capacity) {
      table = cache.take_unused_table();
      may_have_unused = table != nullptr;
    }
    missing.push_back({destinations[index], table ? table : std::make_shared<TravelTable>()});
    cache.by_destination[destinations[index]] = cache.by_age.insert(cache.by_age.end(), missing.back());
    tables[index] = missing.back().table;
  }
  if (!missing.empty()) cache.build(missing);
  return tables;
}

std::shared_ptr<const TravelTable> TravelTimes::outwards_from(Cell origin, bool loaded, Model model) const {
  Cache& cache = *cache_;
  const Destination back{origin, loaded, std::nullopt, model};
  if (!cache.grid.has_closed_ways() && cache.models[model][loaded ? 1 : 0].is_reversible()) return to(back);
  const std::scoped_lock lock(cache.mutex);
  if (!cache.reversed) {
    cache.reversed = std::make_unique<TravelTimes>(cache.reversed_grid.emplace(cache.grid.reversed()),
                                                   reversed(cache.models), kDefaultBudget / 4, this, nullptr);
  }
  return cache.reversed->to(back);
}

Time TravelTimes::between(Cell from, const Destination& destination) const {
  Cache& cache = *cache_;
  if (const std::scoped_lock lock(cache.mutex); cache.capacity < kFewTables && from != destination.cell &&
                                                !destination.heading &&
                                                !cache.by_destination.contains(destination)) {
    if (const auto time = cache.sweeps.get(0, destination).time_if_direct(from, destination.cell))
      return *time;
  }
  return from == destination.cell ? 0 : to(destination)->from_cell(from);
}

void TravelTimes::add_to_totals(int tables, double seconds) const {
  cache_->totals->built += tables;
  cache_->totals->seconds += seconds;
}

int TravelTimes::tables_built() const { return cache_->totals->built; }

double TravelTimes::build_seconds() const { return cache_->totals->seconds; }

}  // namespace kinofleet
