#include "kinofleet/scenarios/formats/orders_csv.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/scenarios/formats/order_times.hpp"
#include "kinofleet/scenarios/formats/row_filter.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/record/trace_limits.hpp"

namespace kinofleet {
namespace {

/// With `alone`, it says nothing else, as "Grand total:" does and "Colgate Total" does not.
bool calls_itself_total(std::string_view text, bool alone) {
  constexpr std::array kWords = {"total", "totals", "subtotal",       "sum",
                                 "summe", "gesamt", "gesamtergebnis", "ergebnis"};
  std::string lower = lower_case(text);
  std::erase(lower, ':');
  std::vector<std::string_view> parts = words(lower);
  std::erase(parts, "grand");
  return (!alone || parts.size() == 1) && std::ranges::find_first_of(parts, kWords) != parts.end();
}

CsvReader open_export(const TableFile& table, const OrderFormat& format) {
  Dialect dialect = format.dialect;
  dialect.is_sheet = table.is_sheet;
  dialect.is_export = true;
  CsvReader csv(table.text, table.name, score_as_order_header(format), dialect);
  if (csv.names().empty()) csv.refuse("there is no header with the columns order, sku, quantity");
  return csv;
}

class OrderRows {
 public:
  OrderRows(const TableFile& table, const OrderFormat& format, SkuList& skus, std::vector<std::string>& notes)
      : format_(format),
        skus_(skus),
        notes_(notes),
        csv_(open_export(table, format)),
        columns_(csv_, format),
        filter_(csv_, format.where, columns_[kSkuField]),
        times_(csv_, columns_, format, notes),
        like_skus_(table.name, "SKUs"),
        like_orders_(table.name, "orders") {}

  OrderFile read() && {
    while (csv_.next_row()) read_row();
    for (const int line : csv_.footer()) leave_out("no_line", line);
    counts_.rows += std::ssize(csv_.footer());
    like_skus_.warn(notes_);
    like_orders_.warn(notes_);
    times_.apply(file_.orders);
    settle_lines();
    require_orders();
    file_.clock = times_.clock();
    file_.source.is_by_clock = times_.are_releases_by_clock();
    for (std::size_t field = 0; field < kOrderFields.size(); ++field) {
      const std::vector<std::size_t>& taken = columns_[static_cast<OrderField>(field)];
      if (!taken.empty()) file_.source.columns.emplace_back(kOrderFields[field], columns_.names(taken));
    }
    file_.unused_columns = columns_.names(columns_.unused());
    std::ranges::sort(file_.orders, {},
                      [](const Order& order) { return std::pair(order.release, order.number); });
    return std::move(file_);
  }

 private:
  /// What is kept of an order while the file is read.
  struct Draft {
    RowFilter::Failures first_row;
    int line;
    int units = 0;
  };

  /// A row whose meaning depends on the other rows of its order: one with a negative quantity, or no SKU.
  struct OpenRow {
    std::size_t order;
    std::string sku;
    std::int64_t quantity;
    int line;
  };

  void leave_out(const char* reason, int line, std::int64_t rows = 1) {
    auto& [count, first_line] = counts_.left_out[reason];
    first_line = count == 0 ? line : std::min(first_line, line);
    count += rows;
    counts_.skipped_rows += rows;
  }

  /// Accounts write a return as -2, 2- or (2).
  [[nodiscard]] std::int64_t read_quantity() const {
    constexpr double kLargestTotal = 1e12;
    if (columns_[kQuantityField].empty()) return 1;
    const std::size_t column = columns_[kQuantityField][0];
    std::string_view text = csv_.text(column);
    const bool is_bracketed = text.starts_with('(') && text.ends_with(')');
    const bool is_marked = is_bracketed || text.ends_with('-');
    if (is_marked) text = text.substr(is_bracketed ? 1 : 0, text.size() - (is_bracketed ? 2 : 1));
    const double quantity =
        csv_.number_in(text, column, csv_.line()).value_or(HUGE_VAL) * (is_marked ? -1 : 1);
    if (std::abs(quantity) > kLargestTotal || (quantity > 0 && quantity != std::floor(quantity)))
      csv_.refuse(fmt::format("{} must be a number of whole units, not {}", csv_.names()[column],
                              quote(csv_.text(column))));
    return static_cast<std::int64_t>(std::floor(quantity));
  }

