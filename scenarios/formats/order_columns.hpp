#pragma once

#include <array>

#include "kinofleet/scenarios/files/csv.hpp"

namespace kinofleet {

/// What a column of an order file can be for.
enum OrderField : std::uint8_t { kOrderField, kSkuField, kQuantityField, kReleaseField, kDueField };
inline constexpr std::array kOrderFields = {"order", "sku", "quantity", "release", "due"};

/// By field: the names of its columns. The texts of several are joined with spaces.
using ColumnNames = std::array<std::vector<std::string>, kOrderFields.size()>;

/// Finds the header of an order file, and the column for each field: the one that the user has `named`, or
/// else one with a usual name.
class OrderColumns {
 public:
  /// `text` must outlive it.
  OrderColumns(std::string_view text, const std::string& name, const ColumnNames& named,
               std::vector<std::string>& notes);

  [[nodiscard]] CsvReader& csv() { return csv_; }
  [[nodiscard]] const CsvReader& csv() const { return csv_; }
  [[nodiscard]] const std::vector<std::size_t>& operator[](OrderField field) const { return columns_[field]; }
  [[nodiscard]] ColumnNames names() const;

  /// In the present row. It is empty if the field has no column.
  [[nodiscard]] std::string text(OrderField field) const;

  /// Whether the columns are called order, sku and quantity. Such a file is taken at its word: nothing in it
  /// is read by a guess.
  [[nodiscard]] bool are_our_own() const { return are_our_own_; }

 private:
  [[nodiscard]] std::vector<std::size_t> find_named(OrderField field,
                                                    const std::vector<std::string>& names) const;
  [[nodiscard]] std::vector<std::size_t> find_usual(OrderField field) const;
  [[nodiscard]] bool is_used(std::size_t column) const;
  [[nodiscard]] std::string list(const std::vector<std::size_t>& columns, const char* between) const;
  [[nodiscard]] std::string list_unused() const;
  [[nodiscard]] std::string note_passed_over(OrderField field, const std::vector<std::size_t>& likely) const;
  void note_our_own(std::vector<std::string>& notes) const;
  void note_choices(const ColumnNames& named, std::vector<std::string>& notes) const;

  CsvReader csv_;
  bool are_our_own_ = false;
  std::array<std::vector<std::size_t>, kOrderFields.size()> columns_;
};

}  // namespace kinofleet
