#pragma once

#include <map>

#include "kinofleet/tools/studies/sizing/trial.hpp"

namespace kinofleet {

/// Looks for the least value of one key whose Trial meets the needs. It runs nothing itself, and what it asks
/// for depends only on what it has been told. It does not assume that more is always better.
class SizeSearch {
 public:
  struct Step {
    int value;
    Trial::Runs runs;
  };

  SizeSearch(const std::vector<Need>& needs, int least, int most, int seeds)
      : untried_(needs, seeds), least_(least), most_(most), seeds_(seeds) {}

  /// None once it is done.
  [[nodiscard]] std::optional<Step> next() const;

  /// Takes the samples of all the step's runs.
  void add(const Step& step, std::vector<Sample> samples);

  /// The least value that meets the needs, or else the one that comes nearest.
  [[nodiscard]] int answer() const;

  [[nodiscard]] const std::map<int, Trial>& trials() const { return trials_; }
  [[nodiscard]] int runs() const;

 private:
  [[nodiscard]] std::optional<Step> step_for(int value, Effort effort) const;
  [[nodiscard]] bool may_look_further() const;
  [[nodiscard]] std::optional<int> first_promising() const;
  [[nodiscard]] std::optional<int> next_needed() const;
  [[nodiscard]] std::optional<int> next_towards_peak() const;
  [[nodiscard]] std::optional<int> next_near_miss() const;

  Trial untried_;
  int least_;
  int most_;
  int seeds_;
  std::map<int, Trial> trials_;
};

}  // namespace kinofleet
