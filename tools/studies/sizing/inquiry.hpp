#pragma once

#include "kinofleet/tools/studies/compare/batch.hpp"
#include "kinofleet/tools/studies/sizing/question.hpp"
#include "kinofleet/tools/studies/sizing/search.hpp"

namespace kinofleet {

/// One search, with the configs of its designs and what their runs have shown.
class Inquiry {
 public:
  /// `keys` has the key and values of each axis. The question and the registry must outlive it.
  Inquiry(const Question& question, std::vector<VariedKey> keys, Space space, const Registry& registry);

  /// Takes each to its end, with their runs side by side. Throws FailedRun.
  static void finish_all(std::span<Inquiry> inquiries, Batch& batch);

  [[nodiscard]] const Search& search() const { return search_; }

  /// Its values, by their dotted keys.
  [[nodiscard]] Json values_of(int design) const;

  /// "met", "undecided", "answer", "runs", "limit" and "points", as in the file of the answer.
  [[nodiscard]] Json describe() const;

  /// The entry of "points" for a design that was tried.
  [[nodiscard]] Json point_of(int design) const;

  /// By design: why its config was refused.
  [[nodiscard]] const std::map<int, std::string>& refusals() const { return refusals_; }

  /// Adds the warnings of the runs, and those of the answer's config.
  void add_notes(std::set<std::string>& notes) const;

 private:
  struct Seen {
    double long_seconds = 0;               ///< The duration of a long run.
    std::vector<std::string> limits = {};  ///< What its runs say limits them.
  };

  std::optional<Search::Step> next_possible_step();
  void take(const Search::Step& step, std::span<const Json> results);

  const Question* question_;
  const Registry* registry_;
  std::vector<VariedKey> keys_;
  Search search_;
  std::map<int, Seen> seen_;
  std::map<int, std::string> refusals_;
  std::set<std::string> notes_;
};

/// What some runs show, as a point has it: "seeds", "verdict", "needs" and any "flaw".
Json evidence_json(const Evidence& evidence, std::span<const Need> needs);

/// Such as "robots.count 18 with battery.chargers 3".
std::string settings_in_words(const Json& design);

}  // namespace kinofleet
