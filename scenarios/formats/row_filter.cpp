#include "kinofleet/scenarios/formats/row_filter.hpp"

#include <algorithm>
#include <bit>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/names.hpp"
#include "kinofleet/scenarios/formats/order_columns.hpp"
#include "kinofleet/scenarios/formats/time_column.hpp"

namespace kinofleet {
namespace {

bool is_one_of(std::string_view text, const std::vector<std::string_view>& choices) {
  return !text.empty() && std::ranges::count(choices, letters_of(text)) > 0;
}

bool says_yes(std::string_view text) {
  static const auto choices = words("true yes y 1 x t wahr ja");
  return is_one_of(text, choices);
}

bool says_no(std::string_view text) {
  static const auto choices = words("false no n 0 f falsch nein");
  return is_one_of(text, choices);
}

/// A cancellation that is only asked for is none.
bool says_cancelled(std::string_view status) {
  static const auto choices = words(
      "cancelled canceled cancel wccancelled void voided storniert annulé annulée failed wcfailed draft "
      "wccheckoutdraft");
  return is_one_of(status, choices) || lower_case(status).starts_with("cancelled ") ||
         lower_case(status).starts_with("canceled ");
}

bool says_no_order(std::string_view type) {
  static const auto choices = words("return returnorder refund creditmemo creditnote quote gutschrift");
  return is_one_of(type, choices);
}

/// Such a product's parts, if it has any, have rows of their own.
bool says_no_goods(std::string_view type) {
  static const auto choices = words("configurable virtual downloadable");
  return is_one_of(type, choices);
}

/// A flag, or the date on which it was done.
bool is_marked(std::string_view text) {
  return says_yes(text) || says_cancelled(text) ||
         (text.find_first_of("123456789") != std::string_view::npos && text.size() >= 5 && !says_never(text));
}

}  // namespace

RowFilter::RowFilter(const CsvReader& csv, const std::vector<RowCondition>& where,
                     const std::vector<std::size_t>& sku_columns)
    : csv_(csv) {
  for (const RowCondition& condition : where) {
    std::vector<std::string> texts;
    texts.reserve(condition.texts.size());
    for (const std::string& text : condition.texts) texts.push_back(folded(std::string(trim(text))));
    tests_.push_back({column_named(csv, condition.column, "orders.where"), "where",
                      [texts, excludes = condition.excludes](std::string_view text) {
                        return (std::ranges::count(texts, folded(std::string(text))) > 0) == excludes;
                      }});
    tests_.back().is_of_line = std::ranges::count(sku_columns, tests_.back().column) > 0;
  }
  for (std::size_t column = 0; column < csv.names().size(); ++column) {
    const std::string& name = csv.names()[column];
    if (std::ranges::count(tests_, column, &Test::column) > 0) continue;
    // A payment or a label may be void, and the order go on.
    if (mentions(name, "status state rejection") && !mentions(name, "pay label return refund"))
      tests_.push_back({column, "cancelled", says_cancelled});
    else if (mentions(name, "cancelled canceled cancellationdate storniert") &&
             !mentions(name, "qty quantit amount total"))
      tests_.push_back({column, "cancelled", is_marked});
    else if (mentions(name, "requiresshipping shippingrequired needsshipping"))
      tests_.push_back({column, "no_shipping", says_no});
    else if (mentions(name, "isvirtual isdigital"))
      tests_.push_back({column, "no_shipping", says_yes});
    else if (letters_of(name) == "producttype")
      tests_.push_back({column, "no_shipping", says_no_goods});
    else if (letters_of(name) == "type" || mentions(name, "documenttype transactiontype ordertype belegart"))
      tests_.push_back({column, "no_line", says_no_order});
  }
  if (tests_.size() > kMostTests)
    csv.refuse(fmt::format("over {} columns choose rows, which is the limit", kMostTests));
}

RowFilter::Failures RowFilter::failures(std::optional<Failures> first) const {
  Failures failed = 0;
  for (Failures bit = 1; const Test& test : tests_) {
    const std::string_view text = csv_.text(test.column);
    if (text.empty() && first && !test.is_of_line ? (*first & bit) != 0 : test.fails(text)) failed |= bit;
    bit <<= 1;
  }
  return failed;
}

const char* RowFilter::reason(Failures failures) const { return tests_[std::countr_zero(failures)].reason; }

}  // namespace kinofleet
