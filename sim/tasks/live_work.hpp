#pragma once

#include <span>

#include "kinofleet/sim/tasks/reach.hpp"
#include "kinofleet/sim/tasks/shelves.hpp"
#include "kinofleet/sim/tasks/work_source.hpp"

namespace kinofleet {

/// Work that cannot be listed ahead. Its trips are made for robots as they come free, and how long a shelf
/// stays at its station is settled only while it stands there.
class LiveWork : public WorkSource {
 public:
  struct Situation {
    const World& world;
    Time now;
    const Reach& reach;
    const Shelves& shelves;
    const std::set<int>& retired;  ///< The robots that take no more work.
  };

  [[nodiscard]] std::optional<Trip> trip(TaskId /*id*/) const final { return std::nullopt; }
  [[nodiscard]] bool is_fixed() const final { return false; }

  /// Makes at most one trip for each applicant, with a shelf that is free. It is called in every episode,
  /// with applicants or without. The source hears of each trip again through `end`, and never offers it a
  /// second time.
  virtual std::vector<Handout> make_trips(const Situation& situation,
                                          std::span<const Applicant> applicants) = 0;

  /// A guess at the whole length of the trip's serve.
  [[nodiscard]] virtual Time expected_serve(const Trip& trip) const = 0;

  /// The robot stands at the trip's station from `stay.begin`, which is now, and its battery lets it stay
  /// until `stay.end` at the latest. From call to call of this and `serve_end`, time never goes back.
  virtual void begin_serve(const Trip& trip, int robot, Interval stay) = 0;

  /// When that serve ends, as far as is known. Asked again at that time, it may name a later one.
  [[nodiscard]] virtual Time serve_end(const Trip& trip, Time now) = 0;
};

}  // namespace kinofleet
