#pragma once

#include <functional>
#include <map>
#include <variant>

#include "kinofleet/sim/orders/picker_times.hpp"

namespace kinofleet {

/// Units of one SKU on one shelf.
struct Lot {
  int shelf = 0;
  int sku = 0;
  int units = 0;
  int face = 0;
};

/// Of a whole file, whatever part of it the run covers.
struct OrderFileCounts {
  std::int64_t rows = 0;
  std::int64_t orders = 0;
  std::int64_t lines = 0;  ///< Distinct pairs of order and SKU.
  std::int64_t units = 0;
  std::int64_t skipped_rows = 0;  ///< The three counts above leave them out.

  struct LeftOut {
    std::int64_t rows = 0;
    int first_line = 0;
  };
  std::map<std::string, LeftOut> left_out = {};  ///< The skipped rows, by their reason.
};

/// What is known of the file that a run's orders come from.
struct OrderSource {
  OrderFileCounts counts;
  std::vector<std::pair<std::string, std::vector<std::string>>> columns;  ///< By what they are taken for.
  bool is_by_clock = false;           ///< Whether its releases are, so that the run replays a real day.
  std::int64_t waiting_at_start = 0;  ///< Orders from the night before.
  std::int64_t before_start = 0;      ///< Orders that are left out, as they are released too early,
  std::int64_t after_end = 0;         ///< or too late.
  std::int64_t units_to_bring = 0;    ///< That the other orders need, and the shelves lack at the start.
};

/// Where orders come from.
struct Demand {
  /// The next order by release, without its number; none once there are no more.
  std::function<std::optional<Order>(Time now)> next;

  /// Whether an order is made, and released, whenever the backlog has room.
  bool is_standing = false;
  double lines = 1;  ///< The mean of an order,
  double units = 1;  ///< and its mean units.
  bool has_due_times = false;
  std::optional<std::int64_t> count = std::nullopt;  ///< None if there is no end to them.
  double picks = units;                              ///< The mean of an order.
  Time first_due = kForever;                         ///< Of generated orders: none is due sooner.
};

/// What a config says of stock, orders and the work at stations.
struct Goods {
  std::vector<std::string> skus;  ///< Their names.
  std::vector<Lot> stock;         ///< At the start.
  int capacity = 0;               ///< Units on a shelf.
  int backlog = 0;
  int slots = 0;
  PickerTimes times;
  int units_per_pick = 1;
  int faces = 1;          ///< Of a shelf,
  Time turn_shelf = 0;    ///< and the time to show another.
  Time split = kForever;  ///< Stations may share an order of more picking than this.
  Time merge = 0;         ///< From the last pick of such an order until it is finished.

  std::vector<std::int64_t> ordered;  ///< By SKU: the units that a list of orders wants within the run.
  bool replenishes = false;
  std::int64_t restock_to = 0;  ///< Units on all shelves together.
  int bundle = 0;               ///< Units of one SKU that are put on a shelf at a time,
  Time store = 0;               ///< and how long that takes.
};

/// The orders and the stock of a run, as its config gives them.
struct OrderSetup {
  Goods goods;
  Demand demand;                      ///< Before its first order. Each run draws from a copy.
  std::optional<OrderSource> source;  ///< If the orders come from a file.
  GoalTime attach;
  GoalTime detach;
  std::uint64_t seed = 0;

  /// The mean at pace 1, with the unit's share of the times for lines and orders.
  [[nodiscard]] Time time_for_a_unit() const {
    const PickerTimes& times = goods.times;
    return from_seconds(times.pick.mean * (demand.picks / demand.units) +
                        (demand.lines * times.per_line.mean + times.per_order.mean) / demand.units);
  }
};

struct OrderOpened {
  Time time;
  Order order;
  Cell station;
  std::optional<int> from = std::nullopt;  ///< The part that gives up these lines.
};

struct OrderMoved {
  Time time;
  std::string order;
  Cell station;
  int part;
};

struct PickBegun {
  Time time;
  int robot;
  std::string order;
  int part;
  Lot lot;
  PickerTimes::Unit times;
};

struct BundleStored {
  Time time;
  int robot;
  Lot lot;
};

using GoodsEvent = std::variant<OrderOpened, OrderMoved, PickBegun, BundleStored>;

/// What pickers did within one span of a run. A unit, line or order counts if its pick ends there.
struct PickingTally {
  struct Picker {
    Cell station = 0;
    std::int64_t units = 0;
    Time busy = 0;
    Time overtime = 0;  ///< The part of that in which the station was closed, with a unit in hand.
  };

  std::vector<Picker> pickers;
  std::int64_t lines = 0;
  std::int64_t arrivals = 0;      ///< Of shelves at pick stations.
  std::vector<Time> order_times;  ///< Of the completed ones, from release.
  std::int64_t on_time = 0;       ///< Completed by a due time,
  std::int64_t late = 0;          ///< and after it.

  [[nodiscard]] std::int64_t units() const {
    std::int64_t sum = 0;
    for (const Picker& picker : pickers) sum += picker.units;
    return sum;
  }
};

/// What became of one order.
struct OrderRecord {
  std::string name;
  Time release = 0;
  Time due = kForever;
  int lines = 0;
  int units = 0;
  Cell station = kNoCell;    ///< Where it last took a slot.
  Time finished = kForever;  ///< When its last unit was done, if that was within the run.
  bool is_late = false;      ///< It is set when the run ends.
  Time opened = kForever;    ///< When it first took a slot.
  Time work = 0;             ///< A picker's mean time for it at pace 1.
  int parts = 1;
  std::optional<int> lacks = std::nullopt;  ///< An SKU that it is short of at the end.
};

/// What came of a run's orders.
struct OrderTally : PickingTally {
  PickingTally measured;  ///< The part after the warm-up.

  // Orders that are released and not completed when the run ends.
  std::int64_t open = 0;
  std::int64_t queued = 0;  ///< For a slot.
  std::int64_t waiting_for_stock = 0;
  std::int64_t overdue = 0;  ///< Those of all three kinds that can no longer be on time.

  std::int64_t released_after_end = 0;  ///< Of a list.

  // The course of the whole run. All lists are in the order of time.
  bool is_standing = false;          ///< As in the Demand.
  bool is_listed = false;            ///< Whether that has an end.
  std::vector<OrderRecord> records;  ///< By number: of all that are released.

  std::vector<Time> completions;
  std::vector<Time> unit_ends;

  /// The orders that are released and not completed at that time.
  [[nodiscard]] std::int64_t unfinished_at(Time time) const {
    return (std::ranges::upper_bound(records, time, {}, &OrderRecord::release) - records.begin()) -
           (std::ranges::upper_bound(completions, time) - completions.begin());
  }

  // What robots that are out for good did to stations.
  std::map<Cell, Time> closed_at;
  std::int64_t moved = 0;  ///< Orders that went from those to others.

  // In units.
  std::int64_t stock_at_start = 0;
  std::int64_t stock_at_end = 0;
  std::int64_t taken = 0;  ///< From shelves, so also those whose picks end after the run.
  std::int64_t stored = 0;
  std::int64_t lost = 0;  ///< On shelves that robots which are out for good carry or cut off.
};

}  // namespace kinofleet
