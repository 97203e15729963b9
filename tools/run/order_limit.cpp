// Estimates what a quarter more of each thing would give, and names the best. The numbers in the formulas
// were fitted on cases 1,000 to 1,399 of the suite `limits`, and on cases 100 to 141 of `real_limits`. Those
// test them on others.

#include "kinofleet/tools/run/order_limit.hpp"

namespace kinofleet {
namespace {

using enum WhileOrdersWait::Share;

constexpr double kQuarter = 0.25;

/// With fewer episodes in which orders waited, or a best gain below this, the run cannot tell.
constexpr int kFewestSamples = 4;
constexpr double kLeastGain = 0.005;

/// Traffic is named if robots are held up for this share of the time, and no gain reaches the second number.
constexpr double kCrowded = 0.25;
constexpr double kSmallGain = 0.06;

/// A quarter more of a thing that is counted, rounded up, as a share of the count.
double step_from(std::size_t count) {
  return count == 0 ? 0 : std::ceil(kQuarter * static_cast<double>(count)) / static_cast<double>(count);
}

/// More orders give more units only if the warehouse keeps up. A list has more to give only past the run's
/// end.
double gain_from_orders(const OrderTally& tally, const WhileOrdersWait& seen) {
  if (tally.is_standing) return 0;
  if (tally.is_listed)
    return tally.released_after_end > 0 && seen[kBacklogEmpty] + 1 - seen[kWithWork] > 0.5 ? 2 * kQuarter : 0;
  // Pickers that are busy whenever there is an order would otherwise tie with this.
  return 1.1 * kQuarter;
}

}  // namespace

const char* limit_of(const Metrics& metrics, const Scenario& scenario, bool does_queue_grow) {
  const WhileOrdersWait& seen = metrics.while_orders_wait;
  const OrderTally& tally = *metrics.orders;
  if (seen[kHeldByCalendar] > 0.5) return "calendar";
  if (seen.samples < kFewestSamples)
    return tally.measured.units() == 0 && seen.samples == 0 ? "orders" : "unclear";

  // The part of an order's time that is its station's. It is small until stations that have work are nearly
  // full.
  const double load = std::min(1.0, 0.7 * seen[kPicking] + 0.3 * seen[kShelfStanding]);
  const double stock = seen[kOnlyShortOfStock] * (1 - seen[kWithWork]);
  const double stations = (1 - stock) * (0.08 * load + 0.92 * load * load * load);
  const double transport = 1 - stock - stations;
  // A further robot is no use where robots already wait, for whatever it is, or if it would have no shelf to
  // carry.
  const bool is_shelf_left = scenario.starts.size() < scenario.tasks.shelves.size();
  const double robots_in_use =
      is_shelf_left ? std::max(0.05, 1 - 7 * seen[kIdle] - 3.5 * seen[kHeldUp] - 3 * seen[kWaitingForCharger])
                    : 0;
  // More slots call more shelves, which helps only where stations lack them and robots could bring them.
  const double slots_in_the_way =
      std::pow(seen[kSlotsFull], 9) *
      std::max(0.0, 1 - 0.5 * seen[kShelfStanding] - 1.3 * seen[kHeldUp] - 0.5 * seen[kWaitingForCharger]);
  const bool keeps_up = !does_queue_grow && std::ranges::none_of(tally.records, &OrderRecord::is_late);
  const std::size_t chargers = scenario.power ? scenario.power->chargers.size() : 0;
  const std::array<std::pair<double, const char*>, 7> gains = {{
      {kQuarter * stations, "pickers"},
      {step_from(scenario.starts.size()) * transport * 0.7 * robots_in_use, "robots"},
      {step_from(chargers) * transport * 1.2 * seen[kWaitingForCharger], "chargers"},
      {step_from(scenario.goods()->slots) * transport * 0.43 * slots_in_the_way, "shelves"},
      {0.8 * seen[kTied] * seen[kTied] * std::min(1.0, 4 * seen[kIdle]), "large_orders"},
      {2 * kQuarter * stock, "stock"},
      {keeps_up ? (1 - stock) * gain_from_orders(tally, seen) : 0, "orders"},
  }};
  const auto [gain, name] = std::ranges::max(gains, {}, &std::pair<double, const char*>::first);
  if (gain < kSmallGain && seen[kHeldUp] > kCrowded) return "traffic";
  return gain < kLeastGain ? "unclear" : name;
}

}  // namespace kinofleet
