#pragma once

#include "kinofleet/tools/studies/sizing/need.hpp"
#include "kinofleet/tools/views/text/table.hpp"

namespace kinofleet {

/// "1 robot", "23 robots", or "orders.backlog 23".
std::string count_of(const std::string& key, const Json& value);

/// Puts into words what runs have shown about the needs of a sizing or a design. A `point` is one of its
/// file.
class NeedWords {
 public:
  /// Takes the content of sizing.json or design.json.
  explicit NeedWords(const Json& answer);

  [[nodiscard]] const std::vector<Need>& needs() const { return needs_; }

  /// Such as "at most 2% of orders late and at least 500 shelves".
  [[nodiscard]] std::string all() const;

  /// `what` is "mean" or "bound".
  [[nodiscard]] std::string amount(const Json& point, std::size_t need, const char* what) const;

  /// A sentence for each need. `with` names the design.
  void add_outcomes(std::vector<std::string>& lines, const Json& point, const std::string& with) const;

  [[nodiscard]] std::string why_undecided(const Json& point) const;

  /// A row for each point, after its cells under the `first` columns.
  using Row = std::pair<std::vector<std::string>, Json>;
  [[nodiscard]] Table table(std::vector<Table::Column> first, const std::vector<Row>& rows) const;

  /// How the answer was judged.
  static std::string method(const Json& answer);

 private:
  [[nodiscard]] const char* verdict(const Json& point) const;

  std::vector<Need> needs_;
};

}  // namespace kinofleet
