#pragma once

#include "kinofleet/tools/studies/sizing/evidence.hpp"

namespace kinofleet {

/// Finds out whether one design meets the needs. It knows nothing of other designs, or of what they differ
/// in.
///
/// A search tries many designs on the same seeds, so its winner may have been lucky. A design therefore
/// passes up to three stages, each on seeds of its own.
class Trial {
 public:
  enum class Stage : std::uint8_t {
    search,
    confirmation,
    long_runs  ///< Only where waits may grow with the length of the run.
  };

  /// The seeds from `first_seed` until before `end_seed` are to be run.
  struct Runs {
    Stage stage;
    int first_seed;
    int end_seed;
  };

  Trial(const std::vector<Need>& needs, int least_runs);

  /// The first of a stage's seeds.
  static int first_seed(Stage stage);

  /// The needs that long runs are judged by: those that do not grow with the duration by their nature.
  static std::vector<Need> needs_for_long_runs(const std::vector<Need>& needs);

  /// None once this much effort has been spent.
  [[nodiscard]] std::optional<Runs> next(Effort effort) const;

  /// Takes the results of all the runs that `next` asked for.
  void add(Stage stage, std::vector<Sample> samples);

  /// The first stage that it has not passed, or else the last that it needs.
  [[nodiscard]] Stage stage() const;
  [[nodiscard]] const Evidence& evidence(Stage stage) const { return evidence_[static_cast<int>(stage)]; }
  [[nodiscard]] Verdict verdict() const;
  [[nodiscard]] std::string flaw() const;

  /// Whether it has passed the search's stage, and failed no later one.
  [[nodiscard]] bool is_promising() const;

  /// The same, or its runs so far meet the needs on average, and more would tell.
  [[nodiscard]] bool is_hopeful() const;

  [[nodiscard]] double nearness() const;
  [[nodiscard]] int runs() const;

 private:
  std::array<Evidence, 3> evidence_;
};

}  // namespace kinofleet
