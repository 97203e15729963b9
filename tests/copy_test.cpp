// A copy of a running simulation goes on exactly as the original would.

#include <thread>

#include "kinofleet/sim/tasks/assigners.hpp"
#include "kinofleet/tools/run/simulation.hpp"
#include "support/features.hpp"

namespace kinofleet {
namespace {

Json untimed(Json result) {
  result.erase("timing");
  return result;
}

struct CopiedCentre : Sandbox {
  CopiedCentre() { write("f.layout", kCentre); }

  [[nodiscard]] Simulation start(const std::vector<std::string>& settings,
                                 const Registry& registry = builtin_registry()) const {
    return Simulation(path("f.layout"), settings, registry);
  }
};

TEST_CASE_METHOD(CopiedCentre, "a copy gives the original's result, and does not disturb it") {
  const std::string planner = GENERATE("mass", "mass-lns", "pp-adg", "pibt-adg", "sipp-ip");
  const std::string letters = GENERATE("sx", "obhckz", "omnalbx");
  CAPTURE(planner, letters);
  const auto settings = with_features(planner, letters);
  const Json alone = untimed(start(settings).finish());

  // Each original is gone before its copy runs, so nothing can be left that points into it.
  Random random(letters.size(), Stream::tasks);
  Simulation chain = start(settings);
  for (int link = 0; link < 12; ++link) {
    const double time = chain.time() + random.between(0, 75);
    link % 2 == 0 ? chain.run_until(time) : void(chain.run_to_offer(time));
    chain = Simulation(chain);
  }
  Simulation twin = chain;
  CHECK((untimed(twin.finish()) == alone));
  CHECK((untimed(chain.finish()) == alone));
  CHECK((untimed(Simulation(chain).finish()) == alone));
}

TEST_CASE_METHOD(CopiedCentre, "so does a copy with any other part of MASS") {
  const std::string setting = GENERATE("planner.variant=paper", "planner.coordinator=pbs",
                                       "planner.speed_solver=exact", "planner.speed_solver=bcs");
  CAPTURE(setting);
  Simulation original = start({"duration=90", setting});
  original.run_until(42);
  CHECK((untimed(Simulation(original).finish()) == untimed(original.finish())));
}

TEST_CASE_METHOD(CopiedCentre, "copies can try different answers to one offer, side by side", "[threads]") {
  const auto settings = with_features("pibt-adg", "bc");
  Simulation original = start(settings);
  original.run_until(100);
  const std::optional<Offer> offer = original.run_to_offer(500);
  REQUIRE(offer);
  Simulation usual = original;
  Simulation other = original;
  const std::vector<Pairing> nearest = NearestAssigner().assign(*offer);
  usual.answer(nearest);
  CHECK_THROWS_WITH(other.answer({{0, 0}, {0, 0}}), has_text("twice"));
  other.answer({{nearest[0].robot, nearest[0].task == 0 ? 1 : 0}});
  CHECK_THROWS_WITH(other.answer({}), has_text("no offer waits"));
  {
    const std::jthread first([&] { usual.finish(); });
    const std::jthread second([&] { other.finish(); });
  }
  CHECK((untimed(usual.finish()) == untimed(start(settings).finish())));
  CHECK((untimed(other.finish()) != untimed(usual.finish())));
}

TEST_CASE_METHOD(CopiedCentre, "what cannot be copied is named, and the run goes on") {
  struct Oldest final : Assigner {
    std::vector<Pairing> assign(const Offer& /*offer*/) override { return {{0, 0}}; }
  };
  Registry registry = builtin_registry();
  registry.assigners["oldest"] = [](const Options&) { return std::make_unique<Oldest>(); };
  Simulation own = start({"duration=60", "tasks.assigner=oldest"}, registry);
  own.run_until(20);
  CHECK_THROWS_WITH(Simulation(own), has_text("as the assigner oldest cannot") && has_text("copy()"));
  CHECK(own.finish()["goals"] > 0);
  const Simulation outside = start({R"(planner={"name": "external", "command": ["true"], "one_way": true})"});
  CHECK_THROWS_WITH(Simulation(outside), has_text("as the planner external cannot"));
}

}  // namespace
}  // namespace kinofleet
