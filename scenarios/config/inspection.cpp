#include "kinofleet/scenarios/config/inspection.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "kinofleet/scenarios/config/floor_faults.hpp"
#include "kinofleet/scenarios/config/order_file.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

int units_of(const Order& order) {
  int units = 0;
  for (const Order::Line& line : order.lines) units += line.units;
  return units;
}

/// A day of a file with no dates is named by its number.
Json days_json(const OrderFile& file) {
  const WallClock clock = file.clock.value_or(WallClock());
  std::map<Time, std::array<std::int64_t, 3>> sums;
  for (const Order& order : file.orders) {
    auto& [orders, lines, units] = sums[midnight_of(clock.shown_at(order.release))];
    ++orders;
    lines += std::ssize(order.lines);
    units += units_of(order);
  }
  Json days = Json::array();
  for (const auto& [midnight, sum] : sums)
    days.push_back({{"day", clock.has_date ? WallClock{midnight, true}.stamp(0).substr(0, 10)
                                           : std::to_string(midnight / kDay + 1)},
                    {"orders", sum[0]},
                    {"lines", sum[1]},
                    {"units", sum[2]}});
  return days;
}

Json orders_json(OrderFile file, std::size_t skus) {
  constexpr std::size_t kLargestShown = 5;
  Json json = {{"columns", Json::object()}, {"unused_columns", file.unused_columns}};
  for (const auto& [field, names] : file.source.columns) json["columns"][field] = names;
  json.update(counts_json(file.source.counts));
  json["skus"] = skus;
  json["first_release"] = file.clock ? Json(file.clock->stamp(file.orders.front().release))
                                     : Json(to_seconds(file.orders.front().release));
  const Json days = json["days"] = days_json(file);
  json["busiest_day"] =
      *std::ranges::max_element(days, {}, [](const Json& day) { return day["units"].get<std::int64_t>(); });
  const auto largest = std::span(file.orders).first(std::min(kLargestShown, file.orders.size()));
  std::ranges::partial_sort(file.orders, file.orders.begin() + std::ssize(largest), {},
                            [](const Order& order) { return std::pair(-units_of(order), order.number); });
  for (const Order& order : largest)
    json["largest_orders"].push_back(
        {{"order", order.name}, {"lines", order.lines.size()}, {"units", units_of(order)}});
  return json;
}

}  // namespace

Json floor_counts(const FloorPlan& floor, CellSize size) {
  const Grid& grid = floor.grid;
  return {{"width", grid.width()},
          {"height", grid.height()},
          {"square_metres", std::round(1e6 * grid.free_count() * size.across * size.down) / 1e6},
          {"shelves", floor.shelves.size()},
          {"storage_cells", grid.cells_of(Terrain::storage).size()},
          {"pick_stations", grid.cells_of(Terrain::station).size() - floor.replenishment.size()},
          {"replenishment_stations", floor.replenishment.size()},
          {"chargers", grid.cells_of(Terrain::charger).size()},
          {"starts", grid.cells_of(Terrain::parking).size()}};
}

Json counts_json(const OrderFileCounts& counts) {
  Json json = {{"rows", counts.rows},
               {"orders", counts.orders},
               {"lines", counts.lines},
               {"units", counts.units},
               {"skipped_rows", counts.skipped_rows}};
  for (const auto& [reason, rows] : counts.left_out)
    json["left_out"][reason] = {{"rows", rows.rows}, {"first_line", rows.first_line}};
  return json;
}

