#include "kinofleet/scenarios/formats/order_times.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

bool mentions_hours(const std::string& format) {
  return std::ranges::any_of(words("%H %I %k %l %R %T"),
                             [&](std::string_view part) { return format.find(part) != std::string::npos; });
}

}  // namespace

OrderTimes::OrderTimes(const CsvReader& csv, const OrderColumns& columns, const OrderFormat& format,
                       std::vector<std::string>& notes)
    : csv_(csv), columns_(columns), format_(format), notes_(notes), clock_(format.start) {
  for (const OrderField field : {kReleaseField, kDueField}) {
    const std::vector<std::size_t>& all = columns[field];
    if (!all.empty()) of(field).columns.emplace_back(csv, all[0], field, format);
    // A format with hours is for the joined texts.
    if (all.size() == 2 && !mentions_hours(format.date_format))
      of(field).columns.emplace_back(csv, all[1], field, format);
  }
}

void OrderTimes::add_row(std::size_t order) {
  for (const OrderField field : {kReleaseField, kDueField}) {
    auto& [columns, entries] = of(field);
    if (columns.empty()) continue;
    const std::string joined = columns.size() < columns_[field].size() ? columns_.text(field) : "";
    const auto text = [&](std::size_t part) -> std::string_view {
      return joined.empty() ? csv_.text(columns_[field][part]) : joined;
    };
    if (text(0).empty()) continue;
    const std::size_t known = columns[0].size();
    if (known == 0 || columns[0].text(known - 1) != text(0) ||
        columns.back().text(known - 1) != text(columns.size() - 1)) {
      for (std::size_t part = 0; part < columns.size(); ++part) columns[part].add(text(part));
    } else if (entries.back().order == order) {
      continue;
    }
    entries.push_back(
        {static_cast<std::uint32_t>(order), static_cast<std::uint32_t>(columns[0].size() - 1), csv_.line()});
  }
}

std::vector<Reading> OrderTimes::read(Field& field) {
  if (field.columns.empty()) return {};
  std::vector<Reading> readings = field.columns[0].read(evidence_);
  const std::vector<Reading> hours =
      field.columns.size() > 1 ? field.columns[1].read_times_of_day() : std::vector<Reading>();
  for (std::size_t index = 0; index < hours.size(); ++index) {
    Reading& reading = readings[index];
    if (reading.kind == Reading::Kind::never || hours[index].kind == Reading::Kind::never) continue;
    if (!reading.has_date())
      field.columns[0].refuse(index, quote(field.columns[0].text(index)) +
                                         " is no date; of two columns for a time, the date comes first");
    reading = {midnight_of(reading.time) + hours[index].time -
                   (hours[index].has_date() ? midnight_of(hours[index].time) : 0),
               Reading::Kind::moment, hours[index].says_utc, hours[index].minutes_from_utc};
  }
  if (field.columns[0].is_named_utc()) {
    for (Reading& reading : readings) {
      if (reading.kind == Reading::Kind::moment && !reading.minutes_from_utc)
        reading = {reading.time, reading.kind, true, 0};
    }
  }
  std::erase_if(field.entries,
                [&](const Entry& entry) { return readings[entry.text].kind == Reading::Kind::never; });
  if (!format_.zone) require_one_clock(readings, field);
  return readings;
}

/// Without a time zone, times stand as they are written. That is right only if all are on the warehouse's
/// clock.
void OrderTimes::require_one_clock(const std::vector<Reading>& readings, const Field& field) {
  for (const auto& [order, index, line] : field.entries) {
    const std::optional<int> offset = readings[index].minutes_from_utc;
    if (!offset) continue;
    least_offset_ = std::min(least_offset_, *offset);
    most_offset_ = std::max(most_offset_, *offset);
    says_utc_ = says_utc_ || readings[index].says_utc;
    if (most_offset_ - least_offset_ > (says_utc_ ? 0 : 60))
      field.columns[0].refuse(
          index,
          quote(field.columns.back().text(index)) +
              R"( is in another time zone than earlier times; set time_zone to the warehouse's, such as "America/New_York")");
  }
}

void OrderTimes::set_clock(const std::vector<Reading>& releases) {
  const std::vector<Entry>& entries = of(kReleaseField).entries;
  if (entries.empty()) return;
  const Reading first = releases[entries[0].text];
  evidence_.releases = first.kind;
  if (!are_releases_by_clock()) return;
  Time earliest = kForever;
  for (const Entry& entry : entries) {
    const Reading& release = releases[entry.text];
    if (release.has_date() != first.has_date())
      csv_.refuse(entry.line, fmt::format("the release has {} date here, unlike on line {}",
                                          release.has_date() ? "a" : "no", entries[0].line));
    const bool is_converted = format_.zone && release.minutes_from_utc && release.has_date();
    earliest = std::min(
        earliest, is_converted ? format_.zone->to_local(release.time - *release.minutes_from_utc * kMinute)
                               : release.time);
  }
  if (clock_ && (clock_->has_date || !first.has_date())) return;
  // A start with no date is on the day of the first release. The resolved config gives it in whole seconds.
  const Time start = clock_ ? midnight_of(earliest) + clock_->start : earliest - earliest % kSecond;
  clock_ =
      format_.zone && first.has_date() ? format_.zone->clock_from(start) : WallClock{start, first.has_date()};
}

