#include "kinofleet/planners/builtin.hpp"

#include "kinofleet/planners/external/external.hpp"
#include "kinofleet/planners/mass/mass.hpp"
#include "kinofleet/planners/mass_lns/mass_lns.hpp"
#include "kinofleet/planners/pibt/pibt_adg.hpp"
#include "kinofleet/planners/pp_adg/pp_adg.hpp"
#include "kinofleet/planners/sipp_ip/planner.hpp"
#include "kinofleet/sim/tasks/assigners.hpp"
#include "kinofleet/sim/tasks/storage_rules.hpp"

namespace kinofleet {

Registry builtin_registry() {
  Registry registry;
  registry.planners["mass"] = mass_planner();
  registry.planners["pibt-adg"] = pibt_adg_planner();
  registry.planners["mass-lns"] = mass_lns_planner();
  registry.planners["pp-adg"] = pp_adg_planner();
  registry.planners["sipp-ip"] = sipp_ip_planner();
  for (auto& [name, entry] : registry.planners) entry.rescue = entry.one_way = true;
  registry.planners["external"] = external_planner();

  registry.assigners["nearest"] = [](const Options&) { return std::make_unique<NearestAssigner>(); };
  registry.assigners["matching"] = [](const Options&) { return std::make_unique<MatchingAssigner>(); };
  registry.assigners["greedy"] = [](const Options&) { return std::make_unique<GreedyAssigner>(); };

  registry.storage_rules["nearest"] = [](const Options&) { return std::make_unique<NearestStorage>(); };
  registry.storage_rules["random"] = [](const Options&) { return std::make_unique<RandomStorage>(); };
  return registry;
}

}  // namespace kinofleet
