#include "kinofleet/scenarios/formats/task_csv.hpp"

#include <algorithm>
#include <set>
#include <span>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/csv.hpp"
#include "kinofleet/scenarios/files/names.hpp"
#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {
namespace {

Cell read_cell(const CsvReader& csv, std::size_t x_column, std::size_t y_column, const Grid& grid) {
  const int x = csv.whole_number(x_column, 0, grid.width() - 1);
  const Cell cell = grid.cell(x, csv.whole_number(y_column, 0, grid.height() - 1));
  if (!grid.is_free(cell)) csv.refuse(fmt::format("{} is a wall", grid.name(cell)));
  return cell;
}

std::optional<std::size_t> find_release(const CsvReader& csv) {
  std::optional<std::size_t> found;
  for (const char* name : {"release", "release_time", "release time", "release (s)"}) {
    if (found && csv.column(name)) csv.refuse("there are two columns of release times");
    if (!found) found = csv.column(name);
  }
  return found;
}

/// A spreadsheet saves a merged cell in its first row alone.
void note_unnamed(const std::string& name, std::span<const int> lines, std::vector<std::string>& notes) {
  constexpr std::size_t kMostNamed = 8;
  if (lines.empty()) return;
  notes.push_back(
      fmt::format("{}:{}: the task has no name on line{} {}{}, so each is a task of its own; to go on with a "
                  "task, repeat its name",
                  name, lines[0], lines.size() > 1 ? "s" : "",
                  fmt::join(lines.first(std::min(lines.size(), kMostNamed)), ", "),
                  lines.size() > kMostNamed ? " and more" : ""));
}

}  // namespace

CellList parse_task_csv(std::string_view text, const std::string& name, const Grid& grid,
                        std::vector<std::string>& notes) {
  CsvReader csv(text, name, {"x", "y"});
  const auto [x, y] = csv.required_columns<2>();
  const auto release = find_release(csv);
  const auto task = csv.column("task");
  csv.note_unused({"task", release ? csv.names()[*release] : "release"}, notes);

  CellList list{name};
  std::set<std::string> tasks;
  Lookalikes lookalikes(name, "tasks");
  std::vector<int> unnamed_lines;
  for (std::string last_task; csv.next_row();) {
    if (list.cells.size() == kMostListedGoals)
      csv.refuse(fmt::format("the file is over the limit of {} rows", kMostListedGoals));
    const bool goes_on = task && !last_task.empty() && csv.text(*task) == last_task;
    if (task) last_task = csv.text(*task);
    if (!goes_on && !last_task.empty() && !tasks.insert(last_task).second) {
      csv.refuse(fmt::format("the rows of the task {} must follow one another", quote(last_task)));
    }
    if (!goes_on && !last_task.empty()) lookalikes.add(last_task, csv.line());
    if (!goes_on && (folded(last_task) == "total" || folded(last_task) == "sum"))
      notes.push_back(fmt::format("{}:{}: {} is taken as a task; if it is a row of sums, remove it", name,
                                  csv.line(), quote(last_task)));
    if (last_task.empty()) unnamed_lines.push_back(csv.line());
    const bool has_release = release && !csv.text(*release).empty();
    const Time released = has_release ? from_seconds(csv.number(*release, 0, kLongestDuration)) : 0;
    if (!goes_on) list.entries.push_back({csv.line(), static_cast<int>(list.cells.size()), 0, released});
    if (has_release && released != list.entries.back().release)
      csv.refuse("the rows of one task have different release times");
    list.cells.push_back(read_cell(csv, x, y, grid));
    ++list.entries.back().count;
  }
  lookalikes.warn(notes);
  if (!tasks.empty()) note_unnamed(name, unnamed_lines, notes);
  std::ranges::stable_sort(list.entries, {}, &CellList::Entry::release);
  return list;
}

CellList parse_tasks(std::string_view text, const std::string& name, const FloorPlan& floor,
                     std::vector<std::string>& notes) {
  // A list of locations has no letter outside its comments, but a title may be a bare number.
  LineReader lines(text, name, '#');
  for (int looked = 0; looked < 20; ++looked) {
    if (const auto line = lines.next(); line && line->text.find_first_of("xX") != std::string_view::npos)
      return parse_task_csv(text, name, floor.grid, notes);
  }
  if (is_pickup_and_delivery(text)) return parse_pickup_and_delivery(text, name, floor, notes);
  return parse_locations(text, name, floor.grid, notes);
}

}  // namespace kinofleet
