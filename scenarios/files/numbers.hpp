#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace kinofleet {

bool is_digits(std::string_view text);

/// "1.5", "1,200.50" and "1e3" are. "2.3.2026" and "3-2-26" are not.
bool is_number(std::string_view text);

/// '.' or ',' if the number shows which is its decimal mark, and else 0, as for "12" and "1,200".
char decimal_mark_in(std::string_view text);

/// The other mark may group thousands.
std::optional<double> read_number(std::string_view text, char decimal);

/// As a spreadsheet writes a long number of which it has kept only the first digits: "4.00638E+12".
bool is_rounded(std::string_view text);

/// The cause for refusing such a one.
std::string rounded_number(std::string_view text, std::string_view column);

}  // namespace kinofleet