bool is_order_file(const std::filesystem::path& path) {
  const std::string ending = lower_case(path.extension().string());
  if (ending == ".json" || !is_regular_file(path)) return false;
  if (ending == ".csv" || ending == ".tsv" || ending == ".xlsx") return true;
  const OrderFormat format;
  const TableFile table = decode_orders(read_bytes(path, kMostGoodsFileBytes), path.string(), format);
  // A config or a map has no row that is split into several words.
  const auto has_words = [](const std::vector<std::string>& names) {
    return std::ranges::count_if(names,
                                 [](const std::string& name) {
                                   return !name.empty() &&
                                          std::isalpha(static_cast<unsigned char>(name[0])) != 0;
                                 }) > 1
               ? 0
               : -1;
  };
  return table.is_sheet || (!trim(table.text).starts_with('{') &&
                            !CsvReader(table.text, table.name, has_words, {}).names().empty());
}

Json head_of_table(const std::filesystem::path& path, const std::optional<std::string>& sheet) {
  constexpr std::size_t kRowsShown = 5;
  const TableFile table =
      decode_orders(read_bytes(path, kMostGoodsFileBytes), path.string(), OrderFormat(), sheet);
  const auto words_in = [](const std::vector<std::string>& names) {
    return static_cast<int>(std::ranges::count_if(names, [](const std::string& name) {
      return !name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) == 0;
    }));
  };
  CsvReader csv(table.text, table.name, words_in, {.is_sheet = table.is_sheet, .is_export = true});
  Json head = {{"columns", csv.names_as_written()}, {"rows", Json::array()}};
  try {
    while (head["rows"].size() < kRowsShown && csv.next_row())
      head["rows"].push_back(std::vector<std::string>(csv.row().begin(), csv.row().end()));
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): `inspect` names the fault
  }
  return head;
}

FloorPlan floor_of(const Json& config, const std::filesystem::path& path, const Registry& registry) {
  std::vector<std::filesystem::path> files;
  std::vector<std::string> warnings;
  const Options options(config, path.string());
  if (!options.has("map")) options.refuse("map", "it is missing, so there is no floor to show");
  return read_floor(options, {registry, files, warnings});
}

Json inspect(const std::string& kind, const Json& config, const std::filesystem::path& path,
             const Registry& registry) {
  Json report = {{"kind", kind}, {"usable", true}};
  std::vector<std::string> faults;
  std::vector<std::string> warnings;
  std::vector<std::filesystem::path> files;
  const Loading loading{registry, files, warnings};
  std::set<std::string> known;
  const auto add_fault = [&](const std::string& fault) {
    if (known.insert(fault).second) faults.push_back(fault);
  };
  const auto attempt = [&](const std::function<void()>& read) {
    try {
      read();
    } catch (const FloorFaults& error) {
      std::ranges::for_each(error.all(), add_fault);
    } catch (const InputError& error) {
      add_fault(error.what());
    }
  };
  // Each part is read alone first, so that a fault in one hides nothing of the others.
  const Options options(config, path.string());
  attempt([&] {
    if (!options.has("map")) return;
    const FloorPlan floor = read_floor(options, loading);
    report["floor"] = floor_counts(floor, read_cell_size(options));
    if (!floor.shelves.empty() && floor.grid.cells_of(Terrain::station).empty())
      warnings.push_back(floor.name +
                         " has shelves but no station (P), so it suits only tasks that carry none");
    if (kind == "floor") refuse_if_any(floor, all_faults(floor));
  });
  attempt([&] {
    if (!options.section("orders").has("file")) return;
    SkuList skus;
    OrderFile file = read_order_file(options.section("orders"),
                                     read_order_format(options, read_start(options)), skus, loading);
    report["orders"] = orders_json(std::move(file), skus.names.size());
    if (kind == "orders") options.refuse_unknown_keys();
  });
  attempt([&] {
    const bool has_starts = report.value(Json::json_pointer("/floor/starts"), 0) > 0;
    if (kind == "orders" || (kind == "floor" && !has_starts && !options.has("robots"))) return;
    warnings = is_one_shot(config) ? load_instance(config, path, registry).warnings
                                   : load_config(config, path, registry).warnings;
  });
  report["usable"] = faults.empty();
  report["faults"] = faults;
  report["warnings"] = warnings;
  return report;
}

}  // namespace kinofleet
