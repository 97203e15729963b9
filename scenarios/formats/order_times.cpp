#include "kinofleet/scenarios/formats/order_times.hpp"

#include <algorithm>
#include <charconv>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {
namespace {

/// In a spreadsheet's days: when 1970 began, and the years from 1990 to 2050.
constexpr double kSpreadsheetEpoch = 25569;
constexpr double kFirstLikelyDay = 32874;
constexpr double kLastLikelyDay = 54789;

/// Unix times past this are in milliseconds. As seconds they would lie in the year 5138.
constexpr double kMostUnixSeconds = 1e11;
constexpr double kLargestTimeNumber = 1e14;

bool says_none(const std::string& text) {
  constexpr std::array kWords = {"", "-", "na", "n/a", "nat", "nan", "null", "none"};
  return text.size() <= 4 && std::ranges::count(kWords, lower_case(text)) > 0;
}

/// "1.5" and "1e3" are, and "2.3.2026" and "3-2-26" are not.
bool looks_like_number(std::string_view text) {
  const std::size_t exponent = text.find_first_of("eE");
  const std::string_view digits = text.substr(0, exponent);
  return !digits.empty() &&
         digits.find_first_not_of("0123456789.,", digits.find_first_not_of("+-")) == std::string_view::npos &&
         std::ranges::count(digits, '.') + std::ranges::count(digits, ',') <= 1;
}

/// A spreadsheet gives a date a midnight of its own and a time a day of its own, or saves both as numbers.
std::string joined_time(std::string_view date, std::string_view time) {
  const auto time_at = [](std::string_view text) {
    const std::size_t colon = text.find(':');
    return colon == std::string_view::npos ? text.size()
                                           : text.substr(0, colon).find_last_not_of("0123456789") + 1;
  };
  if (time.empty() || date.empty()) return std::string(time.empty() ? date : time);
  const auto number = [](std::string text) {
    std::ranges::replace(text, ',', '.');
    double value = -1;
    std::from_chars(text.data(), text.data() + text.size(), value);
    return value;
  };
  if (looks_like_number(date) && looks_like_number(time)) {
    const auto [day, share] = std::pair(number(std::string(date)), number(std::string(time)));
    if (day >= kFirstLikelyDay && day <= kLastLikelyDay && share >= 0 && share < 1)
      return WallClock{0, true}.stamp(std::llround((std::floor(day) + share - kSpreadsheetEpoch) * 86400) *
                                      kSecond);
  }
  return fmt::format("{} {}", date.substr(0, time_at(date)),
                     time.substr(time_at(time) < time.size() ? time_at(time) : 0));
}

}  // namespace

void OrderTimes::add_row(std::size_t order) {
  const CsvReader& csv = columns_.csv();
  for (const OrderField field : {kReleaseField, kDueField}) {
    Column& times = times_[field - kReleaseField];
    const std::string text = columns_[field].size() == 2
                                 ? joined_time(csv.text(columns_[field][0]), csv.text(columns_[field][1]))
                                 : columns_.text(field);
    if (says_none(text)) continue;
    if (times.entries.empty() || times.texts[times.entries.back().text] != text) {
      const bool is_number = columns_[field].size() == 1 && looks_like_number(text);
      if (!is_number && times.first_line_of_words == 0) times.first_line_of_words = csv.line();
      if (times.first_line_of_words == 0)
        times.numbers.push_back(csv.number(columns_[field][0], 0, kLargestTimeNumber));
      times.texts.add(text);
    } else if (times.entries.back().order == order) {
      continue;
    }
    times.entries.push_back(
        {static_cast<std::uint32_t>(order), static_cast<std::uint32_t>(times.texts.size() - 1), csv.line()});
  }
}

int OrderTimes::line_of(OrderField field, std::size_t text) const {
  return std::ranges::lower_bound(column(field).entries, text, {}, &Entry::text)->line;
}

