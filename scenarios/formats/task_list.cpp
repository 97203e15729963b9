#include "kinofleet/scenarios/formats/task_list.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

/// A count, and then a line for each entry, whose cells `read_entry` adds to the list.
template <typename ReadEntry>
CellList read_counted(std::string_view text, const std::string& name, std::vector<std::string>& notes,
                      ReadEntry read_entry) {
  LineReader lines(text, name, '#');
  const Line header = lines.expect("the count");
  const int count = lines.integer(header, header.text, "the count", 0, kMostListedGoals);
  CellList list{name};
  while (const auto line = lines.next()) {
    if (std::ssize(list.entries) == count) {
      notes.push_back(fmt::format("{}:{}: the count is {}, so this line and the rest are not used", name,
                                  line->number, count));
      break;
    }
    list.entries.push_back({line->number, static_cast<int>(list.cells.size())});
    read_entry(lines, *line, list);
    list.entries.back().count = static_cast<int>(list.cells.size()) - list.entries.back().first;
  }
  if (std::ssize(list.entries) < count)
    lines.refuse(header, fmt::format("the count is {}, but {} entries follow", count, list.entries.size()));
  return list;
}

}  // namespace

void CellList::refuse(std::size_t index, const std::string& cause) const {
  const auto entry = std::ranges::find_if(
      entries, [&](const Entry& each) { return index - each.first < static_cast<std::size_t>(each.count); });
  throw InputError(fmt::format("{}:{}: {}", name, entry->line, cause));
}

CellList parse_locations(std::string_view text, const std::string& name, const Grid& grid,
                         std::vector<std::string>& notes) {
  return read_counted(text, name, notes, [&](const LineReader& lines, const Line& line, CellList& list) {
    if (list.cells.size() + std::ranges::count(line.text, ',') >= kMostListedGoals)
      lines.refuse(line, fmt::format("the file is over the limit of {} locations", kMostListedGoals));
    for (const std::string_view word : split(line.text, ',')) {
      const Cell cell = lines.integer(line, word, "a location (row * width + column)", 0, grid.size() - 1);
      if (!grid.is_free(cell))
        lines.refuse(line, fmt::format("location {} is the wall at {}", cell, grid.name(cell)));
      list.cells.push_back(cell);
    }
  });
}

bool is_pickup_and_delivery(std::string_view text) {
  LineReader lines(text, "", '#');
  lines.next();
  const std::string_view first = lines.next().value_or(Line()).text.substr(0, 100);
  return first.find(',') == std::string_view::npos && words(first).size() > 1;
}

CellList parse_pickup_and_delivery(std::string_view text, const std::string& name, const FloorPlan& floor,
                                   std::vector<std::string>& notes) {
  int wrapped = 0;
  int first_wrapped = 0;
  CellList tasks =
      read_counted(text, name, notes, [&](const LineReader& lines, const Line& line, CellList& list) {
        const std::vector<std::string_view> fields = words(line.text.substr(0, 1000));
        if (fields.size() != 5) {
          lines.refuse(
              line, fmt::format(
                        "expected 5 fields (release time, pickup, delivery, and the time at each), found {}",
                        fields.size()));
        }
        if (floor.endpoints.empty())
          lines.refuse(line,
                       fmt::format("pickups and deliveries are numbers of endpoints (e), and {} has none",
                                   floor.name));
        const auto seconds = [&](std::size_t field, const char* what, double most) {
          return lines.integer(line, fields[field], what, 0, static_cast<int>(most)) * kSecond;
        };
        list.entries.back().release = seconds(0, "the release time", kLongestDuration);
        for (const std::size_t field : {1, 2}) {
          const int number =
              lines.integer(line, fields[field], "an endpoint's number", 0, std::numeric_limits<int>::max());
          if (number >= std::ssize(floor.endpoints) && wrapped++ == 0) first_wrapped = line.number;
          list.cells.push_back(floor.endpoints[number % floor.endpoints.size()]);
          list.stays.push_back(seconds(field + 2, "the time at an endpoint", 1e5));
        }
      });
  if (wrapped > 0) {
    notes.push_back(fmt::format(
        "{}:{}: {} has only {} endpoints, so this number and {} more are taken modulo that, as MCA-RMCA does",
        name, first_wrapped, floor.name, floor.endpoints.size(), wrapped - 1));
  }
  std::ranges::stable_sort(tasks.entries, {}, &CellList::Entry::release);
  return tasks;
}

}  // namespace kinofleet
