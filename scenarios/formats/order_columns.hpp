#pragma once

#include "kinofleet/scenarios/files/dates.hpp"
#include "kinofleet/scenarios/formats/column_samples.hpp"
#include "kinofleet/scenarios/formats/order_format.hpp"

namespace kinofleet {

/// For finding the header of an order file. A row that names an order and an SKU gets `kOrderHeaderScore` or
/// more.
CsvReader::Score score_as_order_header(const OrderFormat& format);
inline constexpr int kOrderHeaderScore = 8;

/// The column of this name, which the config's `key` gives.
std::size_t column_named(const CsvReader& csv, const std::string& name, const std::string& key);

/// Chooses the columns for each field: those that the config names, or else the one with the surest name
/// among those whose values fit. It refuses where another choice could as well be right.
class OrderColumns {
 public:
  /// The reader must be at its header. Both arguments must outlive it.
  OrderColumns(CsvReader& csv, const OrderFormat& format);

  /// The texts of several are joined. Two for a time are its date and its time of day.
  [[nodiscard]] const std::vector<std::size_t>& operator[](OrderField field) const { return columns_[field]; }

  /// In the present row.
  [[nodiscard]] std::string text(OrderField field) const;

  [[nodiscard]] std::vector<std::string> names(const std::vector<std::size_t>& columns) const;

  /// Those that have a name, and are for no field.
  [[nodiscard]] std::vector<std::size_t> unused() const;

  /// Whether the config names the field's column, or the file has our own word for it.
  [[nodiscard]] bool is_certain(OrderField field) const;

  /// For a due column beside the config's own rule.
  [[noreturn]] void refuse_two_due_times() const;

 private:
  [[nodiscard]] bool holds_times(const std::string& value);
  [[nodiscard]] bool fits(std::size_t column, OrderField field, bool is_vague);
  void choose(OrderField field);
  void add_time_of_day(OrderField field);
  void require_none_passed_over(OrderField field);
  [[nodiscard]] std::string list(const std::vector<std::size_t>& columns) const;

  const CsvReader& csv_;
  const OrderFormat& format_;
  int header_line_;
  std::vector<ColumnSample> samples_;
  StampReader stamps_;
  std::array<std::vector<std::size_t>, kOrderFields.size()> columns_;
};

}  // namespace kinofleet
