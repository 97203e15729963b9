#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kinofleet/scenarios/files/text_file.hpp"

namespace kinofleet {

/// What is known of how a table is written. What is not given is told from the text.
struct Dialect {
  char decimal = 0;  ///< '.' or ','.
  std::optional<bool> quotes = std::nullopt;
  bool is_sheet = false;   ///< A workbook's, with tabs between its cells. Its rows may be of any length.
  bool is_export = false;  ///< An order file. It may have a footer, and refusals name the keys for the above.
};

/// Reads a table as spreadsheets and reports save it: with commas, semicolons, tabs or bars, quotes, ruled
/// lines, a title above the header, and that header again further down.
class CsvReader {
 public:
  /// The header is the first row with all the `required` columns. The text must outlive the reader.
  CsvReader(std::string_view text, const std::string& name, const std::vector<std::string>& required,
            Dialect dialect = {});

  /// The header is the first row that gets the highest `score`, which is given its names in lower case. If
  /// all scores are negative, there are no names.
  using Score = std::function<int(const std::vector<std::string>& names)>;
  CsvReader(std::string_view text, const std::string& name, const Score& score, Dialect dialect);

  /// The score of a header that must have these columns.
  static Score has_all(const std::vector<std::string>& required);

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

  /// Before the first row: tells of text above the header, and of columns that are neither required nor among
  /// these.
  void note_unused(std::vector<std::string> columns, std::vector<std::string>& notes) const;

  [[nodiscard]] const std::string& name() const { return lines_.name(); }

  /// Goes to the next row that is not empty. Returns false at the end.
  bool next_row();
  [[nodiscard]] int line() const { return line_.number; }

  /// These last until the next row.
  [[nodiscard]] std::span<const std::string_view> row() const { return row_; }
  [[nodiscard]] std::string_view text(std::size_t column) const { return row_[column]; }

  /// After the last row: the lines of a footer.
  [[nodiscard]] const std::vector<int>& footer() const { return footer_; }

  /// If one of these values shows the column's decimal mark, that holds for all its rows.
  void settle_decimal(std::size_t column, std::span<const std::string> values);

  /// `text` is from that column and line. One whose mark could be decimal or group thousands is refused.
  [[nodiscard]] std::optional<double> number_in(std::string_view text, std::size_t column, int line) const;
  [[nodiscard]] double number(std::size_t column, double least, double most) const;
  [[nodiscard]] int whole_number(std::size_t column, int least, int most) const;

  [[noreturn]] void refuse(const std::string& cause) const { refuse(line(), cause); }
  [[noreturn]] void refuse(int line, const std::string& cause) const { lines_.refuse({line, {}}, cause); }

 private:
  enum class Split : std::uint8_t { done, quote_is_open, failed };

  Split split_row(std::string_view text, bool has_quotes);
  bool read_row(Line line);
  [[nodiscard]] bool is_whole_row(std::string_view line) const;
  [[nodiscard]] bool has_stray_quote(Split split) const;
  void require_no_rows_in_quotes() const;
  void require_row_in_place() const;

  std::vector<std::string> required_;
  Dialect dialect_;
  LineReader lines_;
  Line line_;
  char separator_ = ',';
  bool has_title_ = false;
  std::vector<std::string> header_;
  std::vector<std::string> written_;
  std::vector<char> decimals_;  ///< By column; 0 where it is not known.
  std::vector<std::string_view> row_;
  std::string unquoted_;  ///< Holds those fields of the row that had quotes.
  std::vector<int> footer_;
};

}  // namespace kinofleet
