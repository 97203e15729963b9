#include "kinofleet/scenarios/formats/orders_csv.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

bool calls_itself_total(const std::string& text) {
  constexpr std::array kWords = {"total", "totals", "subtotal",       "sum",
                                 "summe", "gesamt", "gesamtergebnis", "ergebnis"};
  std::string lower = lower_case(text);
  std::erase(lower, ':');
  const std::vector<std::string_view> parts = words(lower);
  return std::ranges::find_first_of(parts, kWords) != parts.end();
}

class OrderRows {
 public:
  OrderRows(std::string_view text, const std::string& name, const OrderFormat& format, SkuList& skus,
            std::vector<std::string>& notes)
      : format_(format),
        skus_(skus),
        notes_(notes),
        columns_(text, name, format.columns, notes),
        csv_(columns_.csv()),
        times_(columns_, format.dates, notes),
        like_skus_(name, "SKUs"),
        like_orders_(name, "orders") {}

  OrderFile read() && {
    while (csv_.next_row()) read_row();
    if (file_.orders.empty()) csv_.refuse("there are no orders in this file");
    note_skipped_rows();
    like_skus_.warn(notes_);
    like_orders_.warn(notes_);
    csv_.note_guesses(notes_);
    join_lines();
    file_.clock = times_.apply(file_.orders, format_.start);
    file_.is_by_clock = times_.are_releases_by_clock();
    file_.columns = columns_.names();
    std::ranges::stable_sort(file_.orders, {}, &Order::release);
    return std::move(file_);
  }

 private:
  /// Accounts write a return as -2, 2- or (2).
  [[nodiscard]] std::int64_t read_quantity() const {
    constexpr double kLargestTotal = 1e12;
    if (columns_[kQuantityField].empty()) return 1;
    const std::size_t column = columns_[kQuantityField][0];
    const std::string& text = csv_.text(column);
    if (text.size() > 1 && (text.ends_with('-') || (text.starts_with('(') && text.ends_with(')')))) return -1;
    const double quantity = csv_.number(column, -kLargestTotal, kLargestTotal);
    return quantity > 0 && quantity <= kMostUnits ? csv_.whole_number(column, 1, kMostUnits)
                                                  : std::llround(quantity);
  }

  /// One that has an order and an SKU could be an order, so its quantity must be the sum of the others too.
  bool is_total(const std::string& order, const std::string& sku, std::int64_t quantity) {
    const bool is_sum = file_.counts.rows > 1 &&
                        (quantity == file_.counts.units || quantity == file_.counts.units + returned_);
    if (order.empty() || sku.empty())
      return std::ranges::any_of(csv_.row(), calls_itself_total) || (is_sum && order.empty() && sku.empty());
    if (!is_sum || !(calls_itself_total(order) || calls_itself_total(sku))) return false;
    const bool is_known_sku = skus_.source.empty() || skus_.numbers.contains(sku);
    if (format_.skips_total || !columns_.are_our_own() || !is_known_sku) return true;
    notes_.push_back(csv_.place() +
                     ": this row is taken as an order, but its quantity is the sum of the others; if it is a "
                     "total, set orders.skip_total to true");
    return false;
  }

  void read_row() {
    if (file_.counts.rows++ == kMostOrderRows)
      csv_.refuse(fmt::format("the file is over the limit of {} rows", kMostOrderRows));
    const std::int64_t quantity = read_quantity();
    if (quantity <= 0) {
      returned_ += quantity;
      return (quantity < 0 ? returns_ : zeros_).push_back(csv_.line());
    }
    const std::string name = columns_.text(kOrderField);
    const std::string sku = columns_.text(kSkuField);
    if (is_total(name, sku, quantity)) return totals_.push_back(csv_.line());
    if (name.empty()) csv_.refuse("the order's name is missing; each of its rows needs it");

    const auto [place, is_new] = places_.try_emplace(name, file_.orders.size());
    if (is_new) {
      like_orders_.add(name, csv_.line());
      file_.orders.push_back({0, name, {}});
      units_.push_back(0);
    }
    Order& order = file_.orders[place->second];
    if (quantity > kMostUnits - units_[place->second])
      csv_.refuse(fmt::format("this order is over the limit of {} units", kMostUnits));
    units_[place->second] += static_cast<int>(quantity);
    file_.counts.units += quantity;
    order.lines.push_back({read_sku(csv_, sku, skus_, like_skus_), static_cast<int>(quantity)});
    times_.add_row(place->second);
  }

  /// An order's rows for one SKU become one line, where the first of them was.
  void join_lines() {
    constexpr int kNoLine = -1;
    std::vector<int> line_of(skus_.names.size(), kNoLine);
    for (Order& order : file_.orders) {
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
      file_.counts.lines += lines;
    }
    file_.counts.orders = std::ssize(file_.orders);
  }

  void note_skipped_rows() {
    std::vector<std::string> parts;
    for (const auto& [lines, what] :
         {std::pair(&returns_, "with a negative quantity"), std::pair(&zeros_, "with a quantity of 0"),
          std::pair(&totals_, "with a total")}) {
      file_.counts.skipped_rows += std::ssize(*lines);
      if (lines->size() == 1) parts.push_back(fmt::format("1 row {} (line {})", what, lines->front()));
      if (lines->size() > 1)
        parts.push_back(
            fmt::format("{} rows {} (the first on line {})", lines->size(), what, lines->front()));
    }
    if (!parts.empty())
      notes_.push_back(fmt::format("{}: left out {}", csv_.name(), fmt::join(parts, ", and ")));
  }

  const OrderFormat& format_;
  SkuList& skus_;
  std::vector<std::string>& notes_;
  OrderColumns columns_;
  CsvReader& csv_;
  OrderTimes times_;
  Lookalikes like_skus_;
  Lookalikes like_orders_;

  OrderFile file_;
  std::unordered_map<std::string, std::size_t> places_;  ///< By name: in the file's `orders`.
  std::vector<int> units_;                               ///< By place.
  std::int64_t returned_ = 0;                            ///< The sum of the negative quantities.
  std::vector<int> returns_;                             ///< This and the next two are lines.
  std::vector<int> zeros_;
  std::vector<int> totals_;
};

}  // namespace

OrderFile parse_orders_csv(std::string_view text, const std::string& name, const OrderFormat& format,
                           SkuList& skus, std::vector<std::string>& notes) {
  return OrderRows(text, name, format, skus, notes).read();
}

}  // namespace kinofleet
