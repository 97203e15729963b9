#pragma once

#include <span>

#include "kinofleet/sim/model/calendar.hpp"
#include "kinofleet/sim/orders/picker_times.hpp"

namespace kinofleet {

struct Store;

/// Finds the orders that are at risk. It sets the work that is due by each time against what the pickers can
/// do until then.
class DueWatch {
 public:
  struct State {
    Time last_review = 0;
    Time next_review = 0;

    // While orders waited, and fading with time. Their ratio is how much of the pickers' time goes into
    // picking.
    double used = 0;
    double offered = 0;
    Time picker_time = 0;
    bool had_work = false;
  };

  explicit DueWatch(Store& store);

  /// Whether it is time for another `review`.
  [[nodiscard]] bool is_review_due() const { return warehouse_.now >= own_.next_review; }

  /// Sets `is_at_risk` of these, which are all unfinished orders with a due time that the stock may cover.
  /// `picker_time` is what has been spent on picking so far. Returns those at risk, the soonest due first.
  std::vector<const Order*> review(std::vector<Order*> orders, Time picker_time);

 private:
  /// The seconds of work at pace 1 that there is time for in a span.
  struct Capacity {
    double all = 0;
    double best_station = 0;
  };

  [[nodiscard]] Capacity capacity_in(Interval span) const;
  [[nodiscard]] double work_left(const Order& order) const;
  void learn_efficiency(Time picker_time, bool has_work);

  const Warehouse& warehouse_;
  const PickerTimes& times_;
  const Calendar& calendar_;
  State& own_;
};

}  // namespace kinofleet
