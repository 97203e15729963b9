#include "kinofleet/scenarios/formats/stock_csv.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/names.hpp"
#include "kinofleet/scenarios/files/numbers.hpp"
#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {
namespace {

std::vector<std::string> stock_columns() { return {"x", "y", "sku", "quantity"}; }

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

}  // namespace

int read_sku(const CsvReader& csv, const std::string& name, SkuList& skus, Lookalikes& lookalikes) {
  if (name.empty()) csv.refuse("the sku is missing");
  if (is_rounded(name)) csv.refuse(rounded_number(name, "sku"));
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

TableFile decode_stock(std::string bytes, const std::string& name) {
  return decode_table(std::move(bytes), name, {CsvReader::has_all(stock_columns())});
}

std::vector<Lot> parse_stock_csv(const TableFile& table, const FloorPlan& floor, int capacity, int faces,
                                 SkuList& skus, std::vector<std::string>& notes) {
  CsvReader csv(table.text, table.name, stock_columns(), {.is_sheet = table.is_sheet});
  csv.note_unused({"face"}, notes);
  const auto [x, y, sku, quantity] = csv.required_columns<4>();
  const auto face_column = csv.column("face");
  Lookalikes like_skus(table.name, "SKUs");
  std::vector<int> loads(floor.shelves.size());
  std::map<std::array<int, 3>, int> lots;  // By shelf, SKU and face.
  for (int rows = 0; csv.next_row(); ++rows) {
    if (rows == kMostStockRows)
      csv.refuse(fmt::format("the file is over the limit of {} rows", kMostStockRows));
    const int shelf = read_shelf(csv, x, y, floor);
    const int number = read_sku(csv, std::string(csv.text(sku)), skus, like_skus);
    const int units = csv.whole_number(quantity, 0, kMostUnits);
    loads[shelf] += units;
    if (loads[shelf] > capacity) {
      csv.refuse(fmt::format("the shelf at {} would hold {} units, over the capacity of {}",
                             floor.grid.name(floor.shelves[shelf]), loads[shelf], capacity));
    }
    // Without the column, the SKUs are dealt round the faces. On shelves with one face, it does not matter.
    const int face = !face_column ? number % faces
                     : faces == 1 ? 0
                                  : csv.whole_number(*face_column, 0, faces - 1);
    if (units > 0) lots[{shelf, number, face}] += units;
  }
  if (skus.names.empty()) csv.refuse("there is no stock in this file");
  like_skus.warn(notes);
  skus.source = table.name;
  std::vector<Lot> stock;
  stock.reserve(lots.size());
  for (const auto& [key, units] : lots) stock.push_back({key[0], key[1], units, key[2]});
  return stock;
}

}  // namespace kinofleet
