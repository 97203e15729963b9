#pragma once

#include <map>

#include "kinofleet/sim/dispatch/admission.hpp"
#include "kinofleet/sim/dispatch/forecourts.hpp"
#include "kinofleet/sim/dispatch/round.hpp"
#include "kinofleet/sim/engine/storage_rule.hpp"

namespace kinofleet {

/// Lets robots go to stations. It keeps each assignment's clearance and place in a queue lane, and chooses
/// where its shelf is stored afterwards.
class StationControl {
 public:
  /// A stay at a pick station is expected to last `longest_pick_stay` at most, as picking is then broken off.
  StationControl(Owned<StorageRule> storage, Time longest_pick_stay)
      : storage_(std::move(storage)), longest_pick_stay_(longest_pick_stay) {}

  void change_floor() {
    tables_.clear();
    usual_drives_.clear();
    forecourts_.reset();
  }

  /// Clears those robots for their stations that there is room for.
  void admit(const Round& round);

  [[nodiscard]] Time expected_serve(const Round& round, const Trip& trip) const;

  /// How long the trip's station needs for the shelves that robots are to bring there already.
  [[nodiscard]] Time work_ahead_of(const Round& round, const Trip& trip) const;

 private:
  /// A robot that is bound for a station, or asks to be.
  struct Caller {
    Assignment* assignment;
    Admission::Visit visit;
    Cell cell;  ///< Where it sets out from.
    Model model;
  };

  const TravelTable& table_to(const Round& round, StationId station, Model model);
  std::map<StationId, std::vector<Caller>> list_callers(const Round& round);
  Time usual_drive(const Round& round, StationId station);
  double turns_for_room(const Round& round, StationId id);
  void admit_to(const Round& round, StationId id, std::vector<Caller>& callers, std::span<const int> crowded);
  bool would_join_crowd(const Round& round, const Caller& caller, std::span<const int> crowded);
  void line_up(const Round& round, const Station& station, std::vector<Caller> callers);
  void grant(const Round& round, const Caller& caller);

  Owned<StorageRule> storage_;
  Time longest_pick_stay_;
  std::map<StationId, Time> usual_drives_;
  std::optional<Forecourts> forecourts_;  ///< Only if the room decides. Made when first needed.
  std::map<std::pair<StationId, Model>, std::shared_ptr<const TravelTable>>
      tables_;  ///< Held, so that the cache keeps them.
};

}  // namespace kinofleet
