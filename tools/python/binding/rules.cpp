// The rules for orders, shelves and storage, as calls of Python functions. _rules.py says what each field
// means.

#include "kinofleet/tools/python/binding/rules.hpp"

#include <fmt/core.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/python/binding/values.hpp"

namespace kinofleet::python {
namespace {

using Numbers = std::vector<std::int64_t>;
using TwoPlaces = std::optional<std::pair<std::int64_t, std::int64_t>>;

template <typename Items, typename Value>
nb::object column_of(const Items& items, Value value_of) {
  std::vector<std::invoke_result_t<Value, const typename Items::value_type&>> values;
  values.reserve(items.size());
  for (const auto& item : items) values.push_back(std::invoke(value_of, item));
  return array_of(std::move(values), {items.size()});
}

nb::object table_of(Numbers numbers, std::size_t columns) {
  const std::size_t rows = numbers.size() / columns;
  return array_of(std::move(numbers), {rows, columns});
}

template <typename Seconds>
nb::object by_shelf_and_station(const Warehouse& warehouse, Seconds time_of) {
  std::vector<double> seconds;
  seconds.reserve(warehouse.shelves.size() * warehouse.stations.size());
  for (const StockedShelf& shelf : warehouse.shelves) {
    for (const PickStation& station : warehouse.stations)
      seconds.push_back(seconds_or_infinity(time_of(shelf, station)));
  }
  return array_of(std::move(seconds), {warehouse.shelves.size(), warehouse.stations.size()});
}

nb::object field_of_backlog(const Warehouse& warehouse, const std::string& name) {
  const auto& backlog = warehouse.backlog;
  if (name == "backlog") return column_of(backlog, [](const auto& each) { return each.first; });
  if (name == "release")
    return column_of(backlog, [](const auto& each) { return to_seconds(each.second.release); });
  if (name == "due")
    return column_of(backlog, [](const auto& each) { return seconds_or_infinity(each.second.due); });
  if (name == "work")
    return column_of(backlog, [](const auto& each) { return to_seconds(each.second.work); });
  if (name != "lines") throw nb::key_error(name.c_str());
  Numbers rows;
  for (std::int64_t place = 0; const auto& [number, order] : backlog) {
    for (const Order::Line& line : order.lines) rows.insert(rows.end(), {place, line.sku, line.units});
    ++place;
  }
  return table_of(std::move(rows), 3);
}

nb::object field_of_stations(const Warehouse& warehouse, const std::string& name) {
  const auto& stations = warehouse.stations;
  if (name == "free_slots")
    return column_of(stations,
                     [&](const PickStation& each) -> std::int64_t { return warehouse.free_slots(each); });
  if (name == "stations")
    return column_of(stations, [](const PickStation& each) -> std::int64_t { return each.cell; });
  if (name == "pace") return column_of(stations, [](const PickStation& each) { return each.pace; });
  if (name != "wanted" && name != "called") return field_of_backlog(warehouse, name);
  Numbers wanted;
  Numbers called;
  for (std::int64_t index = 0; const PickStation& station : stations) {
    for (const Order& order : station.orders) {
      for (const Order::Line& line : order.lines) {
        if (line.unreserved > 0)
          wanted.insert(wanted.end(), {index, line.sku, line.unreserved, order.number});
      }
    }
    for (const ShelfVisit& visit : station.visits) called.insert(called.end(), {index, visit.shelf});
    ++index;
  }
  return name == "wanted" ? table_of(std::move(wanted), 4) : table_of(std::move(called), 2);
}

nb::object field_of(const Warehouse& warehouse, std::uint64_t chance, const std::string& name) {
  if (name == "time") return nb::cast(to_seconds(warehouse.now));
  if (name == "chance") return nb::cast(chance);
  if (name == "sku_count") return nb::cast(warehouse.holdings.size());
  if (name == "shelves")
    return column_of(warehouse.shelves, [](const StockedShelf& each) -> std::int64_t { return each.cell; });
  if (name == "is_available")
    return column_of(warehouse.shelves,
                     [](const StockedShelf& each) -> std::uint8_t { return each.is_available ? 1 : 0; });
  if (name == "seconds")
    return by_shelf_and_station(warehouse, [](const StockedShelf& shelf, const PickStation& station) {
      return station.inwards->from_cell(shelf.cell);
    });
  if (name != "stock") return field_of_stations(warehouse, name);
  Numbers rows;
  for (std::int64_t index = 0; const StockedShelf& shelf : warehouse.shelves) {
    for (const auto& [sku, units] : shelf.units) rows.insert(rows.end(), {index, sku, units});
    ++index;
  }
  return table_of(std::move(rows), 3);
}

/// The view ends with the call, as the function may keep it.
template <typename Answer>
Answer ask(const char* role, std::function<nb::object(const std::string&)> make) {
  Answer answer{};
  Functions::with(role, [&](nb::handle function) {
    const nb::object view = nb::cast(View{std::move(make)});
    const std::unique_ptr<View, void (*)(View*)> until_the_end(nb::cast<View*>(view),
                                                               [](View* own) { own->make = nullptr; });
    answer = nb::cast<Answer>(call(function, view));
  });
  return answer;
}

void require_place(const char* rule, const char* what, std::int64_t place, std::size_t count) {
  if (place < 0 || std::cmp_greater_equal(place, count))
    throw InputError(fmt::format("the {} rule's answer: there is no {} {}; expected one from 0 to {}", rule,
                                 what, place, count - 1));
}

class FunctionOrderRule final : public OrderRule {
 public:
  [[nodiscard]] std::unique_ptr<OrderRule> copy() const override {
    return std::make_unique<FunctionOrderRule>();
  }

