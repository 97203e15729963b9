#pragma once

#include <set>

#include "kinofleet/sim/orders/goods.hpp"
#include "kinofleet/sim/tasks/situation.hpp"

namespace kinofleet {

struct Store;

/// Keeps up to date which stations and shelves can be used, as the calendar and obstacles come in the way.
class Availability {
 public:
  /// What the simulator knows of a shelf, beyond what rules see.
  enum class Use : std::uint8_t { stored, called, returning, closed_off, written_off };

  struct State {
    std::vector<Use> uses;             ///< By shelf.
    std::vector<Lot> closed_off = {};  ///< The stock of the shelves that are. Rules and orders do not see it.
    std::set<Cell> behind_closures = {};  ///< Stations.
    int floor_revision = -1;              ///< The one that those and the stations' tables are for.
    Time calendar_scheduled = kForever;
  };

  explicit Availability(Store& store);

  /// Opens and closes stations by the clock.
  void follow_calendar();

  /// Catches up with where shelves have been put down, and with what is cut off.
  void look_at_floor(const Situation& situation);

 private:
  void close_stations(const Situation& situation);
  void follow_closures(const Access& access);
  void close_off_shelves(const Access& access);
  std::vector<Lot> withdraw_stock(std::span<const int> shelves);
  void write_off(std::span<const int> shelves);

  Store& store_;
  State& own_;
};

}  // namespace kinofleet
