#pragma once

#include "kinofleet/scenarios/files/csv.hpp"

namespace kinofleet {

/// The first values of a column that are not blank. They show what kind of thing it holds.
struct ColumnSample {
  std::vector<std::string> values;
  std::vector<int> lines;  ///< Of those.

  /// Whether over half of the values pass.
  [[nodiscard]] bool is_mostly(const std::function<bool(const std::string&)>& passes) const;

  /// Whether they number the lines of each order: 1, 2, 3 or 10, 20, 30.
  [[nodiscard]] bool counts_lines_of(const ColumnSample& orders) const;

  /// Whether the two have the same text on each line or, `as_names`, group their lines alike.
  [[nodiscard]] bool agrees_with(const ColumnSample& other, bool as_names) const;
};

/// By column. It reads its own copy of the reader, to the end if a column is nearly empty.
std::vector<ColumnSample> sample_columns(CsvReader csv);

/// What exports write where there is no value, such as "NULL".
bool says_none(std::string_view text);

/// In lower case, without spaces and marks.
std::string letters_of(std::string_view name);

/// Whether any of the `parts`, which spaces part, is within the letters of the name.
bool mentions(std::string_view name, std::string_view parts);

}  // namespace kinofleet