  /// The order's place in the file's `orders`, to which it is added if it is new.
  std::size_t find_order(const std::string& name) {
    if (last_order_ && file_.orders[*last_order_].name == name) return *last_order_;
    const std::size_t hash = std::hash<std::string>()(folded(name));
    const auto [first, last] = places_.equal_range(hash);
    const auto known =
        std::find_if(first, last, [&](const auto& each) { return file_.orders[each.second].name == name; });
    if (known != last) return known->second;
    if (first != last) {
      if (std::next(first) == last)
        like_orders_.add(file_.orders[first->second].name, drafts_[first->second].line);
      like_orders_.add(name, csv_.line());
    }
    places_.emplace(hash, file_.orders.size());
    file_.orders.push_back({std::ssize(file_.orders), name, {}});
    drafts_.push_back({filter_.failures(std::nullopt), csv_.line()});
    return file_.orders.size() - 1;
  }

  /// Some exports, and merged cells, name an order on its first row alone. A row with a release of its own is
  /// none of those further rows.
  [[nodiscard]] std::size_t order_above() const {
    const std::string release = columns_.text(kReleaseField);
    if (!last_order_ || (!release.empty() && release != last_release_))
      csv_.refuse("the order's name is missing, and the row does not go on from the one above");
    return *last_order_;
  }

  /// Why the row is no line of an order at all, if it is none. One that has an order and an SKU is a total
  /// only if its quantity is the sum of the others.
  [[nodiscard]] const char* kind_of_other_row(const std::string& order, const std::string& sku) const {
    const auto is_total = [](std::string_view text) { return calls_itself_total(text, false); };
    const auto is_sum = [&] {
      return counts_.rows > 2 && (read_quantity() == sum_ || read_quantity() == signed_sum_);
    };
    if (!order.empty() && !sku.empty())
      return (calls_itself_total(order, true) || calls_itself_total(sku, true)) && is_sum() ? "total"
                                                                                            : nullptr;
    if (sku.empty() ? std::ranges::any_of(csv_.row(), is_total) : calls_itself_total(sku, true))
      return "total";
    if (!sku.empty())
      return is_total(sku) && last_order_ && (read_quantity() == drafts_[*last_order_].units || is_sum())
                 ? "total"
                 : nullptr;
    if (!columns_[kQuantityField].empty() && columns_.text(kQuantityField).empty() && !has_times())
      return "no_line";
    return order.empty() && is_sum() ? "total" : nullptr;
  }

  [[nodiscard]] bool has_times() const {
    return !columns_.text(kReleaseField).empty() || !columns_.text(kDueField).empty();
  }

  void read_row() {
    if (counts_.rows++ == kMostOrderRows)
      csv_.refuse(fmt::format("the file is over the limit of {} rows", kMostOrderRows));
    const std::string name = columns_.text(kOrderField);
    const std::string sku = columns_.text(kSkuField);
    if (const char* kind = kind_of_other_row(name, sku)) return leave_out(kind, csv_.line());
    const std::size_t place = name.empty() ? order_above() : find_order(name);
    if (!name.empty()) last_release_ = columns_.text(kReleaseField);
    last_order_ = place;
    Draft& draft = drafts_[place];
    const bool heads_order =
        sku.empty() && !columns_[kQuantityField].empty() && columns_.text(kQuantityField).empty();
    if (const auto failures = filter_.failures(draft.first_row)) {
      // Its order's time may stand on this row alone.
      if (draft.line == csv_.line()) times_.add_row(place);
      return leave_out(filter_.reason(failures), csv_.line());
    }
    const std::int64_t quantity = heads_order ? 0 : read_quantity();
    signed_sum_ += quantity;
    sum_ += std::max<std::int64_t>(quantity, 0);
    if (quantity > 0 || draft.line == csv_.line()) times_.add_row(place);
    if (quantity == 0) return leave_out(heads_order ? "no_line" : "zero", csv_.line());
    if (quantity < 0 || sku.empty()) return open_rows_.push_back({place, sku, quantity, csv_.line()});
    if (quantity > kMostUnits - draft.units)
      csv_.refuse(fmt::format("this order is over the limit of {} units", kMostUnits));
    draft.units += static_cast<int>(quantity);
    file_.orders[place].lines.push_back({read_sku(csv_, sku, skus_, like_skus_), static_cast<int>(quantity)});
  }

  /// An order's rows for one SKU become one line, where the first of them was. `line_of` is by SKU.
  void join_lines(Order& order, std::vector<int>& line_of) const {
    int lines = 0;
    for (const Order::Line row : order.lines) {
      const bool is_new = line_of[row.sku] == kNoLine;
      if (is_new) line_of[row.sku] = lines++;
      Order::Line& line = order.lines[line_of[row.sku]];
      line = {row.sku, row.units + (is_new ? 0 : line.units)};
    }
    order.lines.resize(lines);
    for (const Order::Line& line : order.lines) line_of[line.sku] = kNoLine;
    if (lines > kMostLinesInAnOrder)
      throw InputError(fmt::format("{}: the order {} is over the limit of {} lines", csv_.name(),
                                   quote(order.name), kMostLinesInAnOrder));
  }

