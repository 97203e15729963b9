#pragma once

#include <unordered_map>

#include "kinofleet/scenarios/files/names.hpp"
#include "kinofleet/scenarios/files/table_file.hpp"
#include "kinofleet/scenarios/formats/map_file.hpp"
#include "kinofleet/sim/orders/goods.hpp"

namespace kinofleet {

/// Numbers SKUs in the order in which files first name them.
struct SkuList {
  std::vector<std::string> names;
  std::unordered_map<std::string, int> numbers;
  std::string source = {};  ///< If not empty, the stock file: it has named all that there are.
};

/// The number of an SKU that the present row names.
int read_sku(const CsvReader& csv, const std::string& name, SkuList& skus, Lookalikes& lookalikes);

/// Of a workbook, the sheet that has stock.
TableFile decode_stock(std::string bytes, const std::string& name);

/// Columns x, y, sku, quantity and perhaps face. No shelf may hold more than `capacity` units. Rows for one
/// SKU on one shelf add up, and lots of no units are left out.
std::vector<Lot> parse_stock_csv(const TableFile& table, const FloorPlan& floor, int capacity, int faces,
                                 SkuList& skus, std::vector<std::string>& notes);

}  // namespace kinofleet