/// `automatic` stands for seconds from the start.
DateStyle OrderTimes::style_of_numbers(OrderField field) {
  if (style_ >= DateStyle::spreadsheet) return style_;
  const Column& times = column(field);
  const auto [least, most] = std::ranges::minmax(times.numbers);
  const auto are_compact = [&](std::initializer_list<std::size_t> lengths) {
    return std::ranges::all_of(times.entries, [&](const Entry& entry) {
      const std::string_view text = times.texts[entry.text];
      return std::ranges::count(lengths, text.size()) > 0 &&
             (text.size() < 8 || text.starts_with("19") || text.starts_with("20")) &&
             reader_.read_compact(text, true);
    });
  };
  // No run is so long, so these cannot be seconds.
  if (least > kLongestDuration) return are_compact({12, 14}) ? DateStyle::compact : DateStyle::unix_time;

  const std::string& name = columns_.csv().names_as_written()[columns_[field][0]];
  const bool are_days = least >= kFirstLikelyDay && most <= kLastLikelyDay && most - least < 4000;
  const bool are_dates = are_compact({8});
  if (!columns_.are_our_own() && lower_case(name).find("dat") != std::string::npos && (are_days || are_dates))
    return are_days ? DateStyle::spreadsheet : DateStyle::compact;
  if (are_days || are_dates || (least >= 40000 && are_compact({5, 6}))) {
    notes_.push_back(fmt::format(
        R"({}: the numbers under {} are taken as seconds from the start, but look like {}; if they are, set orders.dates to "{}")",
        columns_.csv().name(), quote(name),
        are_days    ? "a spreadsheet's dates"
        : are_dates ? "dates"
                    : "times of day",
        are_days ? "spreadsheet" : "compact"));
  }
  if (!columns_.are_our_own() && lower_case(name).find("date") != std::string::npos && !are_days &&
      !are_dates)
    notes_.push_back(fmt::format(
        "{}: the numbers under {} are no dates that are known, and are taken as seconds from the start",
        columns_.csv().name(), quote(name)));
  return DateStyle::automatic;
}

std::vector<OrderTimes::Reading> OrderTimes::read_numbers(OrderField field) {
  const Column& times = column(field);
  const DateStyle style = style_of_numbers(field);
  const double most = std::ranges::max(times.numbers);
  const bool has_times_of_day =
      std::ranges::any_of(times.numbers, [](double days) { return days != std::floor(days); });
  std::vector<Reading> readings;
  for (const double number : times.numbers) {
    const std::string_view text = times.texts[readings.size()];
    const auto refuse = [&](const std::string& as) {
      columns_.csv().refuse(line_of(field, readings.size()),
                            fmt::format("{} must be {}, not {}", kOrderFields[field], as, quote(text)));
    };
    if (style == DateStyle::compact) {
      const auto stamp = reader_.read_compact(text, most > 2400);
      if (!stamp) refuse("a compact date or time, such as 20260302 or 080000");
      readings.push_back(to_reading(stamp.value_or(Stamp())));
    } else if (style == DateStyle::spreadsheet) {
      if (number > 3e6) refuse("a spreadsheet's date, such as 46083.25");
      // Days are saved with few digits, so the nearest second is meant.
      const Time time = std::llround((most < 1 ? number : number - kSpreadsheetEpoch) * 86400) * kSecond;
      readings.push_back({most < 1           ? Reading::Kind::time_of_day
                          : has_times_of_day ? Reading::Kind::moment
                                             : Reading::Kind::day,
                          time});
    } else if (style == DateStyle::unix_time) {
      readings.push_back(
          {Reading::Kind::moment, from_seconds(most > kMostUnixSeconds ? number / 1000 : number)});
    } else {
      if (number > kLongestDuration)
        refuse(fmt::format("a number from 0 to {} if it is seconds from the start", kLongestDuration));
      readings.push_back({Reading::Kind::seconds, from_seconds(number)});
    }
  }
  return readings;
}

Stamp OrderTimes::read_stamp(OrderField field, std::size_t text) {
  const std::string_view written = column(field).texts[text];
  if (const auto stamp = reader_.read(written)) return *stamp;
  const bool is_mixed =
      looks_like_number(written) &&
      reader_.read(
          column(field).texts[std::ranges::lower_bound(column(field).entries,
                                                       column(field).first_line_of_words, {}, &Entry::line)
                                  ->text]);
  if (looks_like_number(written) && !is_mixed) text = column(field).numbers.size();
  columns_.csv().refuse(
      line_of(field, text),
      is_mixed ? fmt::format("{} is the number {} here, but a date or time on line {}", kOrderFields[field],
                             quote(written), column(field).first_line_of_words)
               : fmt::format(
                     "{} must be seconds from the start, a date or a time such as 2026-03-02 08:00, not {}",
                     kOrderFields[field], quote(column(field).texts[text])));
}

void OrderTimes::require_year_in_place(OrderField field, std::size_t text, const Stamp& stamp) {
  if (style_ == DateStyle::year_first ? !stamp.year_first && stamp.day_first != stamp.month_first
                                      : stamp.has_date() && !stamp.day_first && !stamp.month_first)
    columns_.csv().refuse(
        line_of(field, text),
        fmt::format(R"({} is a date only with the year {}, but orders.dates is {}"year-first")",
                    quote(column(field).texts[text]), stamp.year_first ? "first" : "last",
                    stamp.year_first ? "not " : ""));
}

