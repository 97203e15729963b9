#include "kinofleet/scenarios/config/order_file.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

/// One may stand without a list. None if there is anything else than texts.
std::optional<std::vector<std::string>> texts_in(const Json& value) {
  const Json list = value.is_array() ? value : Json::array({value});
  if (list.empty() || !std::ranges::all_of(list, &Json::is_string)) return std::nullopt;
  return list.get<std::vector<std::string>>();
}

void read_columns(OrderFormat& format, const Options& columns) {
  for (std::size_t field = 0; field < kOrderFields.size(); ++field) {
    const char* key = kOrderFields[field];
    const Json& value = columns.value(key);
    if (!columns.has(key)) continue;
    auto& names = format.columns[field];
    names = value.is_null() && field > kSkuField ? std::vector<std::string>() : texts_in(value);
    if (!names || (field == kQuantityField && names->size() > 1))
      columns.refuse(key, field == kQuantityField ? "expected the name of one column, or null"
                                                  : "expected the name of a column, or a list of them");
    columns.resolve_as(key, value);
  }
  columns.refuse_unknown_keys();
}

std::vector<RowCondition> read_where(const Options& orders) {
  constexpr const char* kExpected =
      R"(expected columns with their texts, as in {"Site": ["A", "B"], "Status": {"not": "void"}})";
  const Json& where = orders.value("where");
  if (!orders.has("where")) return {};
  if (!where.is_object()) orders.refuse("where", kExpected);
  std::vector<RowCondition> conditions;
  for (const auto& [column, value] : where.items()) {
    const bool excludes = value.is_object() && value.size() == 1 && value.contains("not");
    Json list = excludes ? value["not"] : value;
    if (!list.is_array()) list = Json::array({list});
    RowCondition& condition = conditions.emplace_back(RowCondition{column, {}, excludes});
    for (const Json& item : list) {
      if (item.is_structured() || item.is_null()) orders.refuse("where", kExpected);
      condition.texts.push_back(item.is_string() ? item.get<std::string>() : item.dump());
    }
  }
  orders.resolve_as("where", where);
  return conditions;
}

void read_dates(OrderFormat& format, const Options& orders) {
  const Json& given = orders.value("dates");
  if (given.is_string() && given.get<std::string>().find('%') != std::string::npos) {
    format.date_format = orders.text("dates").value_or("");
    if (format.date_format.find("%s") != std::string::npos)
      orders.refuse("dates", R"(for "%s", write "unix")");
    return;
  }
  const std::vector<std::string> styles = keys::declaration("orders.dates")["examples"];
  format.dates = static_cast<DateStyle>(std::ranges::find(styles, orders.choice("dates", "auto", styles)) -
                                        styles.begin());
}

}  // namespace

OrderFormat read_order_format(const Options& config, const std::optional<WallClock>& start) {
  const Options orders = config.section("orders");
  OrderFormat format{.where = read_where(orders), .start = start, .zone = read_time_zone(config)};
  read_columns(format, orders.section("columns"));
  read_dates(format, orders);
  if (const std::string mark = keys::choice(orders, "orders.decimal"); mark != "auto")
    format.dialect.decimal = mark[0];
  orders.value("quotes");
  if (orders.has("quotes")) format.dialect.quotes = orders.flag("quotes", true);
  const Json& due = orders.value("due");
  format.has_due_rule = !due.is_null() && due != "never" && due != Json::array();
  format.has_hours = (format.has_due_rule && !due.is_number()) ||
                     std::ranges::any_of(config.sections("calendar"), [](const Options& entry) {
                       return entry.has("days") || entry.value("from").is_string();
                     });
  return format;
}

OrderFile read_order_file(const Options& orders, const OrderFormat& format, SkuList& skus,
                          const Loading& loading) {
  const std::filesystem::path path = orders.path("file").value_or("");
  const std::optional<std::string> sheet = orders.text("sheet");
  const TableFile table = decode_orders(loading.read_goods_file(path), path.string(), format, sheet);
  if (sheet && !table.is_sheet)
    loading.warnings.emplace_back("orders.sheet has no effect, as the file is no workbook");
  return parse_orders_csv(table, format, skus, loading.warnings);
}

/// A file by the clock may hold a year, of which the run takes its own part. With any other, the later orders
/// stay, as the shelves are filled for them too.
void choose_orders_of_run(OrderFile& file, Time from, const Options& orders, const Scenario& scenario,
                          const Loading& loading) {
  OrderSource& source = file.source;
  std::vector<Order>& listed = file.orders;
  const auto first = std::ranges::lower_bound(listed, from, {}, &Order::release);
  const auto last = std::ranges::lower_bound(listed, scenario.duration, {}, &Order::release);
  const auto name = [&](Time time) {
    return source.is_by_clock && file.clock ? file.clock->stamp(time) : name_of_time(file.clock, time);
  };
  if (first == last && source.is_by_clock) {
    orders.refuse(
        "file",
        fmt::format("its orders are released from {} to {}, and none in the run, which has the start {}",
                    name(listed.front().release), name(listed.back().release), name(0)));
  }
  source.before_start = first - listed.begin();
  source.waiting_at_start = std::ranges::lower_bound(listed, Time{0}, {}, &Order::release) - first;
  if (source.before_start > 0)
    loading.warnings.push_back(fmt::format(
        "{} of the {} orders are released before {}, and are left out; orders.from takes in earlier ones",
        source.before_start, listed.size(), name(from)));
  if (last != listed.end()) {
    loading.warnings.push_back(
        fmt::format("{} of the {} orders are released after the run has ended, the first at {}, and are in "
                    "none of its figures{}",
                    listed.end() - last, listed.size(), name(last->release),
                    scenario.ends_with_orders ? "" : R"(; the duration "orders" takes them all)"));
  }
  // One that comes at the run's last instant has no time in it.
  for (Order& order : std::span(last, listed.end()))
    order.release = std::max(order.release, scenario.duration + 1);
  if (!source.is_by_clock) return;
  source.after_end = listed.end() - last;
  listed.erase(last, listed.end());
  listed.erase(listed.begin(), listed.begin() + source.before_start);
  listed.shrink_to_fit();
}

}  // namespace kinofleet
