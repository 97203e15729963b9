#pragma once

#include <string>
#include <vector>

#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {

/// Text in rows and columns, and its forms in other languages. In each, a user's text stays text.
struct Table {
  struct Column {
    std::string name;
    bool is_text = false;  ///< Otherwise it holds numbers that this program wrote.
  };

  std::vector<Column> columns;
  std::vector<std::vector<std::string>> rows;

  [[nodiscard]] std::string plain() const;
  [[nodiscard]] std::string csv() const;
  [[nodiscard]] std::string markdown() const;
  [[nodiscard]] std::string html() const;
};

std::string html_text(const std::string& text);

}  // namespace kinofleet
