#pragma once

#include <set>

#include "kinofleet/sim/model/calendar.hpp"
#include "kinofleet/sim/orders/order_book.hpp"
#include "kinofleet/sim/orders/stock.hpp"

namespace kinofleet {

/// Decides what is put on which shelf at which replenishment station. What orders are short of comes first.
/// Beyond that, the stock is kept at `restock_to`, in the mix of SKUs that it started with, as far as that
/// leaves room for what known orders lack.
class Restocking {
 public:
  /// A shelf's visit to a replenishment station.
  struct Delivery {
    int station = 0;
    Time arrival = 0;            ///< As expected, until it stands.
    std::vector<Lot> bundles{};  ///< Those that it has yet to get; the last is next.
    bool stands = false;
    Time bundle_done = 0;  ///< If it does: when the next of those is on it.
    Time store = 0;        ///< For each.
    Time turn = 0;         ///< Before the first, to show its face.
    Time length = 0;
  };

  /// Sorts SKUs by how badly they are needed.
  using Rank = std::tuple<bool, std::int64_t, int>;

  struct State {
    std::vector<std::int64_t>
        position;                       ///< By SKU: units on shelves or planned, less those that orders need.
    std::vector<std::int64_t> target;   ///< By SKU: its part of `restock_to`.
    std::vector<std::int64_t> to_come;  ///< By SKU: what listed orders want that are not taken in yet.
    std::int64_t lacking = 0;           ///< The units that all known orders need beyond the positions.
    std::set<Rank> needs;
    std::int64_t planned_units = 0;
    std::map<int, Delivery> deliveries;  ///< By shelf.
  };

  explicit Restocking(Store& store);

  /// Once, before the run.
  void set_up();

  void note_order(const Order& order);

  /// Units that are lost, or will not come after all.
  void note_outflow(int sku, std::int64_t units) { change_position(sku, -units); }

  /// The shelf that this robot is to fetch, if there is work for it. The shelf then has a delivery.
  std::optional<int> plan(const Fetcher& robot);

  /// Null if it has none.
  [[nodiscard]] const Delivery* delivery_of(int shelf) const;

  /// The shelf, which has a delivery, stands at its station from now. It will not get the bundles that would
  /// come after the station has closed for long.
  void arrive(int shelf);

  /// The shelf that stands at this station gets no bundle after the one in hand.
  void cut_short(int station);

  /// Takes the shelf's next bundle off its delivery.
  Lot next_bundle(int shelf);

  /// Ends the shelf's delivery, if it has one. Bundles that are left are planned anew.
  void end(int shelf);

 private:
  [[nodiscard]] Rank rank_of(int sku) const;
  [[nodiscard]] Time bundle_end(const Delivery& delivery, Time free) const;
  void keep_bundles(Delivery& delivery, std::size_t count);
  void change_position(int sku, std::int64_t by, std::int64_t come = 0);
  [[nodiscard]] std::int64_t spare_room() const;
  [[nodiscard]] std::int64_t missing() const;  ///< For the stock that is to be kept.
  [[nodiscard]] std::vector<Lot> lacks_of_oldest_orders(int room) const;
  void plan_bundles(Delivery& delivery, int shelf, int room);
  [[nodiscard]] bool is_short() const { return !std::get<0>(*own_.needs.begin()); }
  [[nodiscard]] std::optional<Delivery> soonest_delivery(const Fetcher& robot, int shelf) const;

  const Warehouse& warehouse_;
  const OrderBook::State& book_;
  Stock stock_;
  const Goods& goods_;
  const Calendar& calendar_;
  const std::vector<PickStation>& stations_;
  State& own_;
};

}  // namespace kinofleet
