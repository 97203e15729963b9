#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "kinofleet/sim/engine/assigner.hpp"
#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/engine/order_rules.hpp"
#include "kinofleet/sim/engine/planner.hpp"
#include "kinofleet/sim/engine/storage_rule.hpp"

namespace kinofleet {

struct PlannerEntry {
  /// Reads the planner's own keys from the config's "planner" object. It is also called to validate
  /// configs, so real work should wait for the first episode.
  using Factory = std::function<std::unique_ptr<Planner>(const Options& options)>;

  Factory make;
  Factory make_one_shot = nullptr;  ///< For `solve`, if it can.

  double period = 5.0;   ///< Its default for `planner.period`, in seconds.
  double window = 40.0;  ///< Its default for `planner.window`.
  bool rescue = false;   ///< Its default for `planner.rescue`: whether the last resort ends its jams.

  /// Declares `Abilities::one_way` for all planners that the entry makes.
  bool one_way = false;
};

/// The planners, assigners and rules that configs can name.
struct Registry {
  std::map<std::string, PlannerEntry> planners;

  /// Each reads its own keys from the config's "tasks" object.
  std::map<std::string, std::function<std::unique_ptr<Assigner>(const Options& options)>> assigners;
  std::map<std::string, std::function<std::unique_ptr<StorageRule>(const Options& options)>> storage_rules =
      {};

  /// Each reads its own keys from the config's "orders" object.
  std::map<std::string, std::function<std::unique_ptr<OrderRule>(const Options& options)>> order_rules = {};
  std::map<std::string, std::function<std::unique_ptr<ShelfRule>(const Options& options)>> shelf_rules = {};
};

}  // namespace kinofleet
