#include "kinofleet/scenarios/formats/goods_csv.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/csv.hpp"
#include "kinofleet/scenarios/files/names.hpp"
#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {
namespace {

/// Rules look through an order's lines again and again.
constexpr std::size_t kMostLinesInAnOrder = 1000;

int read_sku(const CsvReader& csv, std::size_t column, SkuList& skus, Lookalikes& lookalikes) {
  const std::string& name = csv.text(column);
  if (name.empty()) csv.refuse("the sku is missing");
  if (const auto known = skus.numbers.find(name); known != skus.numbers.end()) return known->second;
  if (!skus.source.empty()) {
    const auto alike = std::ranges::find(skus.names, folded(name), folded);
    if (alike != skus.names.end()) {
      csv.refuse(fmt::format("the SKU {} is not in {}, whose {} differs in case or Unicode form", quote(name),
                             skus.source, quote(*alike)));
    }
    csv.refuse(
        fmt::format("the SKU {} is not in {}; to have it out of stock, list it there with a quantity of 0",
                    quote(name), skus.source));
  }
  if (skus.names.size() == kMostSkus) csv.refuse(fmt::format("there are over {} SKUs, the limit", kMostSkus));
  lookalikes.add(name, csv.line());
  skus.names.push_back(name);
  return skus.numbers[name] = static_cast<int>(skus.names.size()) - 1;
}

void count_row(const CsvReader& csv, int& rows) {
  if (++rows > kMostGoodsRows)
    csv.refuse(fmt::format("the file is over the limit of {} rows", kMostGoodsRows));
}

int read_shelf(const CsvReader& csv, std::size_t x_column, std::size_t y_column, const FloorPlan& floor) {
  const auto find = [&](int x, int y) {
    const auto found =
        std::ranges::equal_range(floor.shelves, floor.grid.contains(x, y) ? floor.grid.cell(x, y) : -1);
    return found.empty() ? -1 : static_cast<int>(found.begin() - floor.shelves.begin());
  };
  const int x = csv.whole_number(x_column, 0, kLongestMapSide);
  const int y = csv.whole_number(y_column, 0, kLongestMapSide);
  if (find(x, y) >= 0) return find(x, y);
  csv.refuse(fmt::format("{} has no shelf at [{}, {}]{}", floor.name, x, y,
                         find(y, x) < 0 ? "" : "; it would fit with x and y swapped (x is the column)"));
}

/// A time that any of an order's rows may give, and that all which do must agree on.
void read_time(const CsvReader& csv, std::optional<std::size_t> column, const char* what, Time& time) {
  if (!column || csv.text(*column).empty()) return;
  const Time given = from_seconds(csv.number(*column, 0, kLongestDuration));
  if (time != kForever && time != given)
    csv.refuse(fmt::format("the rows of one order have different {} times", what));
  time = given;
}

void add_units(const CsvReader& csv, Order& order, int sku, int units) {
  int total = units;
  for (const Order::Line& line : order.lines) total += line.units;
  if (total > kMostUnits) csv.refuse(fmt::format("this order is over the limit of {} units", kMostUnits));
  const auto line = std::ranges::find(order.lines, sku, &Order::Line::sku);
  if (line != order.lines.end()) return void(*line = {sku, line->units + units});
  if (order.lines.size() == kMostLinesInAnOrder)
    csv.refuse(fmt::format("this order is over the limit of {} lines", kMostLinesInAnOrder));
  order.lines.push_back({sku, units});
}

}  // namespace

std::vector<Lot> parse_stock_csv(std::string_view text, const std::string& name, const FloorPlan& floor,
                                 int capacity, SkuList& skus, std::vector<std::string>& notes) {
  CsvReader csv(text, name, {"x", "y", "sku", "quantity"});
  csv.note_unused({}, {}, notes);
  const auto [x, y, sku, quantity] = csv.required_columns<4>();
  Lookalikes like_skus(name, "SKUs");
  std::vector<int> loads(floor.shelves.size());
  std::map<std::pair<int, int>, int> lots;  // By shelf and SKU.
  for (int rows = 0; csv.next_row(); count_row(csv, rows)) {
    const int shelf = read_shelf(csv, x, y, floor);
    const int number = read_sku(csv, sku, skus, like_skus);
    const int units = csv.whole_number(quantity, 0, kMostUnits);
    loads[shelf] += units;
    if (loads[shelf] > capacity) {
      csv.refuse(fmt::format("the shelf at {} would hold {} units, over the capacity of {}",
                             floor.grid.name(floor.shelves[shelf]), loads[shelf], capacity));
    }
    if (units > 0) lots[{shelf, number}] += units;
  }
  if (skus.names.empty()) csv.refuse("there is no stock in this file");
  like_skus.warn(notes);
  skus.source = name;
  std::vector<Lot> stock;
  stock.reserve(lots.size());
  for (const auto& [key, units] : lots) stock.push_back({key.first, key.second, units});
  return stock;
}

std::vector<Order> parse_orders_csv(std::string_view text, const std::string& name, SkuList& skus,
                                    std::vector<std::string>& notes) {
  CsvReader csv(text, name, {"order", "sku", "quantity"});
  csv.note_unused({}, {"release", "due"}, notes);
  const auto [label, sku, quantity] = csv.required_columns<3>();
  const auto release = csv.time_column("release");
  const auto due = csv.time_column("due");
  std::vector<Order> orders;
  Lookalikes like_skus(name, "SKUs");
  Lookalikes like_orders(name, "orders");
  std::unordered_map<std::string, std::size_t> places;
  for (int rows = 0; csv.next_row(); count_row(csv, rows)) {
    if (csv.text(label).empty()) csv.refuse("the order's name is missing; each of its rows needs it");
    const auto [place, is_new] = places.try_emplace(csv.text(label), orders.size());
    if (is_new) like_orders.add(csv.text(label), csv.line());
    if (is_new) orders.push_back({0, csv.text(label), {}, kForever});
    Order& order = orders[place->second];
    const int number = read_sku(csv, sku, skus, like_skus);
    add_units(csv, order, number, csv.whole_number(quantity, 1, kMostUnits));
    read_time(csv, release, "release", order.release);
    read_time(csv, due, "due", order.due);
    if (order.release < kForever && order.due < order.release)
      csv.refuse("this order is due before its release; both are seconds from the start of the run");
  }
  if (orders.empty()) csv.refuse("there are no orders in this file");
  like_skus.warn(notes);
  like_orders.warn(notes);
  for (Order& order : orders) order.release = order.release == kForever ? 0 : order.release;
  std::ranges::stable_sort(orders, {}, &Order::release);
  return orders;
}

}  // namespace kinofleet
