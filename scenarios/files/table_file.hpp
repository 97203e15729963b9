#pragma once

#include "kinofleet/scenarios/files/csv.hpp"

namespace kinofleet {

/// What a CsvReader needs of a file.
struct TableFile {
  std::string text;
  std::string name;  ///< Of the file, with that of the sheet.
  bool is_sheet = false;
};

/// Which sheet of a workbook is meant.
struct SheetChoice {
  CsvReader::Score score;  ///< Of its header. It is negative for a sheet that is about something else.
  std::optional<std::string> name = std::nullopt;
  const char* advice = "save the one that you mean as a file of its own";  ///< If several could be.
};

/// From the bytes of delimited text, or of an .xlsx workbook. Only a name can choose a hidden sheet.
TableFile decode_table(std::string bytes, const std::string& name, const SheetChoice& choice);

}  // namespace kinofleet
