#pragma once

#include <optional>
#include <string>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/tools/studies/compare/statistics.hpp"

namespace kinofleet {

inline constexpr const char* kLateShare = "orders.late_share";

/// A bound on a number in a run's result, such as "orders.late_share<=0.02".
struct Need {
  std::string key;       ///< Dotted. A place in a list is given by its number.
  std::string relation;  ///< "<=", "<", ">=" or ">".
  double limit = 0;

  /// Throws InputError.
  static Need parse(const std::string& text);

  [[nodiscard]] bool is_upper() const { return relation[0] == '<'; }

  /// Whether its figure is the same in every run, and known without one.
  [[nodiscard]] bool is_fixed() const { return key == "cost" || key.starts_with("floor."); }

  /// By how much a value is on the good side of the limit.
  [[nodiscard]] double slack(double value) const { return is_upper() ? limit - value : value - limit; }
  [[nodiscard]] bool allows(double value) const {
    return slack(value) > 0 || (slack(value) == 0 && relation.size() == 2);
  }

  /// The bound on the side of the mean that is worse for this need.
  [[nodiscard]] double worse_of(const Bounds& bounds) const { return is_upper() ? bounds.high : bounds.low; }

  /// Null if the result has nothing there.
  [[nodiscard]] Json figure_in(const Json& result) const;

  [[nodiscard]] std::string text() const;

  // For people.
  [[nodiscard]] std::string title() const;
  [[nodiscard]] std::string in_words() const;
  [[nodiscard]] std::string amount(double value) const;
};

/// The names of the numbers that runs of this config can give, found by a run of one simulated second.
std::vector<std::string> result_names(LoadedConfig config);

/// Throws InputError with the cause and the names that would do, unless the need is on one of `names`.
void require_known(const Need& need, const std::vector<std::string>& names, bool has_orders);

/// Throws InputError if the need is on late orders, and none could fall due within a run.
void require_something_due(const Need& need, const Scenario& scenario);

}  // namespace kinofleet
