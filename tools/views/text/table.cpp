#include "kinofleet/tools/views/text/table.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "kinofleet/tools/run/output/csv_text.hpp"

namespace kinofleet {
namespace {

std::string replaced(const std::string& text, const std::map<char, std::string>& replacements) {
  std::string result;
  for (const char letter : on_one_line(text)) {
    const auto found = replacements.find(letter);
    result += found == replacements.end() ? std::string(1, letter) : found->second;
  }
  return result;
}

std::string markdown_text(const std::string& text) {
  std::string result;
  for (const char letter : on_one_line(text)) {
    if (std::string_view("\\`*_[]<>|&~$").find(letter) != std::string_view::npos) result += '\\';
    result += letter;
  }
  return result;
}

/// The header's cells, or a row's, each passed through `format(text, column)`.
template <typename Format>
std::string joined(const Table& table, const std::vector<std::string>* row, std::string_view separator,
                   Format format) {
  std::vector<std::string> cells;
  cells.reserve(table.columns.size());
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    cells.push_back(format(row != nullptr ? (*row)[column] : table.columns[column].name, column));
  }
  return fmt::format("{}", fmt::join(cells, separator));
}

}  // namespace

std::string html_text(const std::string& text) {
  return replaced(text, {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&#39;"}});
}

std::string Table::plain() const {
  const auto width = [](const std::string& text) -> std::size_t {
    return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xC0) != 0x80; });
  };
  std::vector<std::size_t> widths;
  for (std::size_t column = 0; column < columns.size(); ++column) {
    widths.push_back(width(columns[column].name));
    for (const auto& row : rows) widths.back() = std::max(widths.back(), width(row[column]));
  }
  const auto padded = [&](const std::string& text, std::size_t column) {
    const std::string space(widths[column] - width(text), ' ');
    return columns[column].is_text ? on_one_line(text) + space : space + text;
  };
  std::string text = joined(*this, nullptr, "  ", padded) + '\n';
  for (const auto& row : rows) text += joined(*this, &row, "  ", padded) + '\n';
  return text;
}

std::string Table::csv() const {
  std::string text =
      joined(*this, nullptr, ",",
             [](const std::string& name, std::size_t) { return csv_text(on_one_line(name)); }) +
      '\n';
  for (const auto& row : rows) {
    text += joined(*this, &row, ",",
                   [&](const std::string& cell, std::size_t column) {
                     return columns[column].is_text ? csv_text(on_one_line(cell)) : cell;
                   }) +
            '\n';
  }
  return csv_file(std::move(text));
}

std::string Table::markdown() const {
  const auto line = [&](const std::vector<std::string>* row) {
    return fmt::format("| {} |\n", joined(*this, row, " | ", [](const std::string& cell, std::size_t) {
                         return markdown_text(cell);
                       }));
  };
  std::string text = line(nullptr) + '|';
  for (const Column& column : columns) text += column.is_text ? "---|" : "--:|";
  text += '\n';
  for (const auto& row : rows) text += line(&row);
  return text;
}

std::string Table::html() const {
  const auto line = [&](const std::vector<std::string>* row) {
    return fmt::format("<tr>{}</tr>\n",
                       joined(*this, row, "", [&](const std::string& cell, std::size_t column) {
                         const char* kind = columns[column].is_text ? " class=text" : "";
                         if (row == nullptr) return fmt::format("<th{}>{}</th>", kind, html_text(cell));
                         return fmt::format("<td{} data-label=\"{}\">{}</td>", kind,
                                            html_text(columns[column].name), html_text(cell));
                       }));
  };
  // Where the columns do not fit, the style sheet makes a card of each row, and names its cells by their
  // labels.
  constexpr std::size_t kMostOnPaper = 8;
  std::string text = fmt::format("<table{}>\n<thead>{}</thead>\n",
                                 columns.size() > kMostOnPaper ? " class=wide" : "", line(nullptr));
  for (const auto& row : rows) text += line(&row);
  return text + "</table>\n";
}

}  // namespace kinofleet
