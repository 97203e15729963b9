#include "kinofleet/scenarios/formats/time_column.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/numbers.hpp"
#include "kinofleet/scenarios/formats/column_samples.hpp"
#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {
namespace {

using Kind = Reading::Kind;

/// In a spreadsheet's days: the years from 1990 to 2050, and 2099.
constexpr double kFirstLikelyDay = 32874;
constexpr double kLastLikelyDay = 54789;
constexpr double kFarOffDay = 72686;

/// Unix times past this are in milliseconds. As seconds they would lie in the year 5138.
constexpr double kMostUnixSeconds = 1e11;
constexpr double kLargestTimeNumber = 1e14;

/// Dates up to 1970, and from 2099 on, stand for none.
bool is_never(Time moment) { return moment < 2 * kDay || moment >= time_of_sheet_days(kFarOffDay); }

Reading reading_of(const Stamp& stamp, std::optional<Time> day) {
  Reading reading{day.value_or(0) + stamp.time_of_day.value_or(0),
                  !day                ? Kind::time_of_day
                  : stamp.time_of_day ? Kind::moment
                                      : Kind::day,
                  stamp.says_utc};
  if (stamp.utc_offset) reading.minutes_from_utc = static_cast<std::int16_t>(*stamp.utc_offset / kMinute);
  return day && is_never(*day) ? Reading() : reading;
}

std::string misplaced_year(std::string_view date, bool has_it_first) {
  return fmt::format(R"({} is a date only with the year {}, but orders.dates is {}"year-first")", quote(date),
                     has_it_first ? "first" : "last", has_it_first ? "not " : "");
}

std::string doubt_about_numbers(const std::string& column, bool are_days, bool are_dates, bool are_times) {
  return fmt::format(
      R"(the numbers under {} look like {}; set orders.dates to {}, or to "seconds" if they count from the start)",
      quote(column),
      are_days    ? "a spreadsheet's dates"
      : are_times ? "times of day"
                  : "dates",
      are_days                 ? R"("spreadsheet")"
      : are_dates || are_times ? R"("compact")"
                               : R"(their format, such as "%y%m%d")");
}

}  // namespace

bool says_never(std::string_view text) {
  constexpr std::array<std::string_view, 8> kYears = {"0000", "0001", "1753", "1899",
                                                      "1900", "2999", "4712", "9999"};
  if (says_none(text) || text.substr(0, text.find_first_of(".,")) == "2958465") return true;
  const std::string_view date = text.substr(0, text.find_first_of(" T"));
  if (date.size() < 8 || date.find(':') != std::string_view::npos) return false;
  const auto is_odd_year = [&](std::string_view year) { return std::ranges::count(kYears, year) > 0; };
  if (is_digits(date)) return (date.size() == 8 || date.size() == 14) && is_odd_year(date.substr(0, 4));
  return date.size() <= 11 && (is_odd_year(date.substr(0, 4)) || is_odd_year(date.substr(date.size() - 4))) &&
         !is_number(date);
}

void TimeColumn::add(std::string_view text) {
  if (is_rounded(text)) csv_.refuse(rounded_number(text, name()));
  if (!says_never(text)) given_.push_back(static_cast<std::uint32_t>(size()));
  ends_.push_back(static_cast<std::uint32_t>(texts_.append(text).size()));
  lines_.push_back(csv_.line());
}

bool TimeColumn::is_named_utc() const {
  const std::string letters = letters_of(name());
  return letters.ends_with("utc") || letters.ends_with("gmt") || letters.starts_with("utc");
}

bool TimeColumn::are_numbers() const {
  return !is_in_format_ &&
         std::ranges::all_of(given_, [&](std::size_t index) { return is_number(text(index)); });
}

double TimeColumn::number(std::size_t index) const {
  const double value = csv_.number_in(text(index), column_, lines_[index]).value_or(-1);
  if (value < 0 || value > kLargestTimeNumber)
    refuse(index,
           fmt::format("{} must be a number from 0 on, not {}", kOrderFields[field_], quote(text(index))));
  return value;
}

Stamp TimeColumn::stamp(std::size_t index) {
  const std::string_view written = text(index);
  const auto stamp =
      is_in_format_ ? read_by_format(std::string(written), format_.date_format) : reader_.read(written);
  if (stamp) return *stamp;
  if (is_in_format_)
    refuse(index,
           fmt::format("{} does not fit orders.dates, as line {} does", quote(written), lines_[given_[0]]));
  const auto words = std::ranges::find_if(given_, [&](std::size_t each) { return !is_number(text(each)); });
  if (is_number(written) && words != given_.end()) {
    if (reader_.read(text(*words)))
      refuse(index, fmt::format("{} is the number {} here, but a date or time on line {}",
                                kOrderFields[field_], quote(written), lines_[*words]));
    index = *words;
  }
  const bool is_span = read_by_format(std::string(text(index)), "%H:%M - %H:%M").has_value();
  refuse(
      index,
      fmt::format("{} must be seconds from the start, a date or a time such as 2026-03-02 08:00, not {}; {}",
                  kOrderFields[field_], quote(text(index)),
                  is_span ? R"(to take the end of each span, set orders.dates to "%H:%M - %H:%M")"
                          : R"(for another spelling, set orders.dates to a format such as "%d.%m.%Y %H%M")"));
}

