#pragma once

#include <span>
#include <unordered_map>

#include "kinofleet/sim/engine/order_rules.hpp"

namespace kinofleet {

/// Works out what each shelf would be worth to a station. It is kept between uses only for its memory.
class Appraisal {
 public:
  struct Worth {
    double units = 0;         ///< That are wanted.
    double sure = 0;          ///< Those that would be picked whatever the slots,
    double weight = 0;        ///< and their weight.
    double starts = 0;        ///< Lines of orders that would then hold a slot until other shelves come,
    double start_weight = 0;  ///< and their weight.
    double slots_freed = 0;
  };

  /// Notes what holds for all stations. The warehouse must not change until the next call.
  void look_at(const Warehouse& warehouse, bool counts_backlog);

  /// How long the order has waited, in multiples of the mean for the backlog.
  [[nodiscard]] double wait_of(const Order& order) const;

  /// Whether the shelves that are called to some station have all of this order from the backlog, and will
  /// get to it not much later than the `asking` station could.
  [[nodiscard]] bool is_provided_for(const Order& order, const PickStation& asking, Time by) const;

  /// How much it matters to pick this line when there is a chance.
  [[nodiscard]] double weight_of(const Order& order, const Order::Line& line) const;

  /// The three functions below are then about this station, which could begin on a new shelf at `soonest`.
  void weigh_shelves(const PickStation& station, Time soonest);
  [[nodiscard]] std::span<const int> useful_shelves() const { return offers_.used; }
  [[nodiscard]] double weight_of(int shelf) const;
  [[nodiscard]] double units_of(int shelf) const;

 private:
  /// Sums by index that are quick to clear, however many indices there are.
  struct Sums {
    std::vector<Worth> by_index;
    std::vector<int> used;

    void reset(std::size_t size);
    void add(int index, const Worth& worth, double share = 1);
  };

  void provide_from(const PickStation& station);
  void weigh_skus(const PickStation& station, Time soonest);
  [[nodiscard]] double share_started(const Worth& worth) const;

  const Warehouse* warehouse_ = nullptr;
  bool counts_backlog_ = true;
  double usual_wait_ = 0;  ///< Seconds.
  double weight_of_risk_ = 1;
  double spare_slots_ = 0;
  std::unordered_map<const Order*, Time> provided_at_;  ///< When its units could be picked at the soonest.
  Sums coming_;  ///< By SKU, on the shelves that are called to the station.
  Sums wanted_;  ///< By SKU.
  Sums offers_;  ///< By shelf.
};

}  // namespace kinofleet
