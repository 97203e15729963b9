#include "kinofleet/scenarios/files/table_file.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/workbook.hpp"
#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {

TableFile decode_table(std::string bytes, const std::string& name, const SheetChoice& choice) {
  if (!Workbook::is_archive(bytes)) return {decode_text(std::move(bytes), name), name};
  const Workbook book(bytes, name);
  std::vector<std::string> all;
  std::vector<std::string> shown;
  std::vector<std::string> meant;
  TableFile chosen;
  for (const Workbook::Sheet& sheet : book.sheets()) {
    all.push_back(sheet.name);
    if (choice.name ? sheet.name != *choice.name : sheet.is_hidden) continue;
    TableFile table{book.text_of(sheet), fmt::format("{}[{}]", name, sheet.name), true};
    if (trim(table.text).find_first_not_of('\n') == std::string::npos) continue;
    shown.push_back(quote(sheet.name));
    const bool fits = !CsvReader(table.text, name, choice.score, {.is_sheet = true}).names().empty();
    if (fits) meant.push_back(shown.back());
    if (fits || meant.empty()) chosen = std::move(table);
  }
  if (meant.size() == 1 || shown.size() == 1) return chosen;
  if (choice.name && std::ranges::count(all, *choice.name) == 0)
    throw InputError(
        fmt::format("{}: there is no sheet {}{}", name, quote(*choice.name), suggest(*choice.name, all)));
  if (shown.empty())
    throw InputError(fmt::format("{}: the {} is empty", name, choice.name ? "sheet" : "workbook"));
  throw InputError(fmt::format("{}: any of the sheets {} could be meant; {}", name,
                               fmt::join(meant.empty() ? shown : meant, ", "), choice.advice));
}

}  // namespace kinofleet