  /// A negative row corrects its own order's line, and is else a return. One with no SKU may sum up its
  /// order.
  void settle(const OpenRow& row) {
    std::vector<Order::Line>& lines = file_.orders[row.order].lines;
    if (row.quantity > 0 && row.quantity != drafts_[row.order].units)
      csv_.refuse(row.line,
                  "the sku is missing; orders.columns.sku can name another column or join several, and "
                  "orders.where can leave out such rows");
    const auto sku = skus_.numbers.find(row.sku);
    const auto line =
        sku == skus_.numbers.end() ? lines.end() : std::ranges::find(lines, sku->second, &Order::Line::sku);
    if (line == lines.end()) return leave_out(row.quantity > 0 ? "total" : "return", row.line);
    *line = {line->sku, static_cast<int>(std::max<std::int64_t>(0, line->units + row.quantity))};
  }

  void settle_lines() {
    std::vector<int> line_of(skus_.names.size(), kNoLine);
    for (Order& order : file_.orders) {
      if (order.release == kForever && !order.lines.empty())
        leave_out("undated", drafts_[order.number].line, std::ssize(order.lines));
      join_lines(order, line_of);
    }
    for (const OpenRow& row : open_rows_) settle(row);
    for (Order& order : file_.orders)
      std::erase_if(order.lines, [](const Order::Line& line) { return line.units == 0; });
    std::erase_if(file_.orders,
                  [](const Order& order) { return order.lines.empty() || order.release == kForever; });
    counts_.orders = std::ssize(file_.orders);
    for (const Order& order : file_.orders) {
      counts_.lines += std::ssize(order.lines);
      for (const Order::Line& line : order.lines) counts_.units += line.units;
    }
  }

  void require_orders() const {
    std::vector<std::string> reasons;
    reasons.reserve(counts_.left_out.size());
    for (const auto& [reason, rows] : counts_.left_out)
      reasons.push_back(fmt::format("{}: {}", reason, rows.rows));
    const auto returns = counts_.left_out.find("return");
    if (returns != counts_.left_out.end() && returns->second.rows > 2 &&
        2 * returns->second.rows > counts_.rows)
      csv_.refuse(returns->second.first_line,
                  "most quantities are negative, as in a log of stock movements; export the units that go "
                  "out as positive numbers");
    if (file_.orders.empty())
      csv_.refuse(fmt::format(
          "there are no orders in this file{}",
          reasons.empty() ? "" : fmt::format(", once rows are left out ({})", fmt::join(reasons, ", "))));
    if (format_.has_due_rule && !columns_.is_certain(kDueField) &&
        std::ranges::count(file_.orders, kForever, &Order::due) == 0)
      columns_.refuse_two_due_times();
  }

  static constexpr int kNoLine = -1;

  const OrderFormat& format_;
  SkuList& skus_;
  std::vector<std::string>& notes_;
  CsvReader csv_;
  OrderColumns columns_;
  RowFilter filter_;
  OrderTimes times_;
  Lookalikes like_skus_;
  Lookalikes like_orders_;

  OrderFile file_;
  OrderFileCounts& counts_ = file_.source.counts;
  std::unordered_multimap<std::size_t, std::size_t>
      places_;                 ///< By the hash of the folded name, which spares a copy of each.
  std::vector<Draft> drafts_;  ///< By place.
  std::vector<OpenRow> open_rows_;
  std::optional<std::size_t> last_order_;
  std::string last_release_;     ///< Of the last row that named an order.
  std::int64_t sum_ = 0;         ///< Of the quantities so far, without the negative ones,
  std::int64_t signed_sum_ = 0;  ///< and with them.
};

}  // namespace

TableFile decode_orders(std::string bytes, const std::string& name, const OrderFormat& format,
                        const std::optional<std::string>& sheet) {
  const auto has_orders = [score = score_as_order_header(format)](const std::vector<std::string>& names) {
    return score(names) - kOrderHeaderScore;
  };
  return decode_table(std::move(bytes), name, {has_orders, sheet, "set orders.sheet to one of them"});
}

OrderFile parse_orders_csv(const TableFile& table, const OrderFormat& format, SkuList& skus,
                           std::vector<std::string>& notes) {
  return OrderRows(table, format, skus, notes).read();
}

}  // namespace kinofleet
