#include "kinofleet/scenarios/files/numbers.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "kinofleet/scenarios/files/text_file.hpp"

namespace kinofleet {

bool is_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char digit) { return digit >= '0' && digit <= '9'; });
}

bool is_number(std::string_view text) { return read_number(text, '.') || read_number(text, ','); }

char decimal_mark_in(std::string_view text) {
  if (is_digits(text)) return 0;
  const bool fits_point = read_number(text, '.').has_value();
  return fits_point == read_number(text, ',').has_value() ? '\0' : fits_point ? '.' : ',';
}

std::optional<double> read_number(std::string_view text, char decimal) {
  std::string digits(text.substr(text.starts_with('+') ? 1 : 0));
  const std::size_t first = digits.starts_with('-') ? 1 : 0;
  const char grouping = decimal == '.' ? ',' : '.';
  for (std::size_t end = std::min(digits.find(decimal), digits.size());
       end > first + 4 && digits[end - 4] == grouping && digits[first] != '0'; end -= 4) {
    if (end > first + 7 && digits[end - 8] != grouping) return std::nullopt;
    digits.erase(end - 4, 1);
  }
  if (digits.find(grouping) != std::string::npos) return std::nullopt;
  std::ranges::replace(digits, ',', '.');
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || end != digits.data() + digits.size() || !std::isfinite(value))
    return std::nullopt;
  return value;
}

bool is_rounded(std::string_view text) {
  return text.size() > 4 && text.substr(text.size() - 4, 2) == "E+" && is_number(text);
}

std::string rounded_number(std::string_view text, std::string_view column) {
  return "a spreadsheet has rounded " + quote(text) + " in the column " + quote(column) +
         ", and lost its last digits; use the export as it was downloaded, or have that column saved as text";
}

}  // namespace kinofleet
