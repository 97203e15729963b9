#pragma once

#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/studies/compare/batch.hpp"
#include "kinofleet/tools/studies/sizing/search.hpp"

namespace kinofleet {

/// The question that `kinofleet size` answers.
struct SizeQuestion {
  NamedConfig base;
  std::vector<Need> needs;
  std::string key = kFleetKey;
  int least = 1;
  int most = 100;
  std::string second_key = {};  ///< If not empty, it is answered for each of `second_values`.
  std::vector<Json> second_values = {};
  int seeds = 5;

  /// Takes "KEY=LEAST..MOST" or "KEY=A,B,C", at most twice. Throws InputError.
  void read_vary(const std::vector<std::string>& texts);
};

/// A question that has been checked, and the searches for its answers.
class Sizing {
 public:
  /// It runs nothing long. Throws InputError if a config is bad, or a need is on no result of it. The
  /// registry must outlive it.
  Sizing(SizeQuestion question, const Registry& registry);

  /// The part of sizing.json that says what was asked. `digest` tells the question from others.
  [[nodiscard]] Json heading(const std::string& digest) const;

  /// Returns the rest of sizing.json. Throws FailedRun.
  Json answer(Batch& batch);

 private:
  /// For one value of the second key.
  struct Case {
    Json second_value;
    SizeSearch search;
    double long_seconds;                                  ///< The duration of a long run.
    std::map<int, std::vector<std::string>> limits = {};  ///< By value: what its runs say limits them.
  };

  [[nodiscard]] Json config_for(const Json& second_value, int value, int seed) const;
  int largest_possible(const Json& second_value);
  void announce(const Case& one, const SizeSearch::Step& step) const;
  void take(Case& one, const SizeSearch::Step& step, std::span<const Json> results);
  [[nodiscard]] Json describe(const Case& one) const;

  SizeQuestion question_;
  const Registry& registry_;
  std::vector<Case> cases_;
  std::set<std::string> notes_;
};

}  // namespace kinofleet
