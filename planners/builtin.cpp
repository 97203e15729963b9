#include "kinofleet/planners/builtin.hpp"

#include <nlohmann/json.hpp>

#include "kinofleet/planners/external/external.hpp"
#include "kinofleet/planners/mass/mass.hpp"
#include "kinofleet/planners/mass_lns/mass_lns.hpp"
#include "kinofleet/planners/pibt/pibt_adg.hpp"
#include "kinofleet/planners/pp_adg/pp_adg.hpp"
#include "kinofleet/planners/sipp_ip/planner.hpp"
#include "kinofleet/sim/orders/classic_rules.hpp"
#include "kinofleet/sim/orders/joint_rules.hpp"
#include "kinofleet/sim/tasks/assigners.hpp"
#include "kinofleet/sim/tasks/storage_rules.hpp"

namespace kinofleet {
namespace {

/// A factory for a rule that has no keys of its own.
template <typename Rule, typename... Settings>
auto making(Settings... settings) {
  return [=](const Options&) { return std::make_unique<Rule>(settings...); };
}

void add_order_rules(Registry& registry) {
  registry.order_rules["joint"] = making<JointOrders>();
  registry.order_rules["matching"] = making<MatchingOrders>();
  registry.order_rules["oldest"] = making<BlindOrders>(BlindOrders::Take::oldest);
  registry.order_rules["random"] = making<BlindOrders>(BlindOrders::Take::random);

  registry.shelf_rules["joint"] = [](const Options& orders) {
    return std::make_unique<JointShelves>(!orders.has("order_rule") || orders.value("order_rule") == "joint");
  };
  registry.shelf_rules["pile-on"] = making<TiedRobots>(TiedRobots::Take::pile_on);
  registry.shelf_rules["nearest"] = making<TiedRobots>(TiedRobots::Take::nearest);
  registry.shelf_rules["random"] = making<TiedRobots>(TiedRobots::Take::random);
}

}  // namespace

Registry builtin_registry() {
  Registry registry;
  registry.planners["mass"] = mass_planner();
  registry.planners["pibt-adg"] = pibt_adg_planner();
  registry.planners["mass-lns"] = mass_lns_planner();
  registry.planners["pp-adg"] = pp_adg_planner();
  registry.planners["sipp-ip"] = sipp_ip_planner();
  for (auto& [name, entry] : registry.planners) entry.rescue = entry.one_way = true;
  registry.planners["external"] = external_planner();

  registry.assigners["nearest"] = making<NearestAssigner>();
  registry.assigners["matching"] = making<MatchingAssigner>();
  registry.assigners["greedy"] = making<GreedyAssigner>();
  registry.assigners["external"] = external_assigner;

  registry.storage_rules["nearest"] = making<NearestStorage>();
  registry.storage_rules["turnover"] = making<TurnoverStorage>();
  registry.storage_rules["random"] = making<RandomStorage>();
  add_order_rules(registry);
  return registry;
}

}  // namespace kinofleet
