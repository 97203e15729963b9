#pragma once

#include <map>

#include "kinofleet/sim/dispatch/admission.hpp"
#include "kinofleet/sim/dispatch/forecourts.hpp"
#include "kinofleet/sim/dispatch/workload.hpp"

namespace kinofleet {

/// Lets robots go to stations. It keeps each assignment's clearance and place in a queue lane, and chooses
/// where its shelf is stored afterwards.
class StationControl {
 public:
  /// The arguments must outlive it. A stay at a pick station is expected to last `longest_pick_stay` at most,
  /// as picking is broken off for want of energy.
  StationControl(const TaskRules& rules, Workload& work, const Reach& reach, const Access& access,
                 Time longest_pick_stay)
      : rules_(rules), work_(work), reach_(reach), access_(access), longest_pick_stay_(longest_pick_stay) {}

  /// For when the floor has a new obstacle.
  void change_floor() {
    tables_.clear();
    forecourts_.reset();
  }

  /// Clears those robots for their stations that there is room for.
  void admit(const Episode& episode);

  [[nodiscard]] Time expected_serve(const Trip& trip) const;

  /// How long the trip's station needs for the shelves that robots are to bring there already.
  [[nodiscard]] Time work_ahead_of(const Episode& episode, const Trip& trip) const;

  /// A stay that can be cut short is, if this robot stands in the queue lane behind it.
  void make_way_for(const Episode& episode, int robot);

 private:
  /// A robot that is bound for a station, or asks to be.
  struct Caller {
    Assignment* assignment;
    Admission::Visit visit;
    Cell cell;  ///< Where it sets out from.
    Model model;
  };

  const TravelTable& table_to(const World& world, StationId station, Model model);
  std::map<StationId, std::vector<Caller>> list_callers(const Episode& episode);
  void admit_to(const Episode& episode, StationId id, std::vector<Caller>& callers,
                std::span<const int> crowded);
  bool would_join_crowd(const World& world, const Caller& caller, std::span<const int> crowded);
  void line_up(const Episode& episode, const Station& station, std::vector<Caller> callers);
  void grant(const Episode& episode, const Caller& caller);

  const TaskRules& rules_;
  Workload& work_;
  const Reach& reach_;
  const Access& access_;
  Time longest_pick_stay_;
  std::optional<Forecourts> forecourts_;  ///< Only if the room decides. Made when first needed.
  std::map<std::pair<StationId, Model>, std::shared_ptr<const TravelTable>>
      tables_;  ///< Held, so that the cache keeps them.
};

}  // namespace kinofleet
