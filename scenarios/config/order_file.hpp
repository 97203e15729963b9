#pragma once

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/formats/orders_csv.hpp"

namespace kinofleet {

/// What the config says of how to read an order file. `start` is its own.
OrderFormat read_order_format(const Options& config, const std::optional<WallClock>& start);

/// The one that `orders.file` names.
OrderFile read_order_file(const Options& orders, const OrderFormat& format, SkuList& skus,
                          const Loading& loading);

/// Keeps the orders that belong to the run, and counts the others. Those released from `from` on wait at the
/// start, and still have a negative release.
void choose_orders_of_run(OrderFile& file, Time from, const Options& orders, const Scenario& scenario,
                          const Loading& loading);

}  // namespace kinofleet
