#pragma once

#include <ios>
#include <map>
#include <span>
#include <string>

#include "kinofleet/sim/model/battery.hpp"
#include "kinofleet/sim/model/calendar.hpp"
#include "kinofleet/sim/orders/goods.hpp"
#include "kinofleet/sim/simulation/listener.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"
#include "kinofleet/sim/tasks/station.hpp"

namespace kinofleet {

/// Streams a trace as JSON Lines. The header is written on construction. `out` must be able to seek, as the
/// version in the header is raised once a record needs that.
class TraceWriter final : public Listener {
 public:
  TraceWriter(std::ostream& out, const World& world, std::span<const Pose> starts,
              std::span<const Cell> shelves, const std::string& planner,
              std::span<const Station> stations = {}, const Goods* goods = nullptr,
              const std::optional<Power>& power = std::nullopt,
              const std::optional<WallClock>& clock = std::nullopt);

  /// For a run of this scenario, which must outlive it.
  TraceWriter(std::ostream& out, const Scenario& scenario, const std::string& planner);

  void write(int robot, const Standing& before, const Action& action);
  void finish(Time end, std::int64_t goals);

  void acted(int robot, const Standing& before, const Action& action, Time powered_until) override;
  void reached_goal(const RunState& /*state*/, int /*robot*/, Time /*time*/,
                    const std::optional<TaskTimes>& /*task*/) override {
    ++goals_;
  }
  void moved_goods(const GoodsEvent& event) override;
  void ended(const RunState& state) override;

 private:
  void write(const OrderOpened& event);
  void write(const OrderMoved& event);
  void write(const PickBegun& event);
  void write(const BundleStored& event);
  void write_closures(const Calendar& calendar, std::span<const AreaClosure> closures, Time end);
  void raise_version(int least);
  void append_profile(const Standing& before, const Action& move);

  std::ostream& out_;
  std::streamoff version_at_ = 0;  ///< Where its digit is.
  int version_ = 1;
  const World& world_;
  const Goods* goods_;
  const Calendar* calendar_ = nullptr;
  std::int64_t goals_ = 0;
  bool are_picks_alike_ = true;        ///< So that the header's times hold for all.
  std::map<Cell, int> shelf_numbers_;  ///< By the cell where each was last put down.
  std::vector<int> carried_;           ///< By robot: the shelf that it last lifted.
  std::string line_;
};

}  // namespace kinofleet
