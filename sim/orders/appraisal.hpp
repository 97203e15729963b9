#pragma once

#include <span>

#include "kinofleet/sim/orders/called_stock.hpp"

namespace kinofleet {

/// Works out what each shelf would be worth to a station.
class Appraisal {
 public:
  /// Notes what holds for all stations. It does so anew only if the warehouse has changed.
  void look_at(const Warehouse& warehouse, bool counts_backlog);

  /// How long the order has waited, in multiples of the mean for the backlog.
  [[nodiscard]] double wait_of(const Order& order) const;

  /// Whether the shelves that are called to some station have all of this order from the backlog, and will
  /// get to it not much later than the `asking` station could.
  [[nodiscard]] bool is_provided_for(const Order& order, const PickStation& asking, Time by) const;

  /// How much it matters to pick this line when there is a chance.
  [[nodiscard]] double weight_of(const Order& order, const Order::Line& line) const;

  /// The functions below are then about this station, which could begin on a new shelf at `soonest`.
  void weigh_shelves(int station, Time soonest);
  [[nodiscard]] const std::vector<int>& offering_shelves() const {
    return offering_;
  }  ///< All others weigh 0.
  [[nodiscard]] double weight_of(int shelf) const;
  [[nodiscard]] double units_of(int shelf) const;
  [[nodiscard]] Time time_for_turns(int shelf) const;

  /// No less than `weight_of`, and quicker.
  [[nodiscard]] double most_weight_of(int shelf) const {
    return offers_[shelf].weight + offers_[shelf].slots_freed + offers_[shelf].start_weight;
  }

 private:
  struct Worth {
    double weight = 0;        ///< Of the lines that would be picked whatever the slots.
    double starts = 0;        ///< Lines of orders that would then hold a slot until other shelves come,
    double start_weight = 0;  ///< and their weight.
    double slots_freed = 0;

    void add(const Worth& other, double share = 1) {
      weight += share * other.weight;
      starts += share * other.starts;
      start_weight += share * other.start_weight;
      slots_freed += share * other.slots_freed;
    }
  };

  /// What a station wants of one SKU.
  struct Want {
    int sku = 0;
    double units = 0;
    double sure = 0;  ///< Those that would be picked whatever the slots.
    Worth worth = {};
  };

  // The backlog is gone through many times, so it is copied to where it lies in one piece.
  struct Waiting {
    const Order* order;
    Time provided_at;  ///< When its units could be picked from called shelves at the soonest.
    int first_line;
    int line_count;
  };
  struct WaitingLine {
    int sku;
    int units;
    double weight = 0;
  };

  [[nodiscard]] std::span<WaitingLine> lines_of(const Waiting& order) {
    return std::span(lines_).subspan(order.first_line, order.line_count);
  }
  void find_provided_orders();
  [[nodiscard]] Time provided_by(const PickStation& asking, Time by) const;
  void want(int sku, double units, double sure, const Worth& worth);
  void weigh_open_orders(const PickStation& station);
  void weigh_backlog(int station, Time soonest);
  [[nodiscard]] double share_started(const Worth& worth) const;

  const Warehouse* warehouse_ = nullptr;
  std::int64_t revision_ = 0;
  bool counts_backlog_ = true;
  double usual_wait_ = 0;  ///< Seconds.
  double weight_of_risk_ = 1;
  double spare_slots_ = 0;
  std::vector<bool> overloaded_;  ///< By station.
  CalledStock called_;
  std::vector<Waiting> backlog_;  ///< By number.
  std::vector<WaitingLine> lines_;
  bool has_line_weights_ = false;
  std::vector<Want> wants_;
  std::vector<int> want_of_;   ///< By SKU: its place in `wants_`, or -1.
  std::vector<Worth> offers_;  ///< By shelf.
  std::vector<int> offering_;
};

}  // namespace kinofleet