void TimeColumn::survey(DateEvidence& evidence) {
  is_in_format_ = !given_.empty() && !format_.date_format.empty() &&
                  read_by_format(std::string(text(given_[0])), format_.date_format);
  evidence.fits_format = evidence.fits_format || is_in_format_;
  if (is_in_format_ || are_numbers()) return;
  const bool is_year_first = format_.dates == DateStyle::year_first;
  // Releases such as 26-03-02 and 26-03-03 are hardly a year apart.
  Interval as_year_first{kForever, 0};
  Interval as_year_last{kForever, 0};
  bool may_have_year_first = field_ == kReleaseField && format_.dates == DateStyle::automatic;
  std::erase_if(given_, [&](std::size_t index) { return text(index) == "0"; });
  for (const std::size_t index : given_) {
    const Stamp read = stamp(index);
    const std::optional<Time> day = read.day_first ? read.day_first : read.month_first;
    if (is_year_first ? !read.year_first && read.day_first != read.month_first : read.has_date() && !day)
      refuse(index, misplaced_year(text(index), read.year_first.has_value()));
    may_have_year_first = may_have_year_first && read.year_first;
    for (auto [span, time] : {std::pair(&as_year_first, read.year_first), std::pair(&as_year_last, day)})
      *span = {std::min(span->begin, time.value_or(0)), std::max(span->end, time.value_or(0))};
    if (read.day_first == read.month_first || is_year_first) continue;
    auto& example = !read.month_first ? evidence.day_first
                    : !read.day_first ? evidence.month_first
                                      : evidence.either;
    if (!example && (&example != &evidence.either || !read.has_dots))
      example = {lines_[index], std::string(text(index))};
  }
  if (may_have_year_first &&
      as_year_last.end - as_year_last.begin > 10 * (as_year_first.end - as_year_first.begin) &&
      as_year_last.end - as_year_last.begin > 360 * kDay)
    refuse(
        given_[0],
        fmt::format(
            R"({} may have the year first; set orders.dates to "year-first", "day-first" or "month-first")",
            quote(text(given_[0]))));
}

/// One row that only one reading fits settles it for the whole file.
bool TimeColumn::is_day_first(const DateEvidence& evidence) const {
  const std::string& format = format_.date_format;
  const bool has_order = format.find("%m") != std::string::npos && !format.starts_with("%Y");
  const bool is_given =
      format_.dates == DateStyle::day_first || format_.dates == DateStyle::month_first || has_order;
  const bool day_first = has_order  ? format.find("%d") < format.find("%m")
                         : is_given ? format_.dates == DateStyle::day_first
                                    : evidence.day_first || !evidence.month_first;
  if (const auto& misfit = day_first ? evidence.month_first : evidence.day_first)
    csv_.refuse(
        misfit->line,
        fmt::format(
            "{} is no date with the {} first, as {} has it", quote(misfit->text), day_first ? "day" : "month",
            is_given ? "orders.dates"
                     : fmt::format("line {}", evidence.day_first.value_or(DateEvidence::Example()).line)));
  if (evidence.either && !is_given && !evidence.day_first && !evidence.month_first)
    csv_.refuse(
        evidence.either->line,
        fmt::format(
            R"({} may have the day or the month first, and no row settles it; set orders.dates to "day-first" or "month-first")",
            quote(evidence.either->text)));
  return day_first;
}