  std::optional<Choice> choose(const Warehouse& warehouse, std::uint64_t chance) override {
    const auto answer = ask<TwoPlaces>(
        "order_rule", [&](const std::string& name) { return field_of(warehouse, chance, name); });
    if (!answer) return std::nullopt;
    const auto [place, station] = *answer;
    require_place("order", "place in the backlog", place, warehouse.backlog.size());
    require_place("order", "station", station, warehouse.stations.size());
    if (warehouse.free_slots(warehouse.stations[station]) <= 0)
      throw InputError(fmt::format("the order rule's answer: station {} has no free slot", station));
    return Choice{std::next(warehouse.backlog.begin(), place)->first, static_cast<int>(station)};
  }
};

class FunctionShelfRule final : public ShelfRule {
 public:
  [[nodiscard]] std::unique_ptr<ShelfRule> copy() const override {
    return std::make_unique<FunctionShelfRule>();
  }

  std::optional<Choice> choose(const Warehouse& warehouse, const Fetcher& robot,
                               std::uint64_t chance) override {
    const auto time_to_bring = [&](const StockedShelf& shelf, const PickStation& station) {
      return shelf.is_available ? robot.time_to_bring(shelf, station) : kForever;
    };
    const auto answer = ask<TwoPlaces>("shelf_rule", [&](const std::string& name) {
      if (name == "rank") return nb::cast(robot.rank);
      if (name == "fleet") return nb::cast(robot.fleet);
      if (name == "free_in") return nb::cast(to_seconds(robot.free_at - warehouse.now));
      return name == "time_to_bring" ? by_shelf_and_station(warehouse, time_to_bring)
                                     : field_of(warehouse, chance, name);
    });
    if (!answer) return std::nullopt;
    const auto [shelf, station] = *answer;
    require_place("shelf", "shelf", shelf, warehouse.shelves.size());
    require_place("shelf", "station", station, warehouse.stations.size());
    if (time_to_bring(warehouse.shelves[shelf], warehouse.stations[station]) >= kForever)
      throw InputError(fmt::format(
          "the shelf rule's answer: shelf {} {}", shelf,
          warehouse.shelves[shelf].is_available
              ? fmt::format("cannot be brought to station {}, which is closed or cut off", station)
              : "is not available"));
    return Choice{static_cast<int>(shelf), static_cast<int>(station)};
  }
};

class FunctionStorageRule final : public StorageRule {
 public:
  [[nodiscard]] std::unique_ptr<StorageRule> copy() const override {
    return std::make_unique<FunctionStorageRule>();
  }

  int choose(const StorageOffer& offer) override {
    const auto place = ask<std::int64_t>("storage_rule", [&](const std::string& name) {
      if (name == "shelf") return nb::cast(offer.shelf);
      if (name == "station") return nb::cast(offer.station);
      if (name == "chance") return nb::cast(offer.chance);
      if (name == "seconds") return column_of(offer.time_from_station, seconds_or_infinity);
      if (name == "cells") return column_of(offer.cells, [](Cell cell) -> std::int64_t { return cell; });
      throw nb::key_error(name.c_str());
    });
    require_place("storage", "cell", place, offer.cells.size());
    return static_cast<int>(place);
  }
};

}  // namespace

nb::object View::field(const std::string& name) const {
  if (!make)
    throw std::runtime_error(name +
                             " was not asked for during the rule's call, and the run has gone on since");
  return make(name);
}

void add_rules(Registry& registry, const nb::dict& by_role) {
  if (by_role.contains("order_rule"))
    registry.order_rules["python"] = [](const Options&) { return std::make_unique<FunctionOrderRule>(); };
  if (by_role.contains("shelf_rule"))
    registry.shelf_rules["python"] = [](const Options&) { return std::make_unique<FunctionShelfRule>(); };
  if (by_role.contains("storage_rule"))
    registry.storage_rules["python"] = [](const Options&) { return std::make_unique<FunctionStorageRule>(); };
}

}  // namespace kinofleet::python
