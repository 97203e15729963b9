#include "kinofleet/scenarios/files/dates.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <ctime>
#include <regex>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

// The library uses unset seconds if a time breaks off early, so `has_shape_of_time` keeps those from it.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <date/date.h>
#pragma GCC diagnostic pop

#include "kinofleet/scenarios/files/numbers.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"

namespace kinofleet {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr std::size_t kLongestStamp = 64;

/// Its numbers and its month, without a day of the week.
std::vector<std::string> parts_of_date(std::string_view text) {
  constexpr std::array kWeekdays = {"mon", "tue", "wed", "thu", "fri", "sat", "sun"};
  std::string spaced = lower_case(text);
  std::ranges::replace_if(
      spaced, [](char mark) { return std::string_view("-/.,").find(mark) != std::string_view::npos; }, ' ');
  std::vector<std::string> parts;
  for (const std::string_view word : words(spaced)) {
    if (parts.empty() && std::ranges::count(kWeekdays, word.substr(0, 3)) > 0) continue;
    parts.emplace_back(word == "sept" ? "sep" : word);
    parts.back()[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(word[0])));
  }
  return parts;
}

/// Hours, minutes and seconds of one or two digits each, and perhaps a fraction.
bool has_shape_of_time(std::string_view text) {
  const std::size_t point = std::min(text.find('.'), text.size());
  const std::vector<std::string_view> parts = split(text.substr(0, point), ':');
  return parts.size() == 3 && text.find_first_of(" \t") == std::string_view::npos &&
         (point == text.size() || is_digits(text.substr(point + 1))) &&
         std::ranges::all_of(parts,
                             [](std::string_view part) { return part.size() <= 2 && is_digits(part); });
}

bool take_ending(std::string& text, std::string_view ending) {
  if (!text.ends_with(ending)) return false;
  text = std::string(trim(std::string_view(text).substr(0, text.size() - ending.size())));
  return true;
}

}  // namespace

Time time_of_sheet_days(double days) {
  constexpr double kDaysTo1970 = 25569;
  return std::llround((days - kDaysTo1970) * to_seconds(kDay)) * kSecond;
}

std::optional<Stamp> read_by_format(const std::string& text, const std::string& format) {
  constexpr int kUnset = -1'000'000;
  std::tm read{};
  read.tm_year = read.tm_hour = kUnset;
  read.tm_gmtoff = kUnset;
  const std::size_t fraction = format.find("%f");
  const char* rest = strptime(text.c_str(), format.substr(0, fraction).c_str(), &read);
  if (rest != nullptr && fraction != std::string::npos)
    rest = strptime(rest + std::strspn(rest, "0123456789"), format.substr(fraction + 2).c_str(), &read);
  if (rest == nullptr || *rest != '\0') return std::nullopt;
  Stamp stamp;
  if (read.tm_year != kUnset) {
    const auto day = date::year(1900 + read.tm_year) / (read.tm_mon + 1) / read.tm_mday;
    if (!day.ok()) return std::nullopt;
    stamp.day_first = stamp.month_first = date::sys_days(day).time_since_epoch().count() * kDay;
  } else if (read.tm_mday != 0 || read.tm_hour == kUnset) {
    return std::nullopt;
  }
  if (read.tm_hour != kUnset)
    stamp.time_of_day = read.tm_hour * kHour + read.tm_min * kMinute + read.tm_sec * kSecond;
  if (read.tm_gmtoff != kUnset) stamp.utc_offset = read.tm_gmtoff * kSecond;
  stamp.says_utc = format.ends_with('Z') && !format.ends_with("%Z");
  if (stamp.says_utc) stamp.utc_offset = 0;
  return stamp;
}

/// The whole text must fit the format.
template <typename Value>
bool StampReader::parse(const std::string& text, const char* format, Value& value) {
  stream_.clear();
  stream_.str(text + ' ');  // At the very end of its input, the library leaves the stream failed.
  date::from_stream(stream_, format, value);
  return !stream_.fail() && stream_.rdbuf()->in_avail() <= 1;
}

