#include "kinofleet/sim/orders/picker_times.hpp"

#include <algorithm>

namespace kinofleet {

PickerTimes::Unit PickerTimes::of(const Turn& turn, double pace) const {
  enum Part : std::uint8_t { kPick, kLine, kOrder };
  const auto draw = [&](const GoalTime& time, Part part, std::uint64_t sku, std::uint64_t unit) {
    if (time.shape == GoalTime::Shape::fixed) return from_seconds(time.mean);
    Random random(Random(seed, Stream::picks, turn.order)(), Stream::picks, (sku << 32 | unit) << 2 | part);
    return time.draw(random);
  };
  const Time picking = draw(pick, kPick, turn.sku, turn.unpicked);
  const Time line = turn.begins_line ? draw(per_line, kLine, turn.sku, turn.unpicked) : 0;
  const Time order = turn.ends_order ? draw(per_order, kOrder, 0, 0) : 0;
  // In a trace, an order's last pick must be earlier than the order that takes its slot, so none takes no
  // time.
  const auto at_pace = [&](Time time) {
    return std::max<Time>(1, std::llround(static_cast<double>(time) / pace));
  };
  return {at_pace(line + std::min(hold, picking)), at_pace(line + picking + order)};
}

}  // namespace kinofleet
