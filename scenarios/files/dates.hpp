#pragma once

#include <optional>
#include <sstream>
#include <string>
#include <string_view>

#include "kinofleet/sim/model/wall_clock.hpp"

namespace kinofleet {

/// A date, a time of day, or both, as written. Days are given by their midnight, since 1970 began.
struct Stamp {
  /// The day under each reading of a date such as 3/2/2026. A reading that gives no date is missing, and one
  /// spelling such as 2026-03-02 gives both the same.
  std::optional<Time> day_first;
  std::optional<Time> month_first;
  bool has_dots = false;  ///< As 02.03.2026 has. Nobody puts the month first in those.
  std::optional<Time> time_of_day;
  std::optional<Time> utc_offset;

  [[nodiscard]] bool has_date() const { return day_first || month_first; }
};

/// Reads dates and times in their usual spellings. It is kept between uses only for speed.
class StampReader {
 public:
  StampReader() { stream_.imbue(std::locale::classic()); }

  /// None if the text is neither, or names a day or time that does not exist.
  std::optional<Stamp> read(std::string_view text);

  /// The same for digits alone: 20260302, 202603020800, 20260302080000, or a time of up to six digits.
  std::optional<Stamp> read_compact(std::string_view digits, bool has_seconds);

 private:
  template <typename Value>
  bool parse(const std::string& text, const char* format, Value& value);
  std::optional<Time> read_day(const std::string& text, const std::string& format);
  Stamp read_date(std::string_view text);
  bool read_time(std::string text, Stamp& stamp);

  std::istringstream stream_;
  std::string last_date_;
  Stamp last_days_;
};

}  // namespace kinofleet
