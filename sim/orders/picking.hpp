#pragma once

#include <set>
#include <span>

#include "kinofleet/sim/model/calendar.hpp"
#include "kinofleet/sim/orders/stock.hpp"

namespace kinofleet {

/// The work at pick stations: which units are reserved on which shelf, and the picking of them, one at a
/// time. It keeps a warehouse's `stations`. Everything happens at the warehouse's `now`.
class Picking {
 public:
  struct Desk {
    int robot = 0;  ///< That of the standing shelf.
    Time leaves_by = kForever;
    Time goes_on = 0;  ///< Once the picker waits for this time, no pick begins before it.
    std::optional<ShelfVisit::Pick> in_hand;             ///< A pick whose hold is not over,
    Time taken = 0;                                      ///< and when it will be.
    std::set<std::pair<std::int64_t, int>> lines_begun;  ///< Off the standing shelf, by order and SKU.
  };

  /// An order that stations share, until its last pick is begun.
  struct Shared {
    int open_parts = 1;
    Time last_done = 0;
    std::map<int, int> further_pieces =
        {};  ///< By SKU: the parts beyond one that have units of its line left.
  };

  struct State {
    std::vector<Desk> desks;                ///< By station.
    std::map<std::int64_t, Shared> shared;  ///< By number.
    Time last_unit_end = 0;
  };

  explicit Picking(Store& store);

  /// Once, before the run.
  void set_up();

  void open(int station, Order order);

  /// Opens a new part of this open order at the station, with these of its unreserved units.
  void share(Order& order, std::span<const Order::Line> lines, int station);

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
  [[nodiscard]] Time last_unit_end() const { return own_.last_unit_end; }

  /// Counts the orders that are open at the end of the run.
  void close();

 private:
  [[nodiscard]] const ShelfVisit* find_visit(int station, int shelf) const;
  void put_next_pick_first(PickStation& station) const;
  [[nodiscard]] Lot next_lot(const ShelfVisit& visit) const;
  [[nodiscard]] PickerTimes::Unit times_of(const Lot& lot, int station);
  [[nodiscard]] Time face_shown_at(int station) const;
  void take_from(Order& order, Order::Line& line, int units) const;
  void reserve(PickStation& station);
  void count_stay_over_warm_up(const ShelfVisit& visit);
  Time finish_part(const Order& order, Time done);
  void count_pick(int station, const Order& order, const Order::Line& line, int units, Time done);

  Warehouse& warehouse_;
  Stock stock_;
  Time merge_;
  const PickerTimes& times_;
  const Calendar& calendar_;
  OrderTally& tally_;
  std::vector<GoodsEvent>& news_;
  Time warm_up_;
  Time end_;
  State& own_;
};

}  // namespace kinofleet
