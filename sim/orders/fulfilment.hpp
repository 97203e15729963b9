#pragma once

#include "kinofleet/sim/engine/event_queue.hpp"
#include "kinofleet/sim/orders/due_watch.hpp"
#include "kinofleet/sim/orders/order_book.hpp"
#include "kinofleet/sim/orders/picking.hpp"
#include "kinofleet/sim/orders/restocking.hpp"
#include "kinofleet/sim/tasks/task_pool.hpp"
#include "kinofleet/sim/tasks/task_streams.hpp"

namespace kinofleet {

/// Orders as a source of work. It asks the rules, turns their choices into trips, and runs the events at
/// stations. Those can change nothing for a robot before it next asks, so they are caught up with only then.
class Fulfilment final : public WorkSource {
 public:
  struct Setup {
    Goods goods;
    Demand demand;
    std::optional<OrderSource> source;  ///< If the orders come from a file.
    std::unique_ptr<OrderRule> order_rule;
    std::unique_ptr<ShelfRule> shelf_rule;
    std::vector<Cell> shelves;
    std::vector<Station> stations;  ///< A pick station whose share is 0 is not used.
    std::shared_ptr<const Calendar> calendar;
    GoalTimes times;
    int robots = 0;
    std::uint64_t seed = 0;
    Time duration = 0;
    bool ends_with_orders = false;
    Time warm_up = 0;
    std::shared_ptr<Assigner> assigner =
        nullptr;  ///< Without one, a trip goes to the robot that it was made for.
  };

  explicit Fulfilment(Setup setup);

  [[nodiscard]] const Goods& goods() const { return setup_.goods; }
  [[nodiscard]] const std::optional<OrderSource>& source() const { return setup_.source; }
  [[nodiscard]] const Warehouse& warehouse() const { return warehouse_; }
  [[nodiscard]] const OrderTally& tally_so_far() const { return tally_; }
  [[nodiscard]] bool has_closed_off_stock() const { return !closed_off_.empty(); }
  [[nodiscard]] bool has_due_times() const { return book_.has_due_times(); }
  [[nodiscard]] Time first_due() const { return setup_.demand.first_due; }
  [[nodiscard]] std::size_t orders_short_of_stock() const { return book_.short_of_stock(); }

  /// For a trip to a pick station: its number in the warehouse.
  [[nodiscard]] std::optional<int> pick_station_of(const Trip& trip) const;

  /// Before the run. The log must outlive that.
  void set_log(GoodsLog* log) { picking_.set_log(log_ = log); }

  std::vector<Handout> hand_out(const Situation& situation, std::span<const Applicant> applicants) override;
  void end(const Trip& trip) override;
  void take_back(Trip trip) override { end(trip); }  // The rules will call its shelf again, or a better one.
  void skip_serve(const Trip& trip) override;
  [[nodiscard]] Tally tally() const override { return {abandoned_, 0, pool_.failures()}; }
  [[nodiscard]] Time idle_until() const override;
  void skip_episodes(std::int64_t count) override { chance_.discard(count * shelf_draws_); }
  [[nodiscard]] bool is_live() const override { return true; }
  [[nodiscard]] Time expected_serve(const Trip& trip) const override;
  void begin_serve(const Trip& trip, int robot, Interval stay) override;
  void cut_stay_short(Cell station, Time now) override;
  [[nodiscard]] Time serve_end(const Trip& trip, Time now) override;

  /// Whether the last unit of the last order that can be finished has been begun.
  [[nodiscard]] bool has_run_dry() const;

  /// When the last unit or bundle that was begun is done, or the last order is released if that is later.
  [[nodiscard]] Time last_activity() const;

  /// A generous time for lifting and lowering a shelf, and storing a bundle.
  [[nodiscard]] Time longest_standing() const {
    return 10 * (from_seconds(setup_.times.attach.mean + setup_.times.detach.mean) + setup_.goods.store);
  }

  /// The run is to end sooner than its setup says, and not before `last_activity`.
  void end_at(Time end) { picking_.end_at(setup_.duration = end); }

  /// Once, after the run.
  OrderTally finish();

 private:
  struct Event {
    enum class Kind : std::uint8_t { release, picker, bundle, calendar };
    Kind kind = Kind::release;
    int place = 0;  ///< The picker's station, or the bundle's shelf.
    int robot = 0;
  };

  void run_until(Time time);
  void open_orders();
  void let_picker_go_on(int station);
  void follow_calendar();
  void review_due_times();
  void await_bundle(int shelf, int robot);
  void store_bundle(int shelf, int robot);
  void look_at_floor(const Situation& situation);
  void close_stations(const Situation& situation);
  void follow_closures(const Access& access);
  void close_off_shelves(const Access& access);
  std::vector<Lot> withdraw_stock(std::span<const int> shelves);
  void write_off(std::span<const int> shelves);
  std::vector<Handout> make_trips(const Situation& situation, std::span<const Applicant> applicants);
  std::optional<Trip> picking_trip(const Fetcher& robot);
  std::optional<Trip> restocking_trip(const Fetcher& robot);
  Trip make_trip(int shelf, Cell station);

  /// What the simulator knows of a shelf, beyond what rules see.
  enum class Use : std::uint8_t { stored, called, returning, closed_off, written_off };

  Setup setup_;
  Warehouse warehouse_;
  std::vector<PickStation> docks_;  ///< The replenishment stations in use.
  OrderTally tally_;
  GoodsLog* log_ = nullptr;
  Stock stock_;
  Restocking restocking_;
  OrderBook book_;
  Picking picking_;
  DueWatch due_watch_;
  std::vector<Use> uses_;           ///< By shelf.
  std::vector<Lot> closed_off_;     ///< The stock of the shelves that are. Rules and orders do not see it.
  std::set<Cell> behind_closures_;  ///< Stations.
  int access_revision_ = 0;         ///< The one that those two are for.
  EventQueue<Event> events_;
  Time release_scheduled_ = kForever;
  Time calendar_scheduled_ = kForever;
  const World* world_ = nullptr;  ///< The one that the stations' tables are for.
  Random chance_;
  std::int64_t shelf_draws_ = 0;  ///< From `chance_`, in an episode with nothing to fetch: one an applicant.
  TaskPool pool_;
  std::int64_t abandoned_ = 0;
  std::uint64_t trips_ = 0;
  Time last_store_ = 0;
};

}  // namespace kinofleet
