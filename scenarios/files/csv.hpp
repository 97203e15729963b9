#pragma once

#include <array>
#include <functional>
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

  /// The header is the first row that gets the highest `score`, which is given its names in lower case.
  using Score = std::function<int(const std::vector<std::string>& names)>;
  CsvReader(std::string_view text, const std::string& name, const Score& score);

  /// Where the required columns are, in the order in which they were asked for.
  template <std::size_t Count>
  [[nodiscard]] std::array<std::size_t, Count> required_columns() const {
    std::array<std::size_t, Count> columns{};
    for (std::size_t index = 0; index < Count; ++index) columns[index] = column(required_.at(index)).value();
    return columns;
  }

  /// `name` is in lower case, and the file's may be in any.
  [[nodiscard]] std::optional<std::size_t> column(const std::string& name) const;

  /// In lower case, and as the file has them.
  [[nodiscard]] const std::vector<std::string>& names() const { return header_; }
  [[nodiscard]] const std::vector<std::string>& names_as_written() const { return written_; }

  /// As `column`, but it may also be called "NAME_time", "NAME time" or "NAME (s)".
  [[nodiscard]] std::optional<std::size_t> time_column(const std::string& name) const;

  /// Before the first row: tells of text above the header, and of columns that are neither required nor among
  /// these.
  void note_unused(std::vector<std::string> columns, const std::vector<std::string>& time_columns,
                   std::vector<std::string>& notes) const;

  /// After the last row: tells of what was read by a guess.
  void note_guesses(std::vector<std::string>& notes) const;

  /// "file:line", for notes.
  [[nodiscard]] std::string place() const;
  [[nodiscard]] const std::string& name() const { return lines_.name(); }
  [[nodiscard]] bool has_title() const { return title_lines_ > 0; }

  /// Goes to the next row that is not empty. Returns false at the end.
  bool next_row();
  [[nodiscard]] int line() const { return line_.number; }
  [[nodiscard]] const std::vector<std::string>& row() const { return row_; }
  [[nodiscard]] const std::string& text(std::size_t column) const { return row_[column]; }

  /// With a decimal point or comma. One that could as well be grouping thousands is refused.
  [[nodiscard]] std::optional<double> any_number(std::size_t column) const;
  [[nodiscard]] double number(std::size_t column, double least, double most) const;

  [[nodiscard]] int whole_number(std::size_t column, int least, int most) const;

  [[noreturn]] void refuse(const std::string& cause) const { refuse(line(), cause); }
  [[noreturn]] void refuse(int line, const std::string& cause) const { lines_.refuse({line, {}}, cause); }

 private:
  void read_row(Line line);

  std::vector<std::string> required_;
  LineReader lines_;
  Line line_;
  char separator_ = ',';
  int title_lines_ = 0;
  std::vector<std::string> header_;
  std::vector<std::string> written_;
  std::vector<std::string> row_;
  std::optional<int> first_swallowing_;  ///< The first whose quotes hold what looks like a further row.
};

}  // namespace kinofleet