/// Plain numbers are seconds from the start, unless they look like dates or times. They are then taken as
/// such where the column's name or the releases bear that out, and refused elsewhere.
DateStyle TimeColumn::style_of_numbers(Kind releases) {
  if (format_.dates >= DateStyle::seconds) return format_.dates;
  const bool is_dated = mentions(name(), "dat created");
  const bool has_support = is_dated || releases >= Kind::day;
  const auto all = [&](const auto& passes) {
    const auto is_zero = [&](std::size_t row) { return number(row) == 0; };
    return !std::ranges::all_of(given_, is_zero) && std::ranges::all_of(given_, [&](std::size_t row) {
      return (has_support && is_zero(row)) || passes(row);
    });
  };
  const auto are_compact = [&](std::size_t shortest, std::size_t longest) {
    return all([&](std::size_t row) {
      const std::string_view digits = text(row);
      return digits.size() >= shortest && digits.size() <= longest &&
             (shortest < 8 || digits.starts_with("19") || digits.starts_with("20")) &&
             reader_.read_compact(digits, longest > 4);
    });
  };
  // No run is so long, so these cannot be seconds.
  if (all([&](std::size_t row) { return number(row) > kLongestDuration; }))
    return are_compact(12, 14) ? DateStyle::compact : DateStyle::unix_time;

  const auto any = [&](const auto& passes) {
    return std::ranges::any_of(given_, [&](std::size_t row) { return number(row) > 0 && passes(row); });
  };
  const bool are_dates = are_compact(8, 8);
  if (!any([](std::size_t) { return true; })) return has_support ? DateStyle::unix_time : DateStyle::seconds;
  if (releases == Kind::seconds && !are_dates && !is_dated) return DateStyle::seconds;
  const auto is_likely_day = [&](std::size_t row) {
    return number(row) >= kFirstLikelyDay && number(row) <= kLastLikelyDay;
  };
  const bool are_days = any(is_likely_day) && all([&](std::size_t row) {
                          return is_likely_day(row) || (has_support && number(row) >= kFarOffDay);
                        });
  if (has_support && (are_days || are_dates)) return are_days ? DateStyle::spreadsheet : DateStyle::compact;
  // Under our own words, 900 and 1800 are common seconds. No seconds begin with a zero.
  const bool is_padded = any([&](std::size_t row) { return text(row)[0] == '0'; });
  const bool is_own_word = letters_of(name()).starts_with(kOrderFields[field_]);
  const bool are_times =
      (are_compact(5, 6) && (is_padded || !any([&](std::size_t row) { return number(row) < 40000; }))) ||
      (are_compact(3, 4) && (is_padded || !is_own_word));
  if (!are_days && !are_dates && !are_times && !is_dated) return DateStyle::seconds;
  refuse(given_[0], doubt_about_numbers(name(), are_days, are_dates, are_times));
}

std::vector<Reading> TimeColumn::read_numbers(DateStyle style) {
  double most = 0;
  bool has_fractions = false;
  bool has_seconds = false;
  for (const std::size_t row : given_) {
    most = std::max(most, number(row));
    has_fractions = has_fractions || number(row) != std::floor(number(row));
    has_seconds = has_seconds || text(row).size() > 4 || number(row) > 2400;
  }
  std::vector<Reading> readings(size());
  for (const std::size_t row : given_) {
    const double value = number(row);
    const auto require = [&](bool holds, const std::string& what) {
      if (!holds)
        refuse(row, fmt::format("{} must be {}, not {}", kOrderFields[field_], what, quote(text(row))));
    };
    Reading& reading = readings[row];
    if (style == DateStyle::compact && (value > 0 || most < 1e6)) {
      const auto stamp = reader_.read_compact(text(row), has_seconds);
      require(stamp.has_value(), "a compact date or time, such as 20260302 or 080000");
      if (stamp) reading = reading_of(*stamp, stamp->day_first);
    } else if (style == DateStyle::spreadsheet) {
      require(value <= kLastSheetDay, "a spreadsheet's date, such as 46083.25");
      reading = {time_of_sheet_days(value), has_fractions ? Kind::moment : Kind::day};
      if (most < 1) reading = {reading.time - time_of_sheet_days(0), Kind::time_of_day};
    } else if (style == DateStyle::unix_time) {
      reading = {from_seconds(most > kMostUnixSeconds ? value / 1000 : value), Kind::moment, true, 0};
    } else if (style == DateStyle::seconds) {
      require(value <= kLongestDuration,
              fmt::format("a number from 0 to {} if it is seconds from the start", kLongestDuration));
      reading = {from_seconds(value), Kind::seconds};
    }
    if (reading.has_date() && is_never(reading.time)) reading = {};
  }
  return readings;
}

std::vector<Reading> TimeColumn::read(const DateEvidence& evidence) {
  if (are_numbers()) return read_numbers(style_of_numbers(evidence.releases));
  const bool day_first = is_day_first(evidence);
  std::vector<Reading> readings(size());
  for (const std::size_t index : given_) {
    const Stamp read = stamp(index);
    readings[index] =
        reading_of(read, format_.dates == DateStyle::year_first && read.year_first ? read.year_first
                         : day_first                                               ? read.day_first
                                                                                   : read.month_first);
  }
  return readings;
}

/// A spreadsheet gives such a time a day of its own, or saves it as a share of a day.
std::vector<Reading> TimeColumn::read_times_of_day() {
  given_.clear();
  for (std::uint32_t index = 0; index < size(); ++index) {
    if (!says_none(text(index))) given_.push_back(index);
  }
  const auto all = [&](const auto& passes) {
    return std::ranges::all_of(given_, [&](std::size_t index) { return passes(text(index)); });
  };
  const bool are_hours = all([](std::string_view hour) { return hour.size() <= 2 && is_digits(hour); });
  if (!are_hours && are_numbers())
    return read_numbers(all(is_digits) ? DateStyle::compact : DateStyle::spreadsheet);
  std::vector<Reading> readings(size());
  for (const std::size_t index : given_) {
    if (are_hours && number(index) > 23) refuse(index, quote(text(index)) + " is no hour of the day");
    readings[index] = are_hours ? Reading{std::llround(number(index)) * kHour, Kind::time_of_day}
                                : reading_of(stamp(index), std::nullopt);
  }
  return readings;
}

}  // namespace kinofleet