/// A time of day lies on the start's day, or on the next if it would be over half a day before the start.
Time OrderTimes::since_start(OrderField field, const Entry& entry, Reading reading) const {
  if (reading.kind == Reading::Kind::seconds) return reading.time;
  if (!clock_ || (reading.has_date() && !clock_->has_date))
    csv_.refuse(entry.line, fmt::format(R"(the {} time {} is by the clock, so the config needs a "start"{})",
                                        kOrderFields[field], quote(of(field).columns[0].text(entry.text)),
                                        reading.has_date() ? " with a date" : ""));
  if (format_.zone && reading.minutes_from_utc) {
    if (!reading.has_date())
      csv_.refuse(entry.line, "a time with an offset from UTC needs a date, to be put into time_zone");
    return reading.time - *reading.minutes_from_utc * kMinute - format_.zone->to_utc(clock_->start);
  }
  if (reading.has_date()) return clock_->time_of(reading.time);
  const Time shown = midnight_of(clock_->start) + reading.time;
  return clock_->time_of(shown - clock_->start < -kDay / 2 ? shown + kDay : shown);
}

void OrderTimes::apply_releases(std::vector<Order>& orders, const std::vector<Reading>& readings) {
  std::vector<int> first_lines(orders.size());
  std::vector<Time> spreads(orders.size());
  std::string first_with_two;
  for (const Entry& entry : of(kReleaseField).entries) {
    Order& order = orders[entry.order];
    const Time time = since_start(kReleaseField, entry, readings[entry.text]);
    if (first_lines[entry.order] == 0)
      std::tie(first_lines[entry.order], order.release) = std::tie(entry.line, time);
    if (time == order.release) continue;
    if (first_with_two.empty())
      first_with_two = fmt::format("{}:{}: the order {} has another release time than on line {}",
                                   csv_.name(), entry.line, quote(order.name), first_lines[entry.order]);
    spreads[entry.order] = std::max(spreads[entry.order], std::abs(time - order.release));
    order.release = std::max(order.release, time);
  }
  for (std::size_t index = 0; index < orders.size() && are_releases_by_clock(); ++index) {
    if (first_lines[index] == 0) orders[index].release = kForever;
  }
  // A line may be added to an order on the next day, but not to many.
  const auto over_days = std::ranges::count_if(spreads, [](Time spread) { return spread > kDay / 2; });
  if (20 * over_days > std::ssize(orders) && are_releases_by_clock() && !format_.columns[kOrderField])
    throw InputError(
        fmt::format("{0}, and {1} orders have rows on several days; if their numbers begin anew, set "
                    "orders.columns.order to "
                    "[{2}, {3}], and else to {2}",
                    first_with_two, over_days, quote(csv_.names_as_written()[columns_[kOrderField][0]]),
                    quote(csv_.names_as_written()[columns_[kReleaseField][0]])));
  if (const auto count = std::ssize(orders) - std::ranges::count(spreads, 0); count > 0)
    notes_.push_back(
        fmt::format("{}{}; the latest is taken", first_with_two,
                    count > 1 ? fmt::format(", and {} more orders have several", count - 1) : ""));
}

/// Of several, the earliest counts. A day means its end, and a time of day its first coming from the release
/// on.
void OrderTimes::apply_dues(std::vector<Order>& orders, const std::vector<Reading>& readings) {
  std::vector<Entry>& entries = of(kDueField).entries;
  // A date that lies years from the release means "never" too.
  std::erase_if(entries, [&](const Entry& entry) {
    const Time allowed = since_start(kDueField, entry, readings[entry.text]) - orders[entry.order].release;
    return std::abs(allowed) > from_seconds(kLongestDuration);
  });
  // Databases give a day as its midnight.
  const bool are_days =
      std::ranges::all_of(entries, [&](const Entry& entry) { return readings[entry.text].time % kDay == 0; });
  bool has_warned = false;
  for (const Entry& entry : entries) {
    Order& order = orders[entry.order];
    Reading reading = readings[entry.text];
    if (reading.kind == Reading::Kind::day || (are_days && reading.has_date()))
      reading = {reading.time + kDay, Reading::Kind::day};
    const Time time = reading.kind == Reading::Kind::time_of_day && clock_
                          ? clock_->next(reading.time, order.release)
                          : since_start(kDueField, entry, reading);
    if (time < order.release && reading.kind == Reading::Kind::seconds)
      csv_.refuse(entry.line,
                  "this order is due before its release; the due time is seconds from the start of the run");
    if (time < order.release && !std::exchange(has_warned, true))
      notes_.push_back(
          fmt::format("{}:{}: the order {} is due before its release; all such orders count as late",
                      csv_.name(), entry.line, quote(order.name)));
    order.due = std::min(order.due, time);
  }
}

void OrderTimes::apply(std::vector<Order>& orders) {
  for (Field& field : fields_) {
    std::erase_if(field.entries, [&](const Entry& entry) { return orders[entry.order].lines.empty(); });
    if (!field.columns.empty()) field.columns[0].survey(evidence_);
  }
  if (!format_.date_format.empty() && !evidence_.fits_format) {
    for (const Field& field : fields_) {
      if (!field.entries.empty())
        field.columns[0].refuse(0, fmt::format("{} does not fit orders.dates, which is {}",
                                               quote(field.columns[0].text(0)), quote(format_.date_format)));
    }
  }
  std::vector<Reading> readings = read(of(kReleaseField));
  set_clock(readings);
  apply_releases(orders, readings);
  readings = read(of(kDueField));
  apply_dues(orders, readings);
  if (least_offset_ == 0 && most_offset_ == 0 && format_.has_hours)
    throw InputError(
        csv_.name() +
        R"(: its times are in UTC, but shifts and cut-offs go by the warehouse's clock; set time_zone, such as "America/New_York" or "UTC")");
}

}  // namespace kinofleet