/// One row that only one reading fits settles it for the whole file.
void OrderTimes::settle_day_and_month() {
  struct Example {
    int line = 0;
    std::string_view text;
  };
  std::array<std::optional<Example>, 2> only;  // One that is a date only with the month, or the day, first.
  std::optional<Example> either;
  for (const OrderField field : {kReleaseField, kDueField}) {
    const Column& times = column(field);
    for (std::size_t text = 0; times.first_line_of_words > 0 && text < times.texts.size(); ++text) {
      const Stamp stamp = read_stamp(field, text);
      if (const auto offset = stamp.utc_offset)
        earliest_zoned_ =
            std::min(earliest_zoned_,
                     {stamp.day_first.value_or(0) + stamp.time_of_day.value_or(0) - *offset, *offset});
      require_year_in_place(field, text, stamp);
      if (stamp.day_first == stamp.month_first || style_ == DateStyle::year_first) continue;
      auto& example = stamp.day_first && stamp.month_first ? either : only[stamp.day_first ? 1 : 0];
      if (!example && (&example != &either || !stamp.has_dots))
        example = {line_of(field, text), times.texts[text]};
    }
  }
  const bool is_given = style_ == DateStyle::day_first || style_ == DateStyle::month_first;
  is_day_first_ = is_given ? style_ == DateStyle::day_first : only[1] || !only[0];
  if (const auto& misfit = only[is_day_first_ ? 0 : 1]) {
    columns_.csv().refuse(
        misfit->line,
        fmt::format("{} is no date with the {} first, as {} has it", quote(misfit->text),
                    is_day_first_ ? "day" : "month",
                    is_given ? "orders.dates" : fmt::format("line {}", only[1].value_or(Example()).line)));
  }
  if (either && !is_given && !only[0] && !only[1]) {
    columns_.csv().refuse(
        either->line,
        fmt::format(
            R"({} may have the day or the month first, and no row settles it; set orders.dates to "day-first" or "month-first")",
            quote(either->text)));
  }
}

/// Releases such as 26-03-02 and 26-03-03 are hardly a year apart.
void OrderTimes::require_year_last() {
  const Column& times = column(kReleaseField);
  std::set<Time> as_read;
  std::set<Time> year_first;
  for (std::size_t text = 0; times.first_line_of_words > 0 && text < times.texts.size(); ++text) {
    const Stamp stamp = read_stamp(kReleaseField, text);
    if (!stamp.year_first) return;
    as_read.insert(to_reading(stamp).time / kDay);
    year_first.insert(*stamp.year_first / kDay);
  }
  const auto span = [](const std::set<Time>& days) {
    return days.empty() ? 0 : *days.rbegin() - *days.begin();
  };
  if (span(as_read) > 10 * span(year_first))
    columns_.csv().refuse(
        line_of(kReleaseField, 0),
        fmt::format(
            R"({} may have the year first; set orders.dates to "year-first", "day-first" or "month-first")",
            quote(times.texts[0])));
}

OrderTimes::Reading OrderTimes::to_reading(const Stamp& stamp) {
  const std::optional<Time> day = style_ == DateStyle::year_first && stamp.year_first ? stamp.year_first
                                  : is_day_first_                                     ? stamp.day_first
                                                                                      : stamp.month_first;
  Time time = day.value_or(0) + stamp.time_of_day.value_or(0);
  if (stamp.utc_offset) time += earliest_zoned_.second - *stamp.utc_offset;
  return {!day                ? Reading::Kind::time_of_day
          : stamp.time_of_day ? Reading::Kind::moment
                              : Reading::Kind::day,
          time};
}

std::vector<OrderTimes::Reading> OrderTimes::read_column(OrderField field) {
  const Column& times = column(field);
  if (!times.entries.empty() && times.first_line_of_words == 0) return read_numbers(field);
  std::vector<Reading> readings;
  while (readings.size() < times.texts.size())
    readings.push_back(to_reading(read_stamp(field, readings.size())));
  return readings;
}

/// A time of day lies on the start's day, or on the next if it would be over half a day before the start.
Time OrderTimes::since_start(OrderField field, const Entry& entry, Reading reading,
                             const std::optional<WallClock>& clock) const {
  if (reading.kind == Reading::Kind::seconds) return reading.time;
  if (!clock || (reading.kind != Reading::Kind::time_of_day && !clock->has_date)) {
    columns_.csv().refuse(entry.line,
                          fmt::format(R"(the {} time {} is by the clock, so the config needs a "start"{})",
                                      kOrderFields[field], quote(column(field).texts[entry.text]),
                                      reading.kind == Reading::Kind::time_of_day ? "" : " with a date"));
  }
  if (reading.kind != Reading::Kind::time_of_day) return reading.time - clock->start;
  const Time time = reading.time - clock->time_of_day(0);
  return time < -kDay / 2 ? time + kDay : time;
}

