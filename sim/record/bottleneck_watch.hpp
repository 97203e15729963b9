#pragma once

#include <bitset>
#include <valarray>

#include "kinofleet/sim/dispatch/dispatcher.hpp"
#include "kinofleet/sim/orders/fulfilment.hpp"

namespace kinofleet {

/// How robots and pick stations spent the time in which orders were waiting. A moment counts by the number of
/// orders that waited in it, and a station by the number that waited there. If orders were late, only those
/// count.
struct WhileOrdersWait {
  enum Share : std::uint8_t {
    // Of the robots.
    kIdle,
    kHeldUp,  ///< Standing still with a trip to a pick station.
    kWaitingForCharger,

    // Of the pick stations that are open.
    kWithWork,
    kSlotsFull,  ///< With at most one free, while the backlog has more.

    // Of the station that an order waits at, or of those with work if it has none.
    kPicking,
    kShelfStanding,
    kTied,  ///< It has a long order that may not be shared, while another station has next to nothing.

    // Of the time.
    kOnlyShortOfStock,  ///< Orders lack stock, and the backlog is empty.
    kBacklogEmpty,

    kHeldByCalendar,  ///< No station or no robot can work, or all stock that is wanted is closed off. No
                      ///< other share counts then.
    kShareCount,
  };

  std::valarray<double> shares = std::valarray<double>(kShareCount);
  std::int64_t samples = 0;

  [[nodiscard]] double operator[](Share share) const { return shares[share]; }
};

/// Looks at the floor once in each episode in which an order waits.
class BottleneckWatch {
 public:
  /// Call once the robots have their goals.
  void observe(const Episode& episode, const Fulfilment& orders, const Dispatcher& dispatcher,
               const Calendar& calendar);

  /// So many episodes after that at `last`, `step` apart, would have shown the same as it did.
  void repeat(Time last, Time step, std::int64_t count);

  /// Of the time after the warm-up.
  [[nodiscard]] WhileOrdersWait sum_up(const OrderTally& tally, Time warm_up) const;

 private:
  struct Sample {
    Time time;
    std::array<float, WhileOrdersWait::kShareCount> shares;
    std::size_t first_station = 0;  ///< Its place in `stations_`.
  };

  std::vector<Sample> samples_;
  std::vector<std::bitset<WhileOrdersWait::kShareCount>> stations_;  ///< For each sample, what holds of each.
};

}  // namespace kinofleet
