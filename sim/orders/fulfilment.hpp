#pragma once

#include "kinofleet/sim/model/owned.hpp"
#include "kinofleet/sim/orders/store.hpp"
#include "kinofleet/sim/tasks/work_source.hpp"

namespace kinofleet {

/// Orders as a source of work. It asks the rules, turns their choices into trips, and runs the events at
/// stations. Those can change nothing for a robot before it next asks, so they are caught up with only then.
class Fulfilment final : public WorkSource {
 public:
  /// The setup and the rules must outlive it. `measured` runs from the warm-up to the end of the run.
  Fulfilment(const OrderSetup& setup, const TaskRules& rules, Interval measured, Owned<OrderRule> order_rule,
             Owned<ShelfRule> shelf_rule);

  [[nodiscard]] const Warehouse& warehouse() const { return store_.warehouse; }
  [[nodiscard]] const OrderTally& order_tally() const { return store_.tally; }
  [[nodiscard]] bool has_closed_off_stock() const { return !store_.availability.closed_off.empty(); }
  [[nodiscard]] std::size_t orders_short_of_stock() const { return store_.book.short_of_stock.size(); }

  /// For a trip to a pick station: its number in the warehouse.
  [[nodiscard]] std::optional<int> pick_station_of(const Trip& trip) const;

  /// What has happened since the last call.
  std::vector<GoodsEvent> take_news() { return std::exchange(store_.news, {}); }

  std::vector<Handout> hand_out(const Situation& situation, std::span<const Applicant> applicants) override;
  void end(const Trip& trip) override;
  void take_back(Trip trip) override { end(trip); }  // The rules will call its shelf again, or a better one.
  void skip_serve(const Trip& trip) override;
  [[nodiscard]] Tally tally() const override { return {abandoned_, 0}; }
  [[nodiscard]] Time idle_until() const override;
  [[nodiscard]] bool is_live() const override { return true; }
  [[nodiscard]] Time expected_serve(const Trip& trip) override;
  void begin_serve(const Trip& trip, int robot, Interval stay) override;
  void cut_stay_short(Cell station, Time now) override;
  [[nodiscard]] Time serve_end(const Trip& trip, Time now) override;

  /// Whether the last unit of the last order that can be finished has been begun.
  [[nodiscard]] bool has_run_dry();

  /// When the last unit or bundle that was begun is done, or the last order is released if that is later.
  [[nodiscard]] Time last_activity();

  /// The run is to end sooner than was thought, and not before `last_activity`.
  void end_at(Time end) { store_.measured.end = end; }

  /// Once, after the run. It completes the tally.
  void finish(bool ends_with_orders);

 private:
  void run_until(Time time);
  std::uint64_t draw_chance();
  void open_orders();
  void let_picker_go_on(int station);
  void review_due_times();
  void await_bundle(int shelf, int robot);
  void store_bundle(int shelf, int robot);
  std::vector<Handout> make_trips(const Situation& situation, std::span<const Applicant> applicants);
  std::optional<Trip> picking_trip(const Fetcher& robot);
  std::optional<Trip> restocking_trip(const Fetcher& robot);
  Trip make_trip(int shelf, Cell station);

  Store store_;
  Owned<OrderRule> order_rule_;
  Owned<ShelfRule> shelf_rule_;
  Time release_scheduled_ = kForever;
  Time drawn_at_ = 0;
  Random chance_;  ///< For that instant.
  std::int64_t abandoned_ = 0;
  std::uint64_t trips_ = 0;
  Time last_store_ = 0;
};

}  // namespace kinofleet
