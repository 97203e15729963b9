#pragma once

#include <set>

#include "kinofleet/sim/model/calendar.hpp"
#include "kinofleet/sim/orders/stock.hpp"

namespace kinofleet {

/// The work at pick stations: which units are reserved on which shelf, and the picking of them, one at a
/// time. It keeps a warehouse's `stations`. Everything happens at the warehouse's `now`.
class Picking {
 public:
  /// The arguments must outlive it. What is begun after `measured`, the span from the warm-up to the end of
  /// the run, is not logged or counted.
  Picking(Warehouse& warehouse, Stock& stock, const Goods& goods, const Calendar& calendar, OrderTally& tally,
          Interval measured);

  void set_log(GoodsLog* log) { log_ = log; }

  /// The run is to end sooner than was thought. No unit may be in hand then.
  void end_at(Time end) { end_ = end; }

  void open(int station, Order order);
  void call(int station, ShelfVisit visit);

  /// The shelf will give no more: what is reserved on it goes to others.
  void cancel(int station, int shelf);

  /// Cancels the shelves that are on their way to stations which are no longer open.
  void cancel_calls_to_closed_stations();

  /// Gives the orders of those stations the free slots of the others, unless they open again soon. What has
  /// been picked stays picked.
  void move_stranded_orders();

  /// Returns false if the shelf is not expected. What cannot be picked until `leaves_by` goes to other
  /// shelves.
  bool arrive(int station, int shelf, int robot, Time leaves_by);

  /// With a shelf standing and no unit in hand: begins the next unit, or lets the shelf go if there is none.
  /// Returns when `put_down` or, if the picker is still busy, this is to be called next.
  std::optional<Time> go_on(int station);

  /// The hold of the unit in hand is over, if there is one. That may free a slot.
  void put_down(int station);

  /// For how long a shelf that is called there will stand, by the mean times; 0 for any other.
  [[nodiscard]] Time expected_stay(int station, int shelf) const;

  /// The shelf that stands there leaves once the picker is done with the unit in hand.
  void cut_stay_short(int station);

  /// When this shelf, which stands there, can go, unless more is reserved on it.
  [[nodiscard]] Time stay_end(int station, int shelf) const;

  /// Of all that have been begun.
  [[nodiscard]] Time last_unit_end() const { return last_unit_end_; }

  /// Counts the orders that are open at the end of the run.
  void close();

 private:
  struct Desk {
    int robot = 0;  ///< That of the standing shelf.
    Time leaves_by = kForever;
    std::optional<std::int64_t> in_hand;                 ///< The order of a unit whose hold is not over,
    Time taken = 0;                                      ///< and when it will be.
    std::set<std::pair<std::int64_t, int>> lines_begun;  ///< Off the standing shelf, by order and SKU.
  };

  [[nodiscard]] const ShelfVisit* find_visit(int station, int shelf) const;
  [[nodiscard]] PickerTimes::Unit times_of_next_unit(int station);
  void reserve(PickStation& station);
  void count_stay_over_warm_up(const ShelfVisit& visit);
  void count_unit(int station, const Order& order, const Order::Line& line, Time done);

  Warehouse& warehouse_;
  Stock& stock_;
  const PickerTimes& times_;
  const Calendar& calendar_;
  OrderTally& tally_;
  GoodsLog* log_ = nullptr;
  Time warm_up_;
  Time end_;
  Time last_unit_end_ = 0;
  std::vector<Desk> desks_;  ///< By station.
};

}  // namespace kinofleet
