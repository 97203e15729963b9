#pragma once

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

 private:
  /// What a cell's format shows of its number.
  enum class Shows : std::uint8_t { number, date, time, both };

  static Shows what_format_shows(int id, std::string_view code);
  [[nodiscard]] std::string unpack(const std::string& part) const;
  void read_styles(const std::string& part);
  [[nodiscard]] std::string text_of_cell(const pugi::xml_node& cell) const;
  [[noreturn]] void refuse(const std::string& cause) const;

  std::string name_;
  std::shared_ptr<zip> archive_;
  std::vector<Sheet> sheets_;
  std::vector<std::string> strings_;
  std::vector<Shows> styles_;
  bool counts_from_1904_ = false;
};

}  // namespace kinofleet
