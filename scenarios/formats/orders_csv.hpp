#pragma once

#include "kinofleet/scenarios/formats/order_format.hpp"
#include "kinofleet/scenarios/formats/stock_csv.hpp"

namespace kinofleet {

struct OrderFile {
  /// Sorted by release, and then as in the file. Those from before the start have a negative release.
  std::vector<Order> orders;
  std::optional<WallClock> clock;  ///< The format's, or else that of the first release.
  OrderSource source;              ///< Its part that does not depend on the run.
  std::vector<std::string> unused_columns;
};

/// Of a workbook, the sheet with that name, or else the one that has orders.
TableFile decode_orders(std::string bytes, const std::string& name, const OrderFormat& format,
                        const std::optional<std::string>& sheet = std::nullopt);

/// Reads an export with a row for each line or unit. An order's rows may lie anywhere, and those for one SKU
/// add up. Rows that are no work are left out, and counted.
OrderFile parse_orders_csv(const TableFile& table, const OrderFormat& format, SkuList& skus,
                           std::vector<std::string>& notes);

}  // namespace kinofleet
