#pragma once

#include <map>

#include "kinofleet/tools/studies/sizing/space.hpp"
#include "kinofleet/tools/studies/sizing/trial.hpp"

namespace kinofleet {

/// Looks for the cheapest design whose Trial meets the needs. It runs nothing itself, and what it asks for
/// depends only on what it has been told.
///
/// Most designs get two runs. Only the cheapest of those that look good gets all that a verdict takes. A
/// design that misses casts a shade on those with less of everything, which are then left untried. As more is
/// not always better, the neighbours of the answer are tried even in the shade.
class Search {
 public:
  struct Step {
    int design;
    Trial::Runs runs;
  };

  /// Some design must not be ruled out.
  Search(const std::vector<Need>& needs, Space space, int seeds)
      : untried_(needs, seeds), space_(std::move(space)), seeds_(seeds) {}

  /// None once it is done.
  [[nodiscard]] std::optional<Step> next() const;

  /// Takes the samples of all the step's runs.
  void add(const Step& step, std::vector<Sample> samples);

  /// In place of `add`, for a design that turns out to be impossible.
  void rule_out(int design) { space_.is_ruled_out[design] = true; }

  /// The cheapest design that meets the needs, or else the one that comes nearest. Some must have been tried.
  [[nodiscard]] int answer() const;

  [[nodiscard]] const Space& space() const { return space_; }
  [[nodiscard]] const std::map<int, Trial>& trials() const { return trials_; }
  [[nodiscard]] int runs() const;

  /// A rough guess.
  [[nodiscard]] int runs_left() const;

 private:
  [[nodiscard]] bool is_new(std::optional<int> design) const { return design && !trials_.contains(*design); }
  [[nodiscard]] std::optional<Step> step_for(int design, Effort effort) const;
  [[nodiscard]] bool may_look_further() const;
  [[nodiscard]] std::optional<int> best_hope() const;
  [[nodiscard]] std::vector<bool> open_designs() const;
  [[nodiscard]] std::optional<int> next_rung() const;
  [[nodiscard]] std::optional<int> next_towards_peak() const;
  [[nodiscard]] std::optional<int> next_cheaper(double budget) const;
  [[nodiscard]] std::optional<int> next_rival(int best) const;
  [[nodiscard]] std::optional<int> next_near_miss() const;

  Trial untried_;
  Space space_;
  int seeds_;
  std::map<int, Trial> trials_;
  int misses_in_a_row_ = 0;
};

}  // namespace kinofleet
