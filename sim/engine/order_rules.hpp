#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kinofleet/sim/model/travel_times.hpp"

// What the rules for orders see, and what they decide. SKUs, shelves and pick stations are numbers from 0,
// which index the lists of a Warehouse.

namespace kinofleet {

struct Order {
  struct Line {
    int sku = 0;
    int units = 0;
    int unreserved = units;  ///< Those that no called shelf is bringing yet.
    int unpicked = units;
  };

  std::int64_t number = 0;  ///< Orders are numbered in the order of their release.
  std::string name;
  std::vector<Line> lines;  ///< Each for another SKU.
  Time release = 0;
  Time due = kForever;
  Time offered = 0;         ///< When it entered the backlog.
  bool is_at_risk = false;  ///< It is expected to be late unless it is put forward, and can still be on time.

  Time work = 0;       ///< A picker's mean time at pace 1 for the lines that are left,
  int open_lines = 0;  ///< and how many those are.
  bool may_be_shared = false;
  int part = 0;  ///< Where stations share an order, each has a part with some of its units.
};

/// A shelf that has been called to a pick station.
struct ShelfVisit {
  struct Pick {
    std::int64_t order = 0;
    int sku = 0;
    int units = 0;
    int part = 0;
  };

  int shelf = 0;
  Time arrival = 0;  ///< As it was expected when the shelf was called, until it stands.
  int expected_units = 0;
  bool stands = false;          ///< Whether it is at the station now.
  std::deque<Pick> picks = {};  ///< Reserved on it, and not begun.
  int units = 0;                ///< Those, and the ones that it has given.
};

struct PickStation {
  Cell cell = 0;
  bool is_open = true;                  ///< False while it is closed for long, or cut off.
  std::vector<Order> orders = {};       ///< One for each slot that is taken.
  std::vector<ShelfVisit> visits = {};  ///< The shelf that stands, and then by arrival.
  Time picker_free = 0;                 ///< When the last unit that was begun is done, or a break ends.

  /// Their `from_cell` is the time that a loaded robot needs from a cell to here, and from here to a cell.
  std::shared_ptr<const TravelTable> inwards = nullptr;
  std::shared_ptr<const TravelTable> outwards = nullptr;

  double pace = 1;

  /// The break that is under way, or else the next. The station is open again shortly before a break ends, so
  /// that shelves can be there on time.
  Interval next_break = {kForever, kForever};

  /// `inwards` and `outwards` are for model 0, the slowest robots. These are `inwards` for the models from 1
  /// on.
  std::vector<std::shared_ptr<const TravelTable>> faster_inwards = {};

  Time changeover = 0;  ///< From one shelf's leaving to the next one's being there.

  /// What a time at pace 1 comes to here.
  [[nodiscard]] Time at_pace(Time time) const { return std::llround(static_cast<double>(time) / pace); }
};

struct StockedShelf {
  Cell cell = 0;
  bool is_available = true;       ///< Whether it stands in storage, and may be called.
  std::map<int, int> units = {};  ///< By SKU: those that are not reserved for an order. None is 0.
  Time away_until = 0;            ///< If it is being replenished: when that is expected to end.

  int face = 0;  ///< The one that it shows.

  /// By SKU and face: all units, reserved or not. It is empty where shelves have one face.
  std::map<int, std::array<int, 4>> by_face = {};

  /// Where the next unit of this SKU would be taken: on the face that it shows, or else on the first that has
  /// any.
  [[nodiscard]] int face_of(int sku) const {
    const auto found = by_face.find(sku);
    if (found == by_face.end() || found->second[face] > 0) return face;
    return static_cast<int>(std::ranges::find_if(found->second, [](int left) { return left > 0; }) -
                            found->second.begin());
  }

  [[nodiscard]] int units_of(int sku) const {
    const auto found = units.find(sku);
    return found == units.end() ? 0 : found->second;
  }
};

struct Warehouse {
  struct Holding {
    int shelf = 0;
    int units = 0;  ///< Not reserved, and never 0.
  };

