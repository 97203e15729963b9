#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

constexpr const char* kJoint = "joint";

PickerTimes read_picker_times(const Options& orders, std::uint64_t seed) {
  const GoalTime pick = read_goal_time(orders, "orders.pick");
  if (const double least = keys::range("orders.pick").least; pick.mean < least)
    orders.refuse("pick", fmt::format("the mean must be at least {} s", least));
  const bool is_fixed = pick.shape == GoalTime::Shape::fixed;
  const double usual = keys::usual_number("orders.hold");
  const double hold = keys::number(orders, "orders.hold", is_fixed ? std::min(pick.mean, usual) : usual);
  if (is_fixed && hold > pick.mean)
    orders.refuse(
        "hold", fmt::format("{} s is longer than the pick of {} s, of which it is a part", hold, pick.mean));
  return {pick, std::max<Time>(1, from_seconds(hold)), read_goal_time(orders, "orders.per_line"),
          read_goal_time(orders, "orders.per_order"), seed};
}

void read_station_work(Goods& goods, const FloorPlan& floor, const Options& orders) {
  goods.backlog = static_cast<int>(keys::integer(orders, "orders.backlog"));
  goods.slots = static_cast<int>(keys::integer(orders, "orders.slots"));
  if (const auto split = keys::number_unless_word(orders, "orders.split")) goods.split = from_seconds(*split);
  goods.merge = from_seconds(keys::number(orders, "orders.merge"));
  goods.store = from_seconds(keys::number(orders, "orders.store"));
  const double room = static_cast<double>(goods.capacity) * static_cast<double>(floor.shelves.size());
  if (const auto share = keys::number_unless_word(orders, "orders.restock_to")) {
    goods.restock_to = std::llround(*share * room);
  } else {
    for (const Lot& lot : goods.stock) goods.restock_to += lot.units;
  }
}

/// Our two rules go together, so naming another for one makes RAWSim-O's the default for the other.
void read_rules(Rules& rules, const Options& orders, const Registry& registry) {
  const auto is_joint = [&](const char* key) { return !orders.has(key) || orders.value(key) == kJoint; };
  const std::string order_rule =
      keys::choice_among(orders, "orders.order_rule", names_in(registry.order_rules),
                         is_joint("shelf_rule") ? nullptr : "matching");
  const std::string shelf_rule =
      keys::choice_among(orders, "orders.shelf_rule", names_in(registry.shelf_rules),
                         order_rule == kJoint ? nullptr : "pile-on");
  if (order_rule == kJoint && shelf_rule != kJoint) {
    orders.refuse("order_rule",
                  fmt::format("joint waits for the shelf rule joint to call shelves; with {}, use "
                              "another order rule, such as matching",
                              shelf_rule));
  }
  rules.orders = {registry.order_rules.at(order_rule)(orders), "the order rule " + order_rule};
  rules.shelves = {registry.shelf_rules.at(shelf_rule)(orders), "the shelf rule " + shelf_rule};
}

}  // namespace

void read_order_work(OrderSetup& setup, Rules& rules, const FloorPlan& floor, const Options& orders,
                     const Loading& loading) {
  setup.goods.times = read_picker_times(orders, setup.seed);
  read_station_work(setup.goods, floor, orders);
  read_rules(rules, orders, loading.registry);
}

}  // namespace kinofleet
