#pragma once

#include <algorithm>

#include <fmt/format.h>

#include "kinofleet/scenarios/formats/orders_csv.hpp"

namespace kinofleet {

struct ReadExport {
  OrderFile file;
  SkuList skus;
  std::string notes;

  [[nodiscard]] std::string clock_at(Time time) const {
    return file.clock ? file.clock->stamp(time) : "none";
  }

  /// Such as "A: 2 bolt, 1 nut; B: 4 nut; left out 1 cancelled".
  [[nodiscard]] std::string in_words() const {
    std::vector<std::string> parts;
    for (const Order& order : file.orders) {
      std::vector<std::string> lines(order.lines.size());
      std::ranges::transform(order.lines, lines.begin(), [&](const Order::Line& line) {
        return fmt::format("{} {}", line.units, skus.names[line.sku]);
      });
      parts.push_back(fmt::format("{}: {}", order.name, fmt::join(lines, ", ")));
    }
    for (const auto& [reason, rows] : file.source.counts.left_out)
      parts.push_back(fmt::format("left out {} {}", rows.rows, reason));
    return fmt::format("{}", fmt::join(parts, "; "));
  }
};

inline ReadExport read_export(const std::string& bytes, const OrderFormat& format = {}) {
  ReadExport read;
  std::vector<std::string> notes;
  read.file = parse_orders_csv(decode_orders(bytes, "o.csv", format), format, read.skus, notes);
  read.notes = fmt::format("{}", fmt::join(notes, "\n"));
  return read;
}

inline OrderFormat with_columns(OrderField field, const std::vector<std::string>& names) {
  OrderFormat format;
  format.columns[field] = names;
  return format;
}

}  // namespace kinofleet
