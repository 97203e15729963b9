#include "targets.hpp"

#include <sstream>

#include "kinofleet/planners/builtin.hpp"
#include "kinofleet/planners/external/protocol.hpp"
#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/formats/exits_file.hpp"
#include "kinofleet/scenarios/formats/map_file.hpp"
#include "kinofleet/scenarios/formats/orders_csv.hpp"
#include "kinofleet/scenarios/formats/problem_file.hpp"
#include "kinofleet/scenarios/formats/scen_file.hpp"
#include "kinofleet/scenarios/formats/task_csv.hpp"
#include "kinofleet/sim/execution/dependency_executor.hpp"
#include "kinofleet/sim/record/trace_check.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "kinofleet/tools/studies/compare/experiment.hpp"
#include "kinofleet/tools/studies/compare/sweep_folder.hpp"
#include "kinofleet/tools/views/timeline/timeline.hpp"

namespace kinofleet {
namespace {

template <typename Parse>
int accepts(Parse parse) {
  try {
    parse();
    return 1;
  } catch (const InputError&) {
    return 0;
  }
}

const World& small_world() {
  static const Grid grid = parse_map("R...\n.@S.\nR..P\n", "m").grid;
  static const Kinematics moves({}, 1, longest_move(grid));
  static const World world(grid, Fleet{{{moves, moves}}});
  return world;
}

/// Configs and experiments name files, so those keys are fixed: a fuzzer must not roam the disk.
int read_configs(const std::string& text) {
  Json file = parse_json(text, "c");
  const int problems = accepts([&] { parse_problem(file, "p", [](const auto&) { return false; }); });
  if (!file.is_object()) return problems;
  if (is_one_shot(file)) {
    file["map"] = KINOFLEET_SOURCE_DIR "/tests/fuzz/seeds/map/layout";
    file["scen"] = KINOFLEET_SOURCE_DIR "/tests/fuzz/seeds/lists/scen";
    return accepts([&] { load_instance(file, "c", builtin_registry()); });
  }
  if (file.contains("base") && file["base"].is_string()) file.erase("base");
  const int experiments = accepts([&] { parse_experiment(file, "e", {}); });
  file.erase("problem");
  file.erase("exits");
  for (const auto& [section, key] : {std::pair{"tasks", "file"}, {"orders", "file"}, {"orders", "stock"}}) {
    if (file.contains(section) && file[section].is_object()) file[section].erase(key);
  }
  file["map"] = KINOFLEET_SOURCE_DIR "/tests/data/version-1/floor.layout";
  return problems + experiments + accepts([&] { load_config(file, "c", builtin_registry()); });
}

void read_trace(const std::string& text) {
  std::istringstream for_checker(text);
  std::istringstream for_timeline(text);
  check_trace(for_checker, "t");
  const Timeline timeline(for_timeline, "t");
  for (int robot = 0; robot < timeline.robot_count(); ++robot) {
    static_cast<void>(timeline.robot_at(robot, timeline.duration() / 2));
    static_cast<void>(timeline.route_ahead(robot, 0, timeline.duration()));
  }
  static_cast<void>(timeline.waiting(0, timeline.duration()));
  if (const auto& orders = timeline.orders()) static_cast<void>(orders->until(timeline.duration()));
}

int read_goods_files(const std::string& bytes) {
  static const FloorPlan floor = parse_map("RS.\nSSP\n", "m");
  static const std::vector<OrderFormat> formats = {
      {},
      {.dates = DateStyle::spreadsheet, .dialect = {',', false}},
      {.dates = DateStyle::unix_time, .zone = TimeZone::named("America/New_York")},
      {.dates = DateStyle::compact, .start = WallClock{6 * kHour}, .has_due_rule = true},
      {.where = {{"sku", {"b"}, true}}, .date_format = "%d.%m.%Y %H%M"}};
  std::vector<std::string> notes;
  SkuList in_stock;
  int accepted = accepts([&] { parse_stock_csv(decode_stock(bytes, "s"), floor, 100, 2, in_stock, notes); });
  for (const OrderFormat& format : formats) {
    accepted += accepts([&] {
      SkuList ordered;
      const OrderFile file = parse_orders_csv(decode_orders(bytes, "o", format), format, ordered, notes);
      notes.push_back(name_of_time(file.clock, file.orders.back().release));
    });
  }
  return accepted;
}

/// As far as the robots would take it.
void read_reply(const std::string& text, PlanTiming timing) {
  ActionSink nobody;
  DependencyExecutor executor(small_world(), std::array{Pose{0}, Pose{8}}, timing);
  Episode episode{small_world(), 0, 40 * kSecond, 0, executor.commit(0, nobody)};
  episode.robots[0].goals = {{ActionKind::attach, 6, kSecond}, {ActionKind::serve, 11, kSecond}};
  Outcome outcome = checked(episode, parse_reply(text, episode, timing), timing);
  if (outcome.status != Outcome::Status::failed)
    executor.adopt(episode, std::move(outcome.plans), {}, nobody);
  executor.finish(100 * kSecond, nobody);
}

}  // namespace

bool run_fuzz_target(const std::string& target, const std::string& bytes) {
  if (target == "goods") return read_goods_files(bytes) > 0;
  int accepted = 0;
  accepts([&] {
    const std::string text = decode_text(bytes, "f");
    const Grid& grid = small_world().grid();
    static const FloorPlan endpoints = parse_map("3,4\n3\n1\n9\nre..\n.@e.\n...e\n", "m");
    std::vector<std::string> notes;
    if (target == "map") {
      accepted = accepts([&] { parse_map(text, "m"); }) + accepts([&] {
                   FloorPlan floor = endpoints;
                   apply_exits(floor, text, "x");
                 });
    } else if (target == "lists") {
      accepted = accepts([&] { parse_tasks(text, "t", endpoints, notes); }) +
                 accepts([&] { parse_scen(text, "s", grid, 2); }) + accepts([&] {
                   Json config = Json::object();
                   apply_setting(config, parse_setting(text));
                 });
    } else if (target == "config") {
      accepted = read_configs(text);
    } else if (target == "sweep") {
      accepted = accepts([&] { parse_index(text, "/nowhere/sweep.json"); });
    } else if (target == "trace") {
      accepted = accepts([&] { read_trace(text); });
    } else if (target == "reply") {
      for (const PlanTiming timing : {PlanTiming::exact, PlanTiming::order_only})
        accepted += accepts([&] { read_reply(bytes, timing); });
      accepted += accepts([&] { parse_offer_reply(bytes, {{4, 7}, {nullptr, nullptr}, {}}); });
    } else {
      throw std::invalid_argument("there is no fuzz target " + target);
    }
  });
  return accepted > 0;
}

}  // namespace kinofleet
