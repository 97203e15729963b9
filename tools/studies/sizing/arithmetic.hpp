#pragma once

#include "kinofleet/tools/studies/sizing/need.hpp"

namespace kinofleet {

/// Shows without a run that a warehouse with few stations or robots cannot meet a need. It assumes the best
/// of all that it does not work out, so what it rules out could not have passed.
class Arithmetic {
 public:
  /// `configs` are one warehouse on several seeds, with the most stations that will be asked about.
  Arithmetic(std::span<const LoadedConfig> configs, std::vector<Need> needs);

  /// Each gives the reason, or null if so many may do. The stations are the first of those in use.
  [[nodiscard]] const char* why_too_few_stations(int count) const;
  [[nodiscard]] const char* why_too_few_robots(int count) const;

  /// For needs on the floor.
  [[nodiscard]] const char* why_floor_fails() const;

 private:
  /// One order of a file. Its times are the least that it could take, at pace 1.
  struct Job {
    Time release;
    Time due;
    double picking;   ///< Seconds of a picker,
    double standing;  ///< and of a robot that stands at the station.
  };
  using Capacity = std::function<double(Interval)>;

  static double least_late(const std::vector<Job>& jobs, Time end, double Job::*work,
                           const Capacity& capacity);
  [[nodiscard]] bool is_too_late(double Job::*work, const Capacity& capacity) const;
  [[nodiscard]] bool is_too_slow(const char* key, double most) const;

  std::vector<Need> needs_;
  Json floor_;
  Scenario scenario_;
  std::vector<Station> stations_;
  std::vector<std::vector<Job>> days_;  ///< By seed.
};

}  // namespace kinofleet
