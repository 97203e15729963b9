#include "kinofleet/scenarios/formats/orders_csv.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/record/trace_limits.hpp"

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
    std::ranges::sort(file_.orders, {},
                      [](const Order& order) { return std::pair(order.release, order.number); });
    return std::move(file_);
  }

 private:
  /// Of an order: in the list, and in the file.
  struct Place {
    std::uint32_t index;
    int line;
  };

  /// Accounts write a return as -2, 2- or (2).
  [[nodiscard]] std::int64_t read_quantity() const {
    constexpr double kLargestTotal = 1e12;
    if (columns_[kQuantityField].empty()) return 1;
    const std::size_t column = columns_[kQuantityField][0];
    const std::string& text = csv_.text(column);
    const bool is_marked = text.ends_with('-') || (text.starts_with('(') && text.ends_with(')'));
    if (is_marked && text.find_first_not_of("0123456789.,()-") == std::string::npos &&
        text.find_first_of("123456789") != std::string::npos)
      return -1;
    const std::optional<double> quantity = csv_.any_number(column);
    if (!quantity || std::abs(*quantity) > kLargestTotal ||
        (*quantity > 0 && *quantity != std::floor(*quantity)))
      csv_.refuse(
          fmt::format("{} must be a number of whole units, not {}", csv_.names()[column], quote(text)));
    return static_cast<std::int64_t>(std::floor(*quantity));
  }

  /// The order's place in the file's `orders`, to which it is added if it is new.
  std::size_t find_order(const std::string& name) {
    const std::size_t hash = std::hash<std::string>()(folded(name));
    const auto [first, last] = places_.equal_range(hash);
    const auto known = std::find_if(
        first, last, [&](const auto& each) { return file_.orders[each.second.index].name == name; });
    if (known != last) return known->second.index;
    if (first != last) {
      if (std::next(first) == last)
        like_orders_.add(file_.orders[first->second.index].name, first->second.line);
      like_orders_.add(name, csv_.line());
    }
    places_.emplace(hash, Place{static_cast<std::uint32_t>(file_.orders.size()), csv_.line()});
    file_.orders.push_back({std::ssize(file_.orders), name, {}});
    units_.push_back(0);
    return file_.orders.size() - 1;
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

    const std::size_t place = find_order(name);
    Order& order = file_.orders[place];
    if (quantity > kMostUnits - units_[place])
      csv_.refuse(fmt::format("this order is over the limit of {} units", kMostUnits));
    units_[place] += static_cast<int>(quantity);
    file_.counts.units += quantity;
    order.lines.push_back({read_sku(csv_, sku, skus_, like_skus_), static_cast<int>(quantity)});
    times_.add_row(place);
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
  std::unordered_multimap<std::size_t, Place>
      places_;                 ///< By the hash of the folded name, which spares a copy of each.
  std::vector<int> units_;     ///< By place.
  std::int64_t returned_ = 0;  ///< The sum of the negative quantities.
  std::vector<int> returns_;   ///< This and the next two are lines.
  std::vector<int> zeros_;
  std::vector<int> totals_;
};

}  // namespace

OrderFile parse_orders_csv(std::string_view text, const std::string& name, const OrderFormat& format,
                           SkuList& skus, std::vector<std::string>& notes) {
  return OrderRows(text, name, format, skus, notes).read();
}

}  // namespace kinofleet