void OrderTimes::apply_releases(std::vector<Order>& orders, std::span<const Reading> readings,
                                const std::optional<WallClock>& clock) {
  std::vector<int> first_lines(orders.size());
  std::vector<bool> has_two(orders.size());
  std::string first_with_two;
  for (const Entry& entry : column(kReleaseField).entries) {
    Order& order = orders[entry.order];
    const Time time = since_start(kReleaseField, entry, readings[entry.text], clock);
    if (first_lines[entry.order] == 0)
      std::tie(first_lines[entry.order], order.release) = std::tie(entry.line, time);
    if (time == order.release) continue;
    if (first_with_two.empty())
      first_with_two =
          fmt::format("{}:{}: the order {} has another release time than on line {}", columns_.csv().name(),
                      entry.line, quote(order.name), first_lines[entry.order]);
    has_two[entry.order] = true;
    order.release = std::max(order.release, time);
  }
  if (const auto count = std::ranges::count(has_two, true); count > 0)
    notes_.push_back(
        fmt::format("{}{}; the latest is taken", first_with_two,
                    count > 1 ? fmt::format(", and {} more orders have several", count - 1) : ""));
}

/// Of several, the earliest counts. A day means its end, and a time of day its first coming from the release
/// on.
void OrderTimes::apply_dues(std::vector<Order>& orders, std::span<const Reading> readings,
                            const std::optional<WallClock>& clock) {
  // Databases give a day as its midnight.
  const bool are_days = std::ranges::all_of(
      readings, [](Reading each) { return each.kind != Reading::Kind::moment || each.time % kDay == 0; });
  bool has_warned = false;
  for (const Entry& entry : column(kDueField).entries) {
    Order& order = orders[entry.order];
    const Reading reading = readings[entry.text];
    const bool is_day =
        reading.kind == Reading::Kind::day || (are_days && reading.kind == Reading::Kind::moment);
    Time time = since_start(kDueField, entry, reading, clock) + (is_day ? kDay : 0);
    if (reading.kind != Reading::Kind::seconds && order.release - time > from_seconds(kLongestDuration))
      continue;
    if (reading.kind == Reading::Kind::time_of_day && clock) time = clock->next(reading.time, order.release);
    if (time < order.release && reading.kind == Reading::Kind::seconds)
      columns_.csv().refuse(
          entry.line,
          "this order is due before its release; the due time is seconds from the start of the run");
    if (time < order.release && !std::exchange(has_warned, true))
      notes_.push_back(
          fmt::format("{}:{}: the order {} is due before its release; all such orders count as late",
                      columns_.csv().name(), entry.line, quote(order.name)));
    // Exports write a day such as 9999-12-31, or 1900-01-01, for "never".
    if (time - order.release <= from_seconds(kLongestDuration)) order.due = std::min(order.due, time);
  }
}

std::optional<WallClock> OrderTimes::apply(std::vector<Order>& orders,
                                           const std::optional<WallClock>& start) {
  settle_day_and_month();
  if (style_ == DateStyle::automatic) require_year_last();
  const std::vector<Reading> releases = read_column(kReleaseField);
  std::optional<WallClock> clock = start;
  are_releases_by_clock_ = !releases.empty() && releases[0].kind != Reading::Kind::seconds;
  if (are_releases_by_clock_) {
    const auto is_dated = [](Reading reading) { return reading.kind != Reading::Kind::time_of_day; };
    const auto odd = std::ranges::find(releases, !is_dated(releases[0]), is_dated);
    if (odd != releases.end())
      columns_.csv().refuse(line_of(kReleaseField, odd - releases.begin()),
                            fmt::format("the release has {} date here, unlike on line {}",
                                        is_dated(*odd) ? "a" : "no", line_of(kReleaseField, 0)));
    const Time first = std::ranges::min(releases, {}, &Reading::time).time;
    const WallClock at_first{first - (first % kSecond + kSecond) % kSecond, is_dated(releases[0])};
    // A start with no date is on the day of the first release.
    if (start && !start->has_date && at_first.has_date)
      clock = {at_first.start - at_first.time_of_day(0) + start->start, true};
    // In whole seconds, as the resolved config gives it.
    if (!start) clock = {at_first.start - at_first.time_of_day(0) % kSecond, at_first.has_date};
  }
  apply_releases(orders, releases, clock);
  apply_dues(orders, read_column(kDueField), clock);
  return clock;
}

}  // namespace kinofleet
