#include "kinofleet/scenarios/formats/order_columns.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/names.hpp"

namespace kinofleet {
namespace {

/// By field, the surest first. They are compared without case, spaces or marks. A "*" stands for each of
/// `kNumberWords`.
constexpr std::array kUsualNames = {
    "order order* salesorder salesorder* customerorder customerorder* invoice* invoice ordername shipment* "
    "delivery* "
    "picklist* transaction* transaction basket* receipt* bill* document* auftrag auftrags* bestell* delivery "
    "shipment",
    "sku sku* lineitemsku itemsku productsku sellersku stock* item* product* productcard* article* material* "
    "part* "
    "material article product artikel artikel* item ean upc gtin barcode asin itemname productname "
    "lineitemname",
    "quantity qty orderquantity orderqty quantityordered qtyordered orderedquantity orderedqty "
    "lineitemquantity "
    "orderitemquantity itemquantity itemqty productquantity quantitypurchased pickquantity pickqty qtypicked "
    "pickedqty pcs pieces units eaches menge anzahl",
    "release releasetime releases releasedate released releasedat orderdatetime ordertimestamp orderdate "
    "orderedat "
    "invoicedate createdat created createddate creationdate createdon datecreated purchasedate "
    "orderpurchasetimestamp transactiondate datetime timestamp date auftragsdatum bestelldatum datum "
    "ordertime time",
    "due duetime dues duedate duedatetime dueat dueby deadline cutoff cutofftime shipby shipbydate "
    "requireddate "
    "requiredshipdate promiseddate shippinglimitdate"};
constexpr std::array kNumberWords = {"id",   "no",  "number",    "nr",  "num",   "nbr",
                                     "code", "ref", "reference", "key", "nummer"};

std::string letters_of(std::string name) {
  std::erase_if(name, [](unsigned char byte) { return byte < 0x80 && std::isalnum(byte) == 0; });
  return name;
}

std::vector<std::string> letters_of_each(std::vector<std::string> names) {
  for (std::string& name : names) name = letters_of(name);
  return names;
}

/// Too unsure to take the column, but lateness would be judged by other times in silence.
bool sounds_like_due_time(const std::string& name) {
  return std::ranges::any_of(words("due cutoff deadline shipby required promised"),
                             [letters = letters_of(name)](std::string_view word) {
                               return letters.find(word) != std::string::npos;
                             });
}

std::vector<std::string> usual_names(OrderField field) {
  std::vector<std::string> names;
  for (const std::string_view name : words(kUsualNames[field])) {
    if (!name.ends_with('*')) names.emplace_back(name);
    for (const char* word : kNumberWords) {
      if (name.ends_with('*')) names.push_back(std::string(name.substr(0, name.size() - 1)) + word);
    }
  }
  return names;
}

bool has_our_own(const std::vector<std::string>& header) {
  return std::all_of(kOrderFields.begin(), kOrderFields.begin() + kReleaseField,
                     [&](const char* name) { return std::ranges::count(header, name) > 0; });
}

/// Rows that have an order and an SKU beat all others. Without one, the likeliest is named in the refusal.
int score_as_header(const std::vector<std::string>& header, const ColumnNames& named) {
  const std::vector<std::string> letters = letters_of_each(header);
  int score = header.size() > 1 ? 1 : 0;
  for (const OrderField field : {kOrderField, kSkuField, kQuantityField}) {
    const std::vector<std::string> usual =
        named[field].empty() ? usual_names(field) : std::vector{letters_of(lower_case(named[field][0]))};
    if (std::ranges::find_first_of(letters, usual) != letters.end()) score += field == kQuantityField ? 2 : 4;
  }
  return score + (has_our_own(header) ? 1 : 0);
}

}  // namespace

OrderColumns::OrderColumns(std::string_view text, const std::string& name, const ColumnNames& named,
                           std::vector<std::string>& notes)
    : csv_(text, name, CsvReader::Score([&](const auto& header) { return score_as_header(header, named); })) {
  if (csv_.names().empty()) csv_.refuse("there is no header with the columns order, sku, quantity");
  const auto is_unnamed = [](const std::vector<std::string>& names) { return names.empty(); };
  are_our_own_ = has_our_own(csv_.names()) && std::ranges::all_of(named, is_unnamed);
  constexpr std::array kAll = {kOrderField, kSkuField, kQuantityField, kReleaseField, kDueField};
  for (const OrderField field : kAll) columns_[field] = find_named(field, named[field]);
  for (const OrderField field : kAll) {
    if (columns_[field].empty() && (!are_our_own_ || field < kReleaseField))
      columns_[field] = find_usual(field);
    if (are_our_own_ && field >= kReleaseField) {
      if (const auto column = csv_.time_column(kOrderFields[field])) columns_[field] = {*column};
    }
  }
  for (const OrderField field : {kOrderField, kSkuField}) {
    if (columns_[field].empty())
      csv_.refuse(fmt::format(
          "there is no header with the columns order, sku, quantity, or other usual names for them; "
          "set orders.columns.{} to one of {}",
          kOrderFields[field], list_unused()));
  }
  are_our_own_ ? note_our_own(notes) : note_choices(named, notes);
}

std::vector<std::size_t> OrderColumns::find_named(OrderField field,
                                                  const std::vector<std::string>& names) const {
  std::vector<std::size_t> columns;
  for (const std::string& name : names) {
    const auto found = std::ranges::find(csv_.names(), folded(std::string(trim(name))), folded);
    if (found == csv_.names().end())
      csv_.refuse(fmt::format("there is no column {}, which orders.columns.{} names; there are {}",
                              quote(name), kOrderFields[field], list_unused()));
    columns.push_back(csv_.column(*found).value());
  }
  return columns;
}

/// A column of dates is joined with the column of times that goes with it.
std::vector<std::size_t> OrderColumns::find_usual(OrderField field) const {
  const std::vector<std::string> letters = letters_of_each(csv_.names());
  const auto find = [&](const std::string& name) -> std::optional<std::size_t> {
    const std::size_t column = std::ranges::find(letters, name) - letters.begin();
    if (column == letters.size() || is_used(column)) return std::nullopt;
    return csv_.column(csv_.names()[column]);
  };
  if (field < kReleaseField && csv_.column(kOrderFields[field]) && find(kOrderFields[field]))
    return {*csv_.column(kOrderFields[field])};
  for (const std::string& name : usual_names(field)) {
    const auto column = find(name);
    if (!column) continue;
    const bool may_have_pair = field >= kReleaseField && (name.ends_with("date") || name.ends_with("time"));
    const std::string stem = name.substr(0, may_have_pair ? name.size() - 4 : 0);
    if (may_have_pair && find(stem + "date") && find(stem + "time"))
      return {*find(stem + "date"), *find(stem + "time")};
    if (field == kReleaseField && !name.ends_with("time")) {
      for (const char* time : {"time", "createdtime", "entrytime", "uhrzeit"}) {
        if (find(time)) return {*column, *find(time)};
      }
    }
    return {*column};
  }
  return {};
}

bool OrderColumns::is_used(std::size_t column) const {
  return std::ranges::any_of(columns_,
                             [&](const auto& columns) { return std::ranges::count(columns, column) > 0; });
}

std::string OrderColumns::list(const std::vector<std::size_t>& columns, const char* between) const {
  constexpr std::size_t kMostListed = 60;
  std::vector<std::string> names;
  for (const std::size_t column : columns) {
    if (names.size() <= kMostListed)
      names.push_back(names.size() < kMostListed ? quote(csv_.names_as_written()[column]) : "...");
  }
  return names.empty() ? "none" : fmt::format("{}", fmt::join(names, between));
}

std::string OrderColumns::list_unused() const {
  std::vector<std::size_t> unused;
  for (std::size_t column = 0; column < csv_.names().size(); ++column) {
    if (!is_used(column) && !csv_.names()[column].empty()) unused.push_back(column);
  }
  return list(unused, ", ");
}

std::string OrderColumns::note_passed_over(OrderField field, const std::vector<std::size_t>& likely) const {
  return fmt::format(
      "{}: {}, as {} is not used; to use it, set orders.columns.{} to [{}]", csv_.place(),
      field == kReleaseField ? "all orders are released at 0" : "no order has a due time of its own",
      list(likely, " with "), kOrderFields[field], list(likely, ", "));
}

void OrderColumns::note_our_own(std::vector<std::string>& notes) const {
  std::vector<std::string> known(kOrderFields.begin(), kOrderFields.begin() + kReleaseField);
  for (const OrderField field : {kReleaseField, kDueField}) {
    const std::vector<std::size_t> likely =
        columns_[field].empty() ? find_usual(field) : std::vector<std::size_t>();
    if (likely.empty()) continue;
    for (const std::size_t column : likely) known.push_back(csv_.names()[column]);
    notes.push_back(note_passed_over(field, likely));
  }
  csv_.note_unused(known, {"release", "due"}, notes);
}

void OrderColumns::note_choices(const ColumnNames& named, std::vector<std::string>& notes) const {
  if (csv_.has_title()) notes.push_back(csv_.place() + ": the text above this header is not used");
  std::vector<std::string> taken;
  for (std::size_t field = 0; field < columns_.size(); ++field) {
    if (named[field].empty() && !columns_[field].empty() &&
        csv_.names()[columns_[field][0]] != kOrderFields[field])
      taken.push_back(fmt::format("{} as the {}", list(columns_[field], " with "), kOrderFields[field]));
  }
  if (!taken.empty())
    notes.push_back(
        fmt::format("{}: took {}; orders.columns can name others", csv_.place(), fmt::join(taken, ", ")));
  if (columns_[kQuantityField].empty())
    notes.push_back(
        fmt::format("{}: there is no quantity column, so each row is one unit; orders.columns.quantity can "
                    "name one of the unused columns: {}",
                    csv_.place(), list_unused()));
  if (columns_[kReleaseField].empty() && list_unused() != "none")
    notes.push_back(
        fmt::format("{}: there is no release column, so all orders are released at 0; orders.columns.release "
                    "can name one of the unused columns: {}",
                    csv_.place(), list_unused()));
  for (std::size_t column = 0; columns_[kDueField].empty() && column < csv_.names().size(); ++column) {
    if (!is_used(column) && sounds_like_due_time(csv_.names()[column]))
      notes.push_back(note_passed_over(kDueField, {column}));
  }
}

ColumnNames OrderColumns::names() const {
  ColumnNames names;
  for (std::size_t field = 0; field < columns_.size(); ++field) {
    for (const std::size_t column : columns_[field]) names[field].push_back(csv_.names_as_written()[column]);
  }
  return names;
}

std::string OrderColumns::text(OrderField field) const {
  std::string joined;
  for (const std::size_t column : columns_[field]) {
    if (!joined.empty() && !csv_.text(column).empty()) joined += ' ';
    joined += csv_.text(column);
  }
  return joined;
}

}  // namespace kinofleet
