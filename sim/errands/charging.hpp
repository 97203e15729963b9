#pragma once

#include "kinofleet/sim/dispatch/errands.hpp"
#include "kinofleet/sim/errands/charger_queue.hpp"

namespace kinofleet {

/// Charging as an errand. It keeps robots from tasks that they lack the energy for, and leaves the chargers
/// to its queue.
class Charging final : public Errands {
 public:
  /// `power` must outlive it.
  Charging(const Power& power, const World& world, EnergyTiming timing)
      : queue_(power, world, timing), refused_at_(power.levels.size(), -kForever) {}

  [[nodiscard]] std::unique_ptr<Errands> copy() const override { return std::make_unique<Charging>(*this); }

  void change_floor(const Floor& floor) override { queue_.change_floor(floor.lasting(), floor.reach()); }
  void review(const Round& round, const std::set<int>& absent) override;
  [[nodiscard]] bool allows_work(const Round& round, int robot) override;
  bool accepts(const Round& round, Handout& handout, const std::function<Time()>& wait) override;
  bool wants_more_offers(const Round& round) override;
  void begin(const Round& round, const std::set<int>& absent) override {
    queue_.send_to_chargers(round, absent, nearly_flat_);
  }
  void give_stays(const Round& round, std::span<const int> idle) override;

  [[nodiscard]] const char* keeps_busy(int robot) const override {
    return queue_.need(robot) > Need::tops_up ? why::kCharger : nullptr;
  }
  [[nodiscard]] bool allows_stay(const Round& round, int robot, Cell place) const override;
  [[nodiscard]] Time longest_usual_stay() const override { return outlook().short_stay(); }
  [[nodiscard]] Time latest_serve_end(std::span<const Gauge> gauges, int robot, Time now,
                                      const Trip& trip) const override;
  [[nodiscard]] Time idle_until(const Round& round) const override { return queue_.idle_until(round); }
  void add_to(ErrandTally& tally, Time end) const override;

 private:
  using Need = ChargerQueue::Need;

  [[nodiscard]] const EnergyOutlook& outlook() const { return queue_.outlook(); }
  [[nodiscard]] bool has_chargers() const { return !queue_.chargers().cells().empty(); }
  [[nodiscard]] std::optional<std::size_t> first_short_of_energy(const Round& round, int id) const;
  void recall_if_short(const Round& round, int id);

  ChargerQueue queue_;
  std::vector<Time> refused_at_;   ///< By robot: the last episode in which it lacked the energy for a task.
  std::vector<Cell> nearly_flat_;  ///< Where robots are that have nearly used up their reserve.
  std::vector<int> offered_too_long_;  ///< In this episode, a task that only another kind can do.
  std::vector<Trip> set_aside_;
  bool sets_aside_ = false;
  std::int64_t too_long_ = 0;
  std::int64_t broken_off_ = 0;
};

}  // namespace kinofleet
