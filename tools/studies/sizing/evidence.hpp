#pragma once

#include "kinofleet/tools/studies/sizing/sample.hpp"

namespace kinofleet {

enum class Verdict : std::uint8_t { meets, misses, unclear };

/// How much it matters to know the verdict.
enum class Effort : std::uint8_t {
  screen,  ///< A design whose first runs all miss is given up.
  show,    ///< Its figures are to be shown, so it gets the least number of runs.
  decide   ///< It gets runs until they decide, or more would be too many.
};

/// The runs of one design on one series of seeds, and what they show with 95% confidence.
class Evidence {
 public:
  /// A design needs at least `least_runs` to meet the needs.
  Evidence(std::vector<Need> needs, int least_runs);

  void add(Sample sample) { samples_.push_back(std::move(sample)); }
  [[nodiscard]] int runs() const { return static_cast<int>(samples_.size()); }
  [[nodiscard]] std::span<const Sample> samples() const { return samples_; }

  [[nodiscard]] Verdict verdict() const;

  /// How many runs there should be before it is judged again. It is `runs` once there are enough.
  [[nodiscard]] int runs_wanted(Effort effort) const;

  /// None if most runs have no such figure.
  [[nodiscard]] std::optional<Bounds> bounds(std::size_t need) const;

  /// For a need on a share: the orders that it is of, in all runs. Otherwise 0.
  [[nodiscard]] double chances(std::size_t need) const;

  /// That of the first run that has one.
  [[nodiscard]] std::string flaw() const;

  [[nodiscard]] bool does_queue_grow() const;

  /// The slack of the mean that is furthest from its need, as a share of the limit. A flaw counts as very
  /// far. A fixed figure that meets its need is left out, as it needs no margin.
  [[nodiscard]] double nearness() const;

 private:
  [[nodiscard]] std::vector<Sample::Figure> figures(std::size_t need) const;
  [[nodiscard]] int most_runs() const;
  [[nodiscard]] bool do_all_runs_miss() const;

  std::vector<Need> needs_;
  int least_runs_;
  std::vector<Sample> samples_;
};

}  // namespace kinofleet
