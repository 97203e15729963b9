#pragma once

#include <string_view>
#include <unordered_map>

#include "kinofleet/scenarios/formats/map_file.hpp"
#include "kinofleet/sim/orders/goods.hpp"

namespace kinofleet {

/// Numbers SKUs in the order in which files first name them.
struct SkuList {
  std::vector<std::string> names;
  std::unordered_map<std::string, int> numbers;
  std::string source = {};  ///< If not empty, the stock file: it has named all that there are.
};

/// Columns x, y, sku and quantity. No shelf may hold more than `capacity` units. Rows for one SKU on one
/// shelf add up, and lots of no units are left out.
std::vector<Lot> parse_stock_csv(std::string_view text, const std::string& name, const FloorPlan& floor,
                                 int capacity, SkuList& skus, std::vector<std::string>& notes);

/// Columns order, sku and quantity, and optionally release and due. An order's rows may lie anywhere, and
/// those for one SKU add up. Sorted by release, and then as in the file.
std::vector<Order> parse_orders_csv(std::string_view text, const std::string& name, SkuList& skus,
                                    std::vector<std::string>& notes);

}  // namespace kinofleet
