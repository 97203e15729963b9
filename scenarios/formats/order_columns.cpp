#include "kinofleet/scenarios/formats/order_columns.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/names.hpp"
#include "kinofleet/scenarios/files/numbers.hpp"
#include "kinofleet/scenarios/formats/column_names.hpp"

namespace kinofleet {
namespace {

constexpr std::array kAllFields = {kOrderField, kSkuField, kQuantityField, kReleaseField, kDueField};
constexpr std::string_view kTimeWords = "time zeit erzet hour heure";

/// Past these, a text is an address or a remark. A product's name may be longer than an order's.
constexpr std::array<std::size_t, 2> kMostWordsInAName = {2, 10};

std::string listed(const std::vector<std::string>& names) {
  constexpr std::size_t kMostListed = 100;
  std::vector<std::string> shown;
  for (const std::string& name : names) {
    if (shown.size() <= kMostListed && !name.empty())
      shown.push_back(shown.size() < kMostListed ? quote(name) : "...");
  }
  return shown.empty() ? "none" : fmt::format("{}", fmt::join(shown, ", "));
}

bool could_be_units(const std::string& value) {
  constexpr double kMostLikely = 10'000;
  const double number = read_number(value, ',').value_or(read_number(value, '.').value_or(0));
  return number >= 1 && number < kMostLikely && number == std::floor(number);
}

/// "Order Date" and "Order Time" have the same.
std::string stem_of(const std::string& name) {
  std::string letters = letters_of(name);
  for (const std::string_view part : words("datum date dat uhrzeit zeit time zet")) {
    if (const std::size_t at = letters.find(part); at != std::string::npos)
      return letters.erase(at, part.size());
  }
  return letters.ends_with("on") ? letters.substr(0, letters.size() - 2) : letters;
}

bool names_time_of_day(const std::string& name) {
  return mentions(name, kTimeWords) && !mentions(name, "date stamp");
}

bool names_plain_time(const std::string& name) {
  return std::ranges::count(words("time createdtime entrytime uhrzeit heure"), letters_of(name)) > 0;
}

bool has_hours(const std::optional<Stamp>& stamp, bool with_dates) {
  return stamp && (with_dates || !stamp->has_date());
}

}  // namespace

CsvReader::Score score_as_order_header(const OrderFormat& format) {
  return [&format](const std::vector<std::string>& header) {
    int score = header.size() > 1 ? 1 : 0;
    for (const OrderField field : {kOrderField, kSkuField, kQuantityField}) {
      const auto& named = format.columns[field];
      const bool is_there = std::ranges::any_of(header, [&](const std::string& name) {
        return named && !named->empty() ? letters_of(name) == letters_of(named->front())
                                        : rank_of_name(name, field).has_value();
      });
      if (is_there) score += field == kQuantityField ? 2 : 4;
    }
    // A row of data may say "Order" and "Item" too, but it has numbers.
    return std::ranges::any_of(header, is_number) && score < kOrderHeaderScore + 2 ? 0 : score;
  };
}

std::size_t column_named(const CsvReader& csv, const std::string& name, const std::string& key) {
  auto found = std::ranges::find(csv.names(), folded(std::string(trim(name))), folded);
  if (found == csv.names().end()) found = std::ranges::find(csv.names(), letters_of(name), letters_of);
  if (found == csv.names().end())
    csv.refuse(fmt::format("there is no column {}, which {} names; there are {}", quote(name), key,
                           listed(csv.names_as_written())));
  return csv.column(*found).value();
}

OrderColumns::OrderColumns(CsvReader& csv, const OrderFormat& format)
    : csv_(csv), format_(format), header_line_(csv.line()), samples_(sample_columns(csv)) {
  if (std::ranges::all_of(samples_, [](const ColumnSample& sample) { return sample.values.empty(); }))
    csv.refuse("there are no orders in this file");
  for (const OrderField field : kAllFields) {
    for (const std::string& name : format.columns[field].value_or(std::vector<std::string>()))
      columns_[field].push_back(
          column_named(csv, name, fmt::format("orders.columns.{}", kOrderFields[field])));
  }
  for (const OrderField field : kAllFields) {
    if (!format.columns[field]) choose(field);
    if (columns_[field].empty() && field <= kSkuField)
      csv.refuse(
          fmt::format("no column has both a usual name for the {0} and values that fit; set "
                      "orders.columns.{0} to one of {1}",
                      kOrderFields[field], list(unused())));
  }
  for (const OrderField field : {kDueField, kReleaseField}) {
    if (!format.columns[field] && !columns_[field].empty()) add_time_of_day(field);
  }
  for (const std::size_t column : unused()) {
    const auto is_half_of_day = [](const std::string& value) {
      return letters_of(value) == "am" || letters_of(value) == "pm";
    };
    if (!is_certain(kReleaseField) && samples_[column].is_mostly(is_half_of_day))
      csv.refuse(fmt::format(
          "{0} may be part of the release; set orders.columns.release to [{1}, {0}], or else to [{1}]",
          list({column}), list(columns_[kReleaseField])));
  }
  for (const OrderField field : {kQuantityField, kReleaseField}) {
    if (!format.columns[field] && columns_[field].empty()) require_none_passed_over(field);
  }
  if (format.has_due_rule && !format.columns[kDueField] && !columns_[kDueField].empty() &&
      rank_of_name(csv.names()[columns_[kDueField][0]], kDueField).value_or(NameRank()).is_vague)
    refuse_two_due_times();
  for (const OrderField field : {kQuantityField, kReleaseField, kDueField}) {
    for (const std::size_t column : columns_[field]) csv.settle_decimal(column, samples_[column].values);
  }
}

bool OrderColumns::holds_times(const std::string& value) {
  return stamps_.read(value) || (!format_.date_format.empty() && read_by_format(value, format_.date_format));
}

/// A sure name is believed unless the values show that it is wrong. With a vague one they must show that it
/// is right.
bool OrderColumns::fits(std::size_t column, OrderField field, bool is_vague) {
  const ColumnSample& sample = samples_[column];
  if (field == kSkuField && mentions(csv_.names()[column], "item") &&
      sample.counts_lines_of(samples_[columns_[kOrderField][0]]))
    return false;
  return sample.is_mostly([&](const std::string& value) {
    const bool has_digit = value.find_first_of("0123456789") != std::string::npos;
    if (field == kQuantityField) return is_vague ? is_number(value) : has_digit;
    if (field >= kReleaseField) return is_vague ? holds_times(value) || is_number(value) : has_digit;
    if (is_vague) return has_digit && words(value).size() == 1 && (is_digits(value) || !holds_times(value));
    return words(value).size() <= kMostWordsInAName.at(field);
  });
}

void OrderColumns::choose(OrderField field) {
  std::vector<std::size_t> best;
  std::pair<int, std::ptrdiff_t> best_rank{INT_MAX, 0};
  for (std::size_t column = 0; column < samples_.size(); ++column) {
    const auto name = rank_of_name(csv_.names()[column], field);
    // A date may be part of an order's name.
    const bool is_taken =
        std::any_of(columns_.begin() + (field < kReleaseField ? 0 : kQuantityField), columns_.end(),
                    [&](const auto& each) { return std::ranges::count(each, column) > 0; });
    if (!name || is_taken) continue;
    const ColumnSample& sample = samples_[column];
    const bool is_own_word = csv_.names()[column] == kOrderFields[field];
    if (sample.values.empty() ? !is_own_word || field >= kReleaseField
                              : !is_own_word && !fits(column, field, name->is_vague))
      continue;
    // Small numbers under such as "days past promise" are no times.
    if (field == kDueField && name->is_vague && sample.is_mostly(could_be_units) &&
        !mentions(csv_.names()[column], "cutoff"))
      continue;
    // Of two names for a thing, one that many rows lack is the wrong one.
    const std::pair rank{name->rank, field <= kSkuField ? -std::ssize(sample.values) : 0};
    if (rank < best_rank) std::tie(best_rank, best) = std::pair(rank, std::vector<std::size_t>());
    if (rank == best_rank) best.push_back(column);
  }
  if (best.empty()) return;
  // The time of day that goes with a date is no rival to it.
  const auto is_rival = [&](std::size_t column) {
    return !samples_[column].agrees_with(samples_[best[0]], field <= kSkuField) &&
           (field < kReleaseField || stem_of(csv_.names()[column]) != stem_of(csv_.names()[best[0]]) ||
            csv_.names()[column] == csv_.names()[best[0]]);
  };
  if (std::ranges::any_of(best, is_rival))
    csv_.refuse(fmt::format(
        "any of {1} could be the {0}, and they differ; set orders.columns.{0} to one of them{2}",
        kOrderFields[field], list(best), field < kReleaseField ? "" : ", or to a list of a date and a time"));
  columns_[field] = {best[0]};
}

/// A date and its time of day may stand in two columns, of which either has been chosen.
void OrderColumns::add_time_of_day(OrderField field) {
  const auto is_day = [&](const std::string& value) {
    const auto stamp = stamps_.read(value);
    return stamp ? stamp->has_date() && stamp->time_of_day.value_or(0) == 0
                 : is_digits(value) && (value.size() == 5 || !format_.date_format.empty());
  };
  const auto is_named_as_time = [&](std::size_t column) { return names_time_of_day(csv_.names()[column]); };
  const auto holds_hours = [&](std::size_t column, bool with_dates) {
    return samples_[column].is_mostly([&](const std::string& value) {
      const auto stamp = stamps_.read(value);
      return has_hours(stamp, with_dates) && !is_day(value);
    });
  };
  const std::size_t chosen = columns_[field][0];
  const bool is_time = is_named_as_time(chosen) || holds_hours(chosen, false);
  std::vector<std::size_t> partners;
  std::vector<std::size_t> doubtful;
  for (const std::size_t column : unused()) {
    const std::string& other = csv_.names()[column];
    const auto [day, time] = is_time ? std::pair(column, chosen) : std::pair(chosen, column);
    if (!samples_[day].is_mostly(is_day) || !fits(time, field, true)) continue;
    if (is_named_as_time(time) && stem_of(other) == stem_of(csv_.names()[chosen])) {
      columns_[field] = {day, time};
      return;
    }
    if (field != kReleaseField || rank_of_name(other, kDueField)) continue;
    if (!is_time && names_plain_time(other)) partners.push_back(column);
    if (is_time ? holds_hours(chosen, false) && stamps_.read(samples_[column].values[0])
                : holds_hours(column, is_named_as_time(column) || rank_of_name(other, field)))
      doubtful.push_back(column);
  }
  if (partners.size() == 1) return columns_[field].push_back(partners[0]);
  if (!doubtful.empty() && !is_certain(field))
    csv_.refuse(
        fmt::format("{} has no {}, but {} may have it; set orders.columns.release to one column, or to a "
                    "date and a time such as [{}]",
                    list({chosen}), is_time ? "date" : "time of day", list(doubtful),
                    is_time ? list({doubtful[0], chosen}) : list({chosen, doubtful[0]})));
}

void OrderColumns::require_none_passed_over(OrderField field) {
  std::vector<std::size_t> possible = unused();
  std::erase_if(possible, [&](std::size_t column) {
    const std::string& name = csv_.names()[column];
    const ColumnSample& sample = samples_[column];
    if (sample.values.empty() || rules_out(name, field)) return true;
    if (field == kReleaseField)
      return !sample.is_mostly([&](const std::string& value) {
        return holds_times(value) || (is_number(value) && mentions(name, "dat time zeit"));
      });
    return !sample.is_mostly(could_be_units) || rank_of_name(name, kOrderField) ||
           rank_of_name(name, kSkuField) || letters_of(name).ends_with("id");
  });
  if (!possible.empty())
    csv_.refuse(fmt::format(
        "no column has a usual name for the {0}, but it could be {1}; set orders.columns.{0} to "
        "its name, or to null if {2}",
        kOrderFields[field], list(possible),
        field == kQuantityField ? "each row is one unit"
                                : "all orders are there at the start; a list joins a date and a time"));
}

void OrderColumns::refuse_two_due_times() const {
  csv_.refuse(
      header_line_,
      fmt::format("the times under {0} would take the place of orders.due; set orders.columns.due to [{0}] "
                  "to go by them, or to null to go by orders.due",
                  list(columns_[kDueField])));
}

bool OrderColumns::is_certain(OrderField field) const {
  return format_.columns[field] || columns_[field].empty() ||
         csv_.names()[columns_[field][0]] == kOrderFields[field];
}

std::vector<std::size_t> OrderColumns::unused() const {
  std::vector<std::size_t> left;
  for (std::size_t column = 0; column < csv_.names().size(); ++column) {
    const auto has_it = [&](const auto& columns) { return std::ranges::count(columns, column) > 0; };
    if (std::ranges::none_of(columns_, has_it) && !csv_.names()[column].empty()) left.push_back(column);
  }
  return left;
}

std::vector<std::string> OrderColumns::names(const std::vector<std::size_t>& columns) const {
  std::vector<std::string> written(columns.size());
  std::ranges::transform(columns, written.begin(),
                         [&](std::size_t column) { return csv_.names_as_written()[column]; });
  return written;
}

std::string OrderColumns::list(const std::vector<std::size_t>& columns) const {
  return listed(names(columns));
}

std::string OrderColumns::text(OrderField field) const {
  std::string joined;
  for (const std::size_t column : columns_[field]) {
    if (is_rounded(csv_.text(column)))
      csv_.refuse(rounded_number(csv_.text(column), csv_.names_as_written()[column]));
    if (!joined.empty() && !csv_.text(column).empty()) joined += ' ';
    joined += csv_.text(column);
  }
  return joined;
}

}  // namespace kinofleet
