#pragma once

#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <unordered_map>

#include "kinofleet/sim/model/wall_clock.hpp"

namespace kinofleet {

/// A date, a time of day, or both, as written. Days are given by their midnight, since 1970 began.
struct Stamp {
  /// The day under each reading of a date such as 3/2/2026. A reading that gives no date is missing, and one
  /// spelling such as 2026-03-02 gives both the same.
  std::optional<Time> day_first;
  std::optional<Time> month_first;
  std::optional<Time> year_first;  ///< Only of one such as 26-03-02.
  bool has_dots = false;           ///< As 02.03.2026 has. Nobody puts the month first in those.
  std::optional<Time> time_of_day;
  std::optional<Time> utc_offset;
  bool says_utc = false;  ///< With "Z" or "UTC". An offset of 0 may also be a local one.

  [[nodiscard]] bool has_date() const { return day_first || month_first || year_first; }
};

/// A spreadsheet counts days from the end of 1899, up to the end of 9999.
inline constexpr double kLastSheetDay = 2958465;

/// Days are saved with few digits, so the nearest second is meant.
Time time_of_sheet_days(double days);

/// `format` is strptime's, with "%f" for a fraction of a second. The whole text must fit it.
std::optional<Stamp> read_by_format(const std::string& text, const std::string& format);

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
  std::optional<Stamp> read_with_colons(std::string_view text);
  Stamp read_date(std::string_view text);
  bool take_zone(std::string& text, Stamp& stamp);
  Stamp read_time(std::string_view written);
  const Stamp& remembered(std::unordered_map<std::string, Stamp>& known, std::string_view text,
                          Stamp (StampReader::*read_anew)(std::string_view));

  std::istringstream stream_;

  // The library is slow, and a file has few days and times of day. A text that is neither has an empty stamp.
  std::unordered_map<std::string, Stamp> dates_;
  std::unordered_map<std::string, Stamp> times_;
};

}  // namespace kinofleet
