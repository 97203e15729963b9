#include "kinofleet/tools/run/output/csv_text.hpp"

#include <algorithm>

#include <boost/algorithm/string/replace.hpp>

namespace kinofleet {

std::string csv_text(std::string text) {
  boost::replace_all(text, "\"", "\"\"");
  // A spreadsheet takes these for the start of a formula, even in quotes.
  const std::size_t first = text.find_first_not_of(" \t\r\n");
  if (first != std::string::npos && text.find_first_of("=+-@") == first) text.insert(0, "'");
  return text.find_first_of(",;\"\t\r\n") == std::string::npos ? text : '"' + text + '"';
}

std::string csv_file(std::string rows) {
  if (std::ranges::any_of(rows, [](unsigned char byte) { return byte >= 0x80; }))
    rows.insert(0, "\xEF\xBB\xBF");
  return rows;
}

}  // namespace kinofleet
