#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kinofleet/scenarios/files/text_file.hpp"

namespace kinofleet {

/// Reads CSV as spreadsheets save it: with commas, semicolons or tabs, quotes, and a title above the header.
class CsvReader {
 public:
  /// The header is the first row with all the `required` columns. The text must outlive the reader.
  CsvReader(std::string_view text, const std::string& name, const std::vector<std::string>& required);

  /// The columns' names in lower case.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  [[nodiscard]] std::optional<std::size_t> column(const std::string& name) const;

  /// How many lines with text stand above the header.
  [[nodiscard]] int title_lines() const { return title_lines_; }

  /// Goes to the next row that is not empty. Returns false at the end.
  bool next_row();
  [[nodiscard]] int line() const { return line_.number; }
  [[nodiscard]] const std::string& text(std::size_t column) const { return row_[column]; }

  /// With a decimal point or comma. One that could as well be grouping thousands is refused.
  [[nodiscard]] double number(std::size_t column, double least, double most) const;

  [[noreturn]] void refuse(const std::string& cause) const { lines_.refuse(line_, cause); }

 private:
  LineReader lines_;
  Line line_;
  char separator_ = ',';
  int title_lines_ = 0;
  std::vector<std::string> header_;
  std::vector<std::string> row_;
};

}  // namespace kinofleet