std::optional<Time> StampReader::read_day(const std::string& text, const std::string& format) {
  date::year_month_day day{};
  if (!parse(text, format.c_str(), day) || !day.ok()) return std::nullopt;
  return date::sys_days(day).time_since_epoch().count() * kDay;
}

Stamp StampReader::read_date(std::string_view text) {
  const std::vector<std::string> parts = parts_of_date(text);
  const std::string joined = fmt::format("{}", fmt::join(parts, " "));
  Stamp stamp;
  const auto read_as = [&](const std::string& format) {
    stamp.day_first = stamp.month_first = read_day(joined, format);
  };
  if (parts.size() == 1 && joined.size() == 8 && is_digits(joined)) read_as("%Y%m%d");
  if (parts.size() != 3) return stamp;

  const std::string year = parts[2].size() == 4 ? "%Y" : "%y";
  if (parts[0].size() == 4 && is_digits(parts[0])) {
    read_as(is_digits(parts[1]) ? "%Y %m %d" : "%Y %b %d");
  } else if (parts[2].size() != 2 && parts[2].size() != 4) {
    return stamp;
  } else if (!is_digits(parts[0]) || !is_digits(parts[1])) {
    read_as((is_digits(parts[0]) ? "%d %b " : "%b %d ") + year);
  } else {
    stamp.day_first = read_day(joined, "%d %m " + year);
    stamp.month_first = read_day(joined, "%m %d " + year);
    if (parts[0].size() == 2 && parts[2].size() == 2) stamp.year_first = read_day(joined, "%y %m %d");
    stamp.has_dots = text.find('.') != std::string_view::npos;
  }
  return stamp;
}

/// Takes such as "z", "+01:00", "gmt+1" or "pst" from the end of a time. Returns false if that is no offset.
bool StampReader::take_zone(std::string& text, Stamp& stamp) {
  constexpr std::array<std::pair<std::string_view, int>, 11> kHoursByName = {{{"cest", 2},
                                                                              {"cet", 1},
                                                                              {"bst", 1},
                                                                              {"edt", -4},
                                                                              {"est", -5},
                                                                              {"cdt", -5},
                                                                              {"cst", -6},
                                                                              {"mdt", -6},
                                                                              {"mst", -7},
                                                                              {"pdt", -7},
                                                                              {"pst", -8}}};
  if (const std::size_t sign = text.find_first_of("+-"); sign != std::string::npos) {
    std::string digits = text.substr(sign + 1);
    std::erase(digits, ':');
    std::chrono::minutes offset{};
    if (!is_digits(digits) || !parse(digits, digits.size() <= 2 ? "%H" : "%H%M", offset) ||
        offset > std::chrono::hours(14))
      return false;
    stamp.utc_offset = (text[sign] == '-' ? -1 : 1) * offset.count() * kMinute;
    text = std::string(trim(std::string_view(text).substr(0, sign)));
  }
  if (take_ending(text, "z") || take_ending(text, "utc") || take_ending(text, "gmt")) {
    stamp.says_utc = !stamp.utc_offset;
    stamp.utc_offset = stamp.utc_offset.value_or(0);
  }
  for (const auto& [name, hours] : kHoursByName) {
    if (take_ending(text, name)) stamp.utc_offset = hours * kHour;
  }
  return true;
}

Stamp StampReader::read_time(std::string_view written) {
  std::string text = lower_case(written);
  for (const char* space : {"\u00A0", "\u202F"}) boost::replace_all(text, space, " ");
  for (const char* half : {".m.", ". m."}) boost::replace_all(text, half, "m");
  Stamp stamp;
  if (!take_zone(text, stamp)) return {};
  const bool is_afternoon = take_ending(text, "pm");
  const bool has_twelve_hours = is_afternoon || take_ending(text, "am");
  std::ranges::replace(text, ',', '.');
  if (std::ranges::count(text, ':') == 1) text += ":00";

  // Read as a moment, as the library takes any number of minutes in a duration.
  date::sys_time<std::chrono::nanoseconds> read{};
  if (!has_shape_of_time(text) ||
      !parse(text == "24:00:00" ? "1970-01-02 0:00:00" : "1970-01-01 " + text, "%F %T", read))
    return {};
  Time time = std::chrono::duration_cast<std::chrono::microseconds>(read.time_since_epoch()).count();
  if (has_twelve_hours && time >= 13 * kHour) return {};
  if (has_twelve_hours) time = time % (12 * kHour) + (is_afternoon ? 12 * kHour : 0);
  stamp.time_of_day = time;
  return stamp;
}

