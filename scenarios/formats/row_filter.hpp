#pragma once

#include <cstdint>

#include "kinofleet/scenarios/formats/order_format.hpp"

namespace kinofleet {

/// Tells the rows that are no work for the warehouse: by `orders.where`, and by columns that plainly say so.
class RowFilter {
 public:
  /// The reader must be at its header, and outlive it.
  RowFilter(const CsvReader& csv, const std::vector<RowCondition>& where,
            const std::vector<std::size_t>& sku_columns);

  /// A bit for each test that an order's first row has failed.
  using Failures = std::uint64_t;
  static constexpr std::size_t kMostTests = 64;

  /// Those of the present row. Where it is blank, it goes with its order's `first` row, if there is one.
  [[nodiscard]] Failures failures(std::optional<Failures> first) const;

  /// The key for them in results.
  [[nodiscard]] const char* reason(Failures failures) const;

 private:
  struct Test {
    std::size_t column;
    const char* reason;
    std::function<bool(std::string_view)> fails;
    bool is_of_line = false;  ///< A blank then stands for itself.
  };

  const CsvReader& csv_;
  std::vector<Test> tests_;
};

}  // namespace kinofleet