  Time now = 0;
  int slots = 0;  ///< At each station.
  Time pick = 0;  ///< The mean for one unit at pace 1, with its share of the times for lines and orders.
  std::vector<PickStation> stations;
  std::vector<StockedShelf> shelves;
  std::vector<std::vector<Holding>> holdings;  ///< By SKU, and then by shelf.

  /// By number: the orders that may be given to a station. The stock covers all of them together.
  std::map<std::int64_t, Order> backlog;
  std::vector<std::vector<const Order*>> wanted_by;  ///< By SKU: those of the backlog with a line for it.
  bool has_due_times = true;                         ///< If not, no order is ever at risk.

  // The means at pace 1 that `pick` is made of.
  Time per_pick = 0;
  Time per_line = 0;
  int units_per_pick = 1;
  Time turn_shelf = 0;  ///< To show another face. It is 0 where shelves have one.

  /// For so many units of one line, off one shelf.
  [[nodiscard]] Time work_for(int units) const {
    return units == 0 ? 0 : per_line + (units + units_per_pick - 1) / units_per_pick * per_pick;
  }

  /// If it is above 0, and the same as when a rule was last asked, then so is all that concerns picking.
  std::int64_t revision = 0;

  [[nodiscard]] int free_slots(const PickStation& station) const {
    return station.is_open ? slots - static_cast<int>(station.orders.size()) : 0;
  }
};

/// Gives orders to stations. One object serves one run, and may keep what it likes.
class OrderRule {
 public:
  struct Choice {
    std::int64_t order = 0;  ///< Its number. It must be in the backlog.
    int station = 0;         ///< It must have a free slot.
  };

  virtual ~OrderRule() = default;

  /// An object that goes on exactly as this one would, for a copy of the simulation. Null if there can be
  /// none.
  [[nodiscard]] virtual std::unique_ptr<OrderRule> copy() const { return nullptr; }

  /// Called whenever something has changed, if there is a backlog and a free slot, and again until it
  /// answers none. The order's units are then reserved on the shelves called to that station, as far as they
  /// have them. `chance` is a new random number each time, drawn from the run's seed.
  [[nodiscard]] virtual std::optional<Choice> choose(const Warehouse& warehouse, std::uint64_t chance) = 0;
};

/// A robot that is about to be free.
struct Fetcher {
  int rank = 0;   ///< Its number among the robots in service,
  int fleet = 1;  ///< and how many those are.
  Time free_at = 0;
  const TravelTable* outwards = nullptr;  ///< Its `from_cell` is the time that it then needs to a cell.
  Model model = 0;

  /// From then until it could be at the station with the shelf, without lifting. kForever if there is no way
  /// there, or back.
  [[nodiscard]] Time time_to_bring(const StockedShelf& shelf, const PickStation& station) const {
    if (!station.is_open || station.outwards->from_cell(shelf.cell) == kForever) return kForever;
    const TravelTable& inwards = model == 0 ? *station.inwards : *station.faster_inwards[model - 1];
    return std::min(kForever, outwards->from_cell(shelf.cell) + inwards.from_cell(shelf.cell));
  }
};

/// Decides which shelf a robot takes to which station. One object serves one run, and may keep what it likes.
class ShelfRule {
 public:
  struct Choice {
    int shelf = 0;  ///< It must be available, and the robot able to bring it.
    int station = 0;
    int expected_units = 0;  ///< A guess at what it will give there, if that is more than open orders need.
  };

  virtual ~ShelfRule() = default;

  /// An object that goes on exactly as this one would, for a copy of the simulation. Null if there can be
  /// none.
  [[nodiscard]] virtual std::unique_ptr<ShelfRule> copy() const { return nullptr; }

  /// Called for each robot that is about to be free, with a warehouse that has all earlier choices in it.
  /// What the station's open orders still need is then reserved on the chosen shelf. After none, the robot is
  /// offered again in the next episode. `chance` is as for an OrderRule.
  [[nodiscard]] virtual std::optional<Choice> choose(const Warehouse& warehouse, const Fetcher& robot,
                                                     std::uint64_t chance) = 0;

  /// Whether it need not be asked while there is no order, as it would then choose none and change nothing.
  [[nodiscard]] virtual bool may_be_skipped() const { return false; }
};

}  // namespace kinofleet
