#pragma once

#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct zip;
namespace pugi {
class xml_node;
}

namespace kinofleet {

/// An .xlsx workbook. What is wrong with it throws InputError.
class Workbook {
 public:
  /// Whether a file begins as one does.
  static bool is_archive(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

  /// The bytes must outlive it. `name` is for messages.
  Workbook(std::string_view bytes, std::string name);

  struct Sheet {
    std::string name;
    bool is_hidden;
    std::string part;  ///< Its file in the archive.
  };
  [[nodiscard]] const std::vector<Sheet>& sheets() const { return sheets_; }

  /// A line for each row, with tabs between the cells. Dates are written like 2026-03-02 08:00:00.
  [[nodiscard]] std::string text_of(const Sheet& sheet) const;

  /// A cell with text, or with a fill such as "#FFC000".
  struct Mark {
    std::string text;
    std::string fill;
  };
  using Marks = std::map<std::pair<int, int>, Mark>;  ///< By row and column, from 0.

  /// All cells that are merged have the mark of their first. It refuses more than `most` marks.
  [[nodiscard]] Marks marks_of(const Sheet& sheet, std::size_t most) const;

  /// The row and column, from 0, of a reference such as "AB12". They are -1 for what is missing.
  static std::pair<int, int> place_of(std::string_view reference);

 private:
  /// What a cell's format shows of its number.
  enum class Shows : std::uint8_t { number, date, time, both };

  static Shows what_format_shows(int id, std::string_view code);
  [[nodiscard]] std::string unpack(const std::string& part) const;
  void read_styles(const std::string& part, const std::string& theme_part);
  [[nodiscard]] std::string text_of_cell(const pugi::xml_node& cell) const;
  [[noreturn]] void refuse(const std::string& cause) const;

  std::string name_;
  std::shared_ptr<zip> archive_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> strings_;
  std::vector<Shows> styles_;
  std::vector<std::string> fills_;  ///< By style.
  bool counts_from_1904_ = false;
};

}  // namespace kinofleet
