#pragma once

#include <span>

#include "kinofleet/scenarios/files/dates.hpp"
#include "kinofleet/scenarios/formats/order_columns.hpp"
#include "kinofleet/sim/engine/order_rules.hpp"

namespace kinofleet {

/// The values of `orders.dates`, in their order there.
enum class DateStyle : std::uint8_t {
  automatic,
  day_first,
  month_first,
  year_first,
  spreadsheet,
  unix_time,
  compact
};

/// The release and due times of an order file. What one means may be settled only by a later row, so they are
/// gathered first, and given to their orders at the end.
class OrderTimes {
 public:
  /// The arguments must outlive it.
  OrderTimes(const OrderColumns& columns, DateStyle style, std::vector<std::string>& notes)
      : columns_(columns), style_(style), notes_(notes) {}

  /// Takes those of the present row, which is one of this order's.
  void add_row(std::size_t order);

  /// Sets each order's times, counted from `start`. Returns the clock: `start` if there is one, and else that
  /// of the first release if the file's times are by a clock. An order from before the start has a negative
  /// release.
  std::optional<WallClock> apply(std::vector<Order>& orders, const std::optional<WallClock>& start);

  /// After `apply`.
  [[nodiscard]] bool are_releases_by_clock() const { return are_releases_by_clock_; }

 private:
  /// A row's time, unless the row before gave the same for the same order.
  struct Entry {
    std::uint32_t order;
    std::uint32_t text;  ///< Its place in `texts`.
    int line;
  };

  /// A list of short texts in one piece of memory.
  class Texts {
   public:
    void add(std::string_view text) { ends_.push_back(all_.append(text).size()); }
    [[nodiscard]] std::size_t size() const { return ends_.size() - 1; }
    [[nodiscard]] std::string_view operator[](std::size_t index) const {
      return std::string_view(all_).substr(ends_[index], ends_[index + 1] - ends_[index]);
    }

   private:
    std::string all_;
    std::vector<std::size_t> ends_ = {0};
  };

  struct Column {
    std::vector<Entry> entries;
    Texts texts;                  ///< Not repeated while they follow each other.
    std::vector<double> numbers;  ///< By text, while all are numbers.
    int first_line_of_words = 0;  ///< 0 while all are numbers.
  };

  /// What a text comes to.
  struct Reading {
    enum class Kind : std::uint8_t { seconds, time_of_day, day, moment };
    Kind kind;
    Time time;  ///< Since the start, midnight, or 1970 began.
  };

  [[nodiscard]] int line_of(OrderField field, std::size_t text) const;
  [[nodiscard]] DateStyle style_of_numbers(OrderField field);
  std::vector<Reading> read_numbers(OrderField field);
  Stamp read_stamp(OrderField field, std::size_t text);
  void require_year_in_place(OrderField field, std::size_t text, const Stamp& stamp);
  void settle_day_and_month();
  void require_year_last();
  Reading to_reading(const Stamp& stamp);
  std::vector<Reading> read_column(OrderField field);
  void apply_releases(std::vector<Order>& orders, std::span<const Reading> readings,
                      const std::optional<WallClock>& clock);
  void apply_dues(std::vector<Order>& orders, std::span<const Reading> readings,
                  const std::optional<WallClock>& clock);
  [[nodiscard]] Time since_start(OrderField field, const Entry& entry, Reading reading,
                                 const std::optional<WallClock>& clock) const;

  [[nodiscard]] const Column& column(OrderField field) const { return times_[field - kReleaseField]; }

  const OrderColumns& columns_;
  DateStyle style_;
  std::vector<std::string>& notes_;
  std::array<Column, 2> times_;
  StampReader reader_;
  bool are_releases_by_clock_ = false;
  bool is_day_first_ = true;

  /// The earliest time with an offset from UTC, and that offset. The clock keeps to it.
  std::pair<Time, Time> earliest_zoned_{kForever, 0};
};

}  // namespace kinofleet
