#pragma once

#include "kinofleet/scenarios/formats/order_times.hpp"
#include "kinofleet/scenarios/formats/stock_csv.hpp"

namespace kinofleet {

/// What a config says of its order file.
struct OrderFormat {
  ColumnNames columns = {};
  DateStyle dates = DateStyle::automatic;
  bool skips_total = false;  ///< Also one that could be an order.
  std::optional<WallClock> start = std::nullopt;
};

struct OrderFile {
  /// Sorted by release, and then as in the file. Those from before the start have a negative release.
  std::vector<Order> orders;
  std::optional<WallClock> clock;  ///< The format's, or else that of the first release.
  bool is_by_clock = false;        ///< Whether its releases are.
  ColumnNames columns;             ///< Those that were taken.
  OrderFileCounts counts;
};

/// Reads an export with a row for each line or unit. An order's rows may lie anywhere, and those for one SKU
/// add up. Returns, zeros and totals are left out.
OrderFile parse_orders_csv(std::string_view text, const std::string& name, const OrderFormat& format,
                           SkuList& skus, std::vector<std::string>& notes);

}  // namespace kinofleet
