#pragma once

#include "kinofleet/scenarios/formats/order_format.hpp"

namespace kinofleet {

/// How surely a column's name says that it is for a field. A lower rank is surer.
struct NameRank {
  int rank = 0;
  bool is_vague = false;  ///< It is also the name of other things.
};

/// None if it does not say so at all.
std::optional<NameRank> rank_of_name(std::string_view name, OrderField field);

/// Whether the name says that the column is for something else, as "Qty on hand" and "Payment due" do.
bool rules_out(std::string_view name, OrderField field);

}  // namespace kinofleet
