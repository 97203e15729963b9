#pragma once

#include <array>

#include "kinofleet/scenarios/files/csv.hpp"
#include "kinofleet/scenarios/files/time_zone.hpp"

namespace kinofleet {

/// What a column of an order file can be for.
enum OrderField : std::uint8_t { kOrderField, kSkuField, kQuantityField, kReleaseField, kDueField };
inline constexpr std::array kOrderFields = {"order", "sku", "quantity", "release", "due"};

/// The words of `orders.dates`, in their order there. Those from `seconds` on say what plain numbers are.
enum class DateStyle : std::uint8_t {
  automatic,
  day_first,
  month_first,
  year_first,
  seconds,
  spreadsheet,
  unix_time,
  compact
};

/// An entry of `orders.where`.
struct RowCondition {
  std::string column;
  std::vector<std::string> texts;
  bool excludes = false;  ///< Whether rows with those texts are left out, and not the others.
};

/// What a config says of its order file.
struct OrderFormat {
  /// By field: the names of its columns, if the config gives them. An empty list says that there is none.
  std::array<std::optional<std::vector<std::string>>, kOrderFields.size()> columns = {};
  std::vector<RowCondition> where = {};
  DateStyle dates = DateStyle::automatic;
  std::string date_format = {};  ///< As strptime spells it.
  Dialect dialect = {};

  // What else it has, that the file's times must agree with.
  std::optional<WallClock> start = std::nullopt;
  std::optional<TimeZone> zone = std::nullopt;
  bool has_due_rule = false;
  bool has_hours = false;  ///< Shifts or cut-offs by the clock.
};

}  // namespace kinofleet
