#include "kinofleet/tools/run/order_table.hpp"

#include <fmt/format.h>

#include "kinofleet/tools/run/output/csv_text.hpp"

namespace kinofleet {
namespace {

constexpr std::string_view kOrderColumns = "order,station,release,finished,due,late,seconds_late,lines,units";

std::string seconds_or_blank(Time time) {
  return time == kForever ? "" : fmt::format("{}", to_seconds(time));
}

}  // namespace

std::string order_table_in(const OutputFolder& folder) {
  std::string name = "orders.csv";
  for (int copy = 2; exists(folder.path() / name) && !folder.is_own(name); ++copy)
    name = fmt::format("orders-{}.csv", copy);
  return name;
}

std::optional<std::string> write_order_table(OutputFolder& folder, const OrderTally& tally,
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
                   !has_due        ? ""
                   : order.is_late ? "1"
                                   : "0",
                   seconds_or_blank(has_due ? overdue : kForever), order.lines, order.units);
    for (const Time time : {order.release, order.finished, order.due}) {
      if (clock) fmt::format_to(out, ",{}", time == kForever ? "" : clock->stamp(time));
    }
    rows += '\n';
  }
  const std::string name = order_table_in(folder);
  folder.write(name, csv_file(std::move(rows)));
  if (name == "orders.csv") return std::nullopt;
  return "the folder has an orders.csv that is no run's, so the row for each order is in " + name;
}

}  // namespace kinofleet
