#pragma once

#include <string>

namespace kinofleet {

/// A user's text as a field of a CSV file, which no spreadsheet takes for a formula.
std::string csv_text(std::string text);

/// With a byte-order mark unless it is ASCII. Without one, spreadsheets take it to be in the system's code
/// page.
std::string csv_file(std::string rows);

}  // namespace kinofleet
