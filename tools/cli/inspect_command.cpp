#include <fmt/format.h>

#include "kinofleet/scenarios/config/inspection.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/left_out.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {
namespace {

/// The title stands before the first line alone.
void print_lines(const char* title, const std::vector<std::string>& lines) {
  for (const std::string& line : lines)
    fmt::print("  {:12}{}\n", std::exchange(title, ""), on_one_line(line));
}

std::string quoted_names(const Json& names, const char* between) {
  std::vector<std::string> all;
  for (const Json& name : names) all.push_back(name.dump());
  return fmt::format("{}", fmt::join(all, between));
}

std::string size_in_words(const Json& part) {
  return fmt::format("{}{}, {}", part.contains("orders") ? counted(part["orders"], "order") + ", " : "",
                     counted(part["lines"], "line"), counted(part["units"], "unit"));
}

void print_orders(const Json& orders) {
  print_lines("orders", {fmt::format("{} of {}, from {}", size_in_words(orders),
                                     counted(orders["skus"], "SKU"), counted(orders["rows"], "row"))});
  std::vector<std::string> lines;
  for (const char* field : {"order", "sku", "quantity", "release", "due"})
    lines.push_back(fmt::format(
        "{:10}{}", field,
        orders["columns"].contains(field) ? quoted_names(orders["columns"][field], " with ") : "none"));
  print_lines("columns", std::exchange(lines, {}));
  if (!orders["unused_columns"].empty())
    print_lines("not used", {quoted_names(orders["unused_columns"], ", ")});
  const Json left_out = orders.value("left_out", Json::object());
  for (const auto& [reason, rows] : left_out.items())
    lines.push_back(fmt::format("{} ({}), the first on line {}", counted(rows["rows"], "row"),
                                why_left_out(reason), rows["first_line"].dump()));
  print_lines("left out", std::exchange(lines, {}));
  for (const Json& day : orders["days"])
    lines.push_back(fmt::format("{:12}{}", day["day"].get<std::string>(), size_in_words(day)));
  print_lines("days", std::exchange(lines, {}));
  if (orders["days"].size() > 1)
    print_lines("busiest", {orders["busiest_day"]["day"].get<std::string>() + ", by units"});
  for (const Json& order : orders["largest_orders"])
    lines.push_back(order["order"].dump() + ": " + size_in_words(order));
  print_lines("largest", lines);
}

void print_report(const Json& report, const std::string& name) {
  fmt::print("{}: {}, which {} be used\n", name,
             report["kind"] == "orders" ? "an order file" : "a " + report["kind"].get<std::string>(),
             report["usable"] == true ? "can" : "cannot");
  if (report.contains("floor")) {
    const Json& floor = report["floor"];
    print_lines("floor",
                {fmt::format("{} x {} cells and {} m² of floor, with {} {} in {}", floor["width"].dump(),
                             floor["height"].dump(), readable_number(floor["square_metres"]),
                             floor["shelves"].dump(), floor["shelves"] == 1 ? "shelf" : "shelves",
                             counted(floor["storage_cells"], "storage cell")),
                 fmt::format("{}, {}, {}, {}", counted(floor["pick_stations"], "pick station"),
                             counted(floor["replenishment_stations"], "replenishment station"),
                             counted(floor["chargers"], "charger"), counted(floor["starts"], "start"))});
  }
  if (report.contains("orders")) print_orders(report["orders"]);
  std::fflush(stdout);
  for (const std::string warning : report["warnings"]) warn(warning);
}

ExitStatus inspect_file(const Arguments& arguments, const Registry& registry) {
  const std::string& name = arguments.operands()[0];
  Json report = {{"kind", "file"}, {"usable", false}, {"faults", Json::array()}, {"warnings", Json::array()}};
  try {
    if (is_order_file(name)) {
      const std::filesystem::path path = name;
      const Json config = {{"orders", {{"file", path.filename().string()}}}};
      report =
          inspect("orders", with_settings(config, anchored(arguments.all("set")), registry), path, registry);
    } else {
      const auto [config, path] = read_named(name, arguments.all("set"), registry);
      const bool is_floor = config.is_object() && config.value("map", Json()) == path.filename().string();
      report = inspect(is_floor ? "floor" : "config", config, path, registry);
    }
  } catch (const InputError& error) {
    report["faults"].push_back(error.what());
  }
  arguments.has("json") ? fmt::print("{}", readable_json(report)) : print_report(report, name);
  for (const std::string fault : report["faults"]) fmt::print(stderr, "error: {}\n", fault);
  return report["usable"] == true ? kDone : kBadInput;
}

}  // namespace

Command inspect_command() {
  return {{"inspect",
           "Show what is read from an order file, a floor or a config, and what is wrong with it",
           "FILE",
           {kSetOption, {"json", "", "print it as JSON"}},
           "kinofleet inspect export.csv"},
          inspect_file};
}

}  // namespace kinofleet
