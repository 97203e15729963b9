#include "kinofleet/tools/run/order_table.hpp"

#include <fstream>

#include <fmt/format.h>

#include "kinofleet/tools/output/csv_text.hpp"
#include "kinofleet/tools/output/files.hpp"

namespace kinofleet {
namespace {

constexpr std::string_view kOrderColumns = "order,station,release,finished,due,late,seconds_late,lines,units";

bool is_order_table(const std::filesystem::path& file) {
  std::string start(kOrderColumns.size() + 3, ' ');  // A byte-order mark may come first.
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return start.find(kOrderColumns) != std::string::npos;
}

std::string seconds_or_blank(Time time) {
  return time == kForever ? "" : fmt::format("{}", to_seconds(time));
}

}  // namespace

/// The first name that no file of the user's has.
std::filesystem::path order_table_in(const std::filesystem::path& folder) {
  std::filesystem::path file = folder / "orders.csv";
  for (int copy = 2; exists(file) && !is_order_table(file); ++copy)
    file = folder / fmt::format("orders-{}.csv", copy);
  return file;
}

std::optional<std::string> write_order_table(const std::filesystem::path& folder, const OrderTally& tally,
                                             const Scenario& scenario) {
  std::map<Cell, std::string> stations = {{kNoCell, ""}};
  for (const Station& station : scenario.tasks.stations)
    stations[station.cell] = csv_text(station.name_on(scenario.world->grid()));
  const std::optional<WallClock>& clock = scenario.clock;

  std::string rows =
      fmt::format("{}{}\n", kOrderColumns, clock ? ",release_clock,finished_clock,due_clock" : "");
  const auto out = std::back_inserter(rows);
  for (const OrderRecord& order : tally.records) {
    const Time overdue = std::max<Time>(0, std::min(order.finished, scenario.duration) - order.due);
    const bool has_due = order.due < kForever;
    fmt::format_to(out, "{},{},{},{},{},{},{},{},{}", csv_text(order.name), stations.at(order.station),
                   to_seconds(order.release), seconds_or_blank(order.finished), seconds_or_blank(order.due),
                   !has_due      ? ""
                   : overdue > 0 ? "1"
                                 : "0",
                   seconds_or_blank(has_due ? overdue : kForever), order.lines, order.units);
    for (const Time time : {order.release, order.finished, order.due}) {
      if (clock) fmt::format_to(out, ",{}", time == kForever ? "" : clock->stamp(time));
    }
    rows += '\n';
  }
  const std::filesystem::path file = order_table_in(folder);
  write_file(file, csv_file(std::move(rows)));
  if (file.stem() == "orders") return std::nullopt;
  return fmt::format("the folder has an orders.csv that is no run's, so the row for each order is in {}",
                     file.filename().string());
}

void remove_order_table(const std::filesystem::path& folder) { remove(order_table_in(folder)); }

}  // namespace kinofleet
