#pragma once

#include <string>
#include <vector>

#include "kinofleet/tools/studies/compare/presentation.hpp"
#include "kinofleet/tools/studies/compare/sweep_results.hpp"
#include "kinofleet/tools/views/text/table.hpp"

namespace kinofleet {

/// The decimals that give a value two significant digits, or `least` if that is more.
int decimals_for(double value, int least);

/// A table for print: the values of one axis are its columns, and the best of each row stands out.
class PaperTable {
 public:
  PaperTable(const TableRequest& request, const Presentation& presentation,
             const std::vector<GroupResults>& results);

  /// In the roomiest form that fits one column of a two-column paper.
  [[nodiscard]] std::string latex() const;
  [[nodiscard]] bool fits_a_column() const;

  /// For a page. `note` explains its marks.
  [[nodiscard]] Table plain() const;
  [[nodiscard]] std::string note() const;

 private:
  struct Entry {
    std::string mean = "–";
    std::string margin = {};
    bool is_best = false;
    bool is_tied = false;
    int runs = 0;  ///< Only if some of its runs have no such figure.
  };
  struct Row {
    std::vector<std::string> labels;
    std::vector<Entry> entries;
  };
  /// Each saves width, at some cost to the reader.
  struct Form {
    double points = 9;          ///< Of the type.
    bool is_stacked = false;    ///< Margins stand under their means.
    bool has_headings = false;  ///< All but a row's last label stand above it.
    bool is_numbered = false;   ///< The columns' names stand below the table.
    bool wraps_labels = false;
  };

  static Entry entry_of(const GroupResults& own, const GroupResults* best, const Metric& measure);
  [[nodiscard]] std::size_t first_label(const Form& form) const;
  [[nodiscard]] std::vector<std::string> head(std::size_t column, const Form& form) const;
  [[nodiscard]] double width(const Form& form) const;
  [[nodiscard]] std::string latex_rows(const Form& form) const;
  static std::string latex_row(std::vector<std::string> cells, const Row& row, const Form& form);
  [[nodiscard]] Form best_form() const;

  std::string title_;  ///< Of the measure, if there is only one.
  std::vector<std::string> label_heads_;
  std::vector<std::string> heads_;
  std::vector<Row> rows_;
  bool has_ties_ = false;
  bool has_gaps_ = false;
  bool has_blanks_ = false;
};

}  // namespace kinofleet
