#include "kinofleet/scenarios/files/dates.hpp"

#include <algorithm>
#include <array>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

// The library uses unset seconds if a time breaks off early, so `has_shape_of_time` keeps those from it.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <date/date.h>
#pragma GCC diagnostic pop

#include "kinofleet/scenarios/files/text_file.hpp"

namespace kinofleet {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr std::size_t kLongestStamp = 64;

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of(kDigits) == std::string_view::npos;
}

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

Stamp StampReader::read_time(std::string_view written) {
  std::string text = lower_case(written);
  for (const char* space : {"\u00A0", "\u202F"}) boost::replace_all(text, space, " ");
  Stamp stamp;
  if (take_ending(text, "z") || take_ending(text, "utc") || take_ending(text, "gmt")) stamp.utc_offset = 0;
  if (const std::size_t sign = text.find_first_of("+-"); sign != std::string::npos) {
    std::string digits = text.substr(sign + 1);
    std::erase(digits, ':');
    std::chrono::minutes offset{};
    if (!is_digits(digits) || !parse(digits, digits.size() <= 2 ? "%H" : "%H%M", offset)) return {};
    stamp.utc_offset = (text[sign] == '-' ? -1 : 1) * offset.count() * kMinute;
    text = std::string(trim(std::string_view(text).substr(0, sign)));
  }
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
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos && text.size() > 9 && (text[8] == ' ' || text[8] == 'T') &&
      is_digits(text.substr(0, 8)) && is_digits(text.substr(9))) {
    const std::string_view time = text.substr(9);
    return read_compact(fmt::format("{}{:0>{}}", text.substr(0, 8), time, time.size() <= 4 ? 4 : 6), true);
  }
  const std::size_t time_at =
      colon == std::string_view::npos ? text.size() : text.substr(0, colon).find_last_not_of(kDigits) + 1;
  std::string_view date = text.substr(0, time_at);
  date = date.substr(0, date.find_last_not_of(" T,_") + 1);

  Stamp stamp = remembered(dates_, date, &StampReader::read_date);
  if (time_at > 0 && !stamp.has_date()) return std::nullopt;
  if (time_at == text.size()) return stamp;
  const Stamp& time = remembered(times_, text.substr(time_at), &StampReader::read_time);
  if (!time.time_of_day) return std::nullopt;
  std::tie(stamp.time_of_day, stamp.utc_offset) = std::tie(time.time_of_day, time.utc_offset);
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
