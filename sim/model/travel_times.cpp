#include "kinofleet/sim/model/travel_times.hpp"

#include <atomic>
#include <limits>
#include <list>
#include <mutex>
#include <unordered_map>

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

/// A small floor keeps a table for each of its cells. On a larger one most tables are used once, so of those
/// that nobody holds it keeps few: as many as fit in so many bytes, and at least so many.
constexpr std::size_t kBytesForAllCells = std::size_t{128} << 20;
constexpr std::size_t kSpareBytes = std::size_t{48} << 20;
constexpr std::size_t kLeastSpareTables = 32;

std::size_t spare_tables_for(const Grid& grid) {
  if (table_bytes(grid) * grid.free_count() <= kBytesForAllCells) return std::numeric_limits<int>::max();
  return std::max(kLeastSpareTables, kSpareBytes / table_bytes(grid));
}

struct HashOfDestination {
  std::size_t operator()(const Destination& to) const { return 2 * to.cell + (to.loaded ? 1 : 0); }
};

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
  std::size_t spare = spare_tables_for(grid);
  std::size_t held = 0;  ///< As last counted.
  std::size_t misses_since_count = 0;

  std::mutex mutex{};
  std::list<Slot> by_age{};  ///< Most recently used last.
  std::unordered_map<Destination, std::list<Slot>::iterator, HashOfDestination> by_destination{};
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

  /// Whether the next table should take the place of an old one.
  bool is_full() {
    if (by_age.size() >= capacity) return true;
    if (by_age.size() < spare) return false;
    if (++misses_since_count > spare / 4) {
      held = std::ranges::count_if(by_age, [](const Slot& slot) { return slot.table.use_count() > 1; });
      misses_since_count = 0;
    }
    return by_age.size() >= held + spare;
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
  if (const std::scoped_lock lock(cache_->mutex); auto table = cache_->find(destination)) return table;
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
    if (may_have_unused && cache.is_full()) {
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

/// Those in which the way to a cell takes as long as the way from it does here.
const TravelTimes& TravelTimes::backwards(const Destination& to) const {
  Cache& cache = *cache_;
  if (!cache.grid.has_closed_ways() && cache.models[to.model][to.loaded ? 1 : 0].is_reversible())
    return *this;
  const std::scoped_lock lock(cache.mutex);
  if (!cache.reversed) {
    cache.reversed = std::make_unique<TravelTimes>(cache.reversed_grid.emplace(cache.grid.reversed()),
                                                   reversed(cache.models), kDefaultBudget / 4, this, nullptr);
  }
  return *cache.reversed;
}

std::shared_ptr<const TravelTable> TravelTimes::outwards_from(Cell origin, bool loaded, Model model) const {
  const Destination back{origin, loaded, std::nullopt, model};
  return backwards(back).to(back);
}

std::vector<std::vector<Time>> TravelTimes::outwards_to(std::span<const Destination> origins,
                                                        std::span<const Cell> cells) const {
  std::vector<std::vector<Time>> times(origins.size());
  for (auto row = times.begin(); const Destination& origin : origins) {
    const TravelTimes& back = backwards(origin);
    if (origins.size() > cache_->spare) {  // Their tables would be dropped before any could be used again.
      const std::scoped_lock lock(back.cache_->mutex);
      const Stopwatch stopwatch;
      *row = back.cache_->sweeps.get(0, origin).times_to(origin.cell, cells);
      add_to_totals(1, stopwatch.seconds());
    }
    if (row->size() < cells.size()) {
      const auto table = back.to(origin);
      row->reserve(cells.size());
      for (const Cell cell : cells) row->push_back(table->from_cell(cell));
    }
    ++row;
  }
  return times;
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
