#pragma once

#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/studies/sizing/need.hpp"

namespace kinofleet {

/// A key of the config, and the values that it may take.
struct VariedKey {
  std::string key;
  std::vector<Json> values;
  bool is_range = false;  ///< Whether those are whole numbers that follow each other.

  /// Takes "KEY=LEAST..MOST" or "KEY=A,B,C". Throws InputError.
  static VariedKey parse(const std::string& text);
};

/// What `size` or `design` is asked.
struct Question {
  NamedConfig base;
  std::vector<Need> needs = {};
  std::vector<VariedKey> varied = {};
  int seeds = 5;

  /// Throws InputError if a key is given twice, or two of them do not go together.
  void read_vary(const std::vector<std::string>& texts);

  /// `design` has values by their dotted keys.
  [[nodiscard]] Json config_for(const Json& design, int seed = 0) const;
  [[nodiscard]] LoadedConfig load(const Json& design, const Registry& registry, int seed = 0) const;

  /// A floor has room for only so many robots or chargers. This is how many values of the range can be had in
  /// that design, which must be possible with the first. `cause` gets the reason if that is not all.
  int possible_values(const VariedKey& range, Json design, const Registry& registry,
                      std::string& cause) const;

  /// Throws InputError unless runs of this config can be judged by the needs.
  void require_needs_fit(LoadedConfig config) const;

  /// The part of the answer's file that says what was asked. `digest` tells the question from others.
  [[nodiscard]] Json heading(const std::string& digest) const;
};

}  // namespace kinofleet