const Stamp& StampReader::remembered(std::unordered_map<std::string, Stamp>& known, std::string_view text,
                                     Stamp (StampReader::*read_anew)(std::string_view)) {
  constexpr std::size_t kMostKept = 100'000;
  if (known.size() > kMostKept) known.clear();
  const auto [entry, is_new] = known.try_emplace(std::string(text));
  if (is_new) entry->second = (this->*read_anew)(text);
  return entry->second;
}

std::optional<Stamp> StampReader::read(std::string_view text) {
  text = trim(text);
  if (text.empty() || text.size() > kLongestStamp) return std::nullopt;
  if (const auto stamp = read_with_colons(text)) return stamp;
  // After a date, a time may also be 080000 or 08.00.00.
  static const std::regex compact(R"((\d{8})[T ](\d\d?)(\d\d)(\d\d)?(\D.*)?)");
  static const std::regex dotted(R"((.*?\d)[T -](\d\d?)\.(\d\d)(?:\.(\d\d))?(\D.*)?)");
  const std::string whole(text);
  std::smatch parts;
  if (!std::regex_match(whole, parts, compact) && !std::regex_match(whole, parts, dotted))
    return std::nullopt;
  return read_with_colons(parts.format(parts[4].matched ? "$1 $2:$3:$4$5" : "$1 $2:$3$5"));
}

std::optional<Stamp> StampReader::read_with_colons(std::string_view text) {
  const std::size_t colon = text.find(':');
  const std::size_t time_at =
      colon == std::string_view::npos ? text.size() : text.substr(0, colon).find_last_not_of(kDigits) + 1;
  std::string_view date = text.substr(0, time_at);
  date = date.substr(0, date.find_last_not_of(" T,_") + 1);

  Stamp stamp = remembered(dates_, date, &StampReader::read_date);
  if (time_at > 0 && !stamp.has_date()) return std::nullopt;
  if (time_at == text.size()) return stamp;
  const Stamp& time = remembered(times_, text.substr(time_at), &StampReader::read_time);
  if (!time.time_of_day) return std::nullopt;
  // "08:00-12:00" may be a span of time. Programs that write an offset also write seconds or a "T".
  const bool has_shape_of_span =
      text.find('-', colon) <= colon + 4 && text.find('T') == std::string_view::npos;
  if (has_shape_of_span && (time_at == 0 || -time.utc_offset.value_or(0) > *time.time_of_day))
    return std::nullopt;
  std::tie(stamp.time_of_day, stamp.utc_offset, stamp.says_utc) =
      std::tie(time.time_of_day, time.utc_offset, time.says_utc);
  return stamp;
}

std::optional<Stamp> StampReader::read_compact(std::string_view digits, bool has_seconds) {
  if (!is_digits(digits)) return std::nullopt;
  if (digits.size() == 8) return read(digits);
  const bool has_date = digits.size() == 12 || digits.size() == 14;
  if (!has_date && digits.size() > 6) return std::nullopt;
  // A spreadsheet drops the zeros in front of a time.
  const std::string time =
      has_date ? std::string(digits.substr(8)) : fmt::format("{:0>{}}", digits, has_seconds ? 6 : 4);
  return read(fmt::format("{} {}:{}:{:0>2}", digits.substr(0, has_date ? 8 : 0), time.substr(0, 2),
                          time.substr(2, 2), time.substr(4)));
}

}  // namespace kinofleet
