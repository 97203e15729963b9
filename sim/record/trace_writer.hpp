#pragma once

#include <ios>
#include <map>
#include <span>
#include <string>

#include "kinofleet/sim/model/battery.hpp"
#include "kinofleet/sim/model/calendar.hpp"
#include "kinofleet/sim/orders/goods.hpp"
#include "kinofleet/sim/tasks/station.hpp"

namespace kinofleet {

/// Streams a trace as JSON Lines. The header is written on construction. `out` must be able to seek, as the
/// version in the header is raised once a record needs that.
class TraceWriter final : public GoodsLog {
 public:
  TraceWriter(std::ostream& out, const World& world, std::span<const Pose> starts,
              std::span<const Cell> shelves, const std::string& planner,
              std::span<const Station> stations = {}, const Goods* goods = nullptr,
              const std::optional<Power>& power = std::nullopt,
              const std::optional<WallClock>& clock = std::nullopt);

  void write(int robot, const Standing& before, const Action& action);
  void order_opened(Time time, const Order& order, Cell station) override;
  void order_moved(Time time, const Order& order, Cell station) override;
  void pick_begun(Time time, int robot, const Order& order, int sku, PickerTimes::Unit times) override;
  void stored(Time time, int robot, const Lot& lot) override;

  /// The stations' breaks that begin before `end`, and the closures of areas as they came about.
  void write_closures(const Calendar& calendar, std::span<const AreaClosure> closures, Time end);

  void finish(Time end, std::int64_t goals);

 private:
  void raise_version();
  void append_profile(const Standing& before, const Action& move);

  std::ostream& out_;
  std::streamoff version_at_ = 0;  ///< Where its digit is.
  bool is_raised_ = false;
  const World& world_;
  const Goods* goods_;
  bool are_picks_alike_ = true;        ///< So that the header's times hold for all.
  std::map<Cell, int> shelf_numbers_;  ///< By the cell where each was last put down.
  std::vector<int> carried_;           ///< By robot: the shelf that it last lifted.
  std::string line_;
};

}  // namespace kinofleet
