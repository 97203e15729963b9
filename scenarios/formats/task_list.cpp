#include "kinofleet/scenarios/formats/task_list.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {

void CellList::refuse(std::size_t index, const std::string& cause) const {
  const auto entry = std::ranges::find_if(
      entries, [&](const Entry& each) { return index - each.first < static_cast<std::size_t>(each.count); });
  throw InputError(fmt::format("{}:{}: {}", name, entry->line, cause));
}

CellList parse_locations(std::string_view text, const std::string& name, const Grid& grid) {
  LineReader lines(text, name, '#');
  const Line header = lines.expect("the count");
  const int count = lines.integer(header, header.text, "the count", 0, kMostListedGoals);
  const std::string what = "a location (row * width + column)";
  using Entry = CellList::Entry;
  CellList list{name};
  while (const auto line = lines.next()) {
    if (list.cells.size() + std::ranges::count(line->text, ',') >= kMostListedGoals) {
      lines.refuse(*line, fmt::format("the file is over the limit of {} locations", kMostListedGoals));
    }
    Entry& entry = list.entries.emplace_back(Entry{line->number, static_cast<int>(list.cells.size())});
    for (const std::string_view word : split(line->text, ',')) {
      const Cell cell = lines.integer(*line, word, what, 0, grid.size() - 1);
      if (!grid.is_free(cell))
        lines.refuse(*line, fmt::format("location {} is the wall at {}", cell, grid.name(cell)));
      list.cells.push_back(cell);
      ++entry.count;
    }
  }
  if (std::ssize(list.entries) != count) {
    lines.refuse(header, fmt::format("the count is {}, but {} entries follow", count, list.entries.size()));
  }
  return list;
}

}  // namespace kinofleet
