#pragma once

#include <climits>

#include "kinofleet/scenarios/formats/order_columns.hpp"
#include "kinofleet/scenarios/formats/time_column.hpp"
#include "kinofleet/sim/engine/order_rules.hpp"

namespace kinofleet {

/// The release and due times of an order file. What one means may be settled only by a later row, so they are
/// gathered first, and given to their orders at the end.
class OrderTimes {
 public:
  /// The arguments must outlive it.
  OrderTimes(const CsvReader& csv, const OrderColumns& columns, const OrderFormat& format,
             std::vector<std::string>& notes);

  /// Takes those of the present row, which is one of this order's.
  void add_row(std::size_t order);

  /// Sets each order's times, counted from the start. An order from before it has a negative release. One
  /// that has none, where others have theirs by the clock, is released at kForever.
  void apply(std::vector<Order>& orders);

  // After `apply`.

  /// The config's if it has one, and else that of the first release if the file's times are by a clock.
  [[nodiscard]] const std::optional<WallClock>& clock() const { return clock_; }
  [[nodiscard]] bool are_releases_by_clock() const { return evidence_.releases > Reading::Kind::seconds; }

 private:
  /// A row's time, unless the row before gave the same for the same order.
  struct Entry {
    std::uint32_t order;
    std::uint32_t text;  ///< Its place in the columns.
    int line;
  };

  struct Field {
    std::vector<TimeColumn> columns;  ///< None, one, or a date and a time of day.
    std::vector<Entry> entries;
  };

  std::vector<Reading> read(Field& field);
  void require_one_clock(const std::vector<Reading>& readings, const Field& field);
  void set_clock(const std::vector<Reading>& releases);
  [[nodiscard]] Time since_start(OrderField field, const Entry& entry, Reading reading) const;
  void apply_releases(std::vector<Order>& orders, const std::vector<Reading>& readings);
  void apply_dues(std::vector<Order>& orders, const std::vector<Reading>& readings);

  [[nodiscard]] Field& of(OrderField field) { return fields_[field - kReleaseField]; }
  [[nodiscard]] const Field& of(OrderField field) const { return fields_[field - kReleaseField]; }

  const CsvReader& csv_;
  const OrderColumns& columns_;
  const OrderFormat& format_;
  std::vector<std::string>& notes_;
  std::array<Field, 2> fields_;
  DateEvidence evidence_;
  std::optional<WallClock> clock_;

  // Of the offsets from UTC so far, in minutes.
  int least_offset_ = INT_MAX;
  int most_offset_ = INT_MIN;
  bool says_utc_ = false;
};

}  // namespace kinofleet
