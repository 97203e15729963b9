#pragma once

#include <filesystem>
#include <optional>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/scenarios/files/dates.hpp"
#include "kinofleet/scenarios/files/time_zone.hpp"
#include "kinofleet/scenarios/formats/map_file.hpp"
#include "kinofleet/scenarios/formats/problem_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/engine/registry.hpp"
#include "kinofleet/sim/simulation/scenario.hpp"

// The readers of a config's parts, and what they share.

namespace kinofleet {

struct Loading {
  const Registry& registry;
  std::vector<std::filesystem::path>& input_files;
  std::vector<std::string>& warnings;

  /// Reads a file, and notes that the run depends on it.
  [[nodiscard]] std::string read(const std::filesystem::path& path) const;

  /// The same for the bytes of a file of orders or stock.
  [[nodiscard]] std::string read_goods_file(const std::filesystem::path& path) const;
};

/// The floor, and the part of it where the robots are.
struct Site {
  FloorPlan floor;
  std::optional<Problem> problem;
  std::vector<Cell> starts = {};
  std::vector<bool> reachable = {};  ///< By cell.
};

/// The config's "map", which it must have, or else the map in that file. Either gets the config's "exits".
FloorPlan read_floor(const Options& config, const Loading& loading,
                     std::optional<std::filesystem::path> file = std::nullopt);

CellSize read_cell_size(const Options& config);

/// The sum of the counts under "kinds", if there are any.
std::optional<int> count_of_kinds(const Options& robots);

/// "cell_size", "zones", and the limits and kinds of so many "robots". It returns `earlier` if that is the
/// same.
std::shared_ptr<const World> read_world(const Options& config, const FloorPlan& floor, int robots,
                                        bool braking_margin, const Loading& loading,
                                        const std::shared_ptr<const World>& earlier = nullptr);

/// The starts, with the "heading" of the "robots" section.
std::vector<Pose> read_headings(const Options& robots, std::span<const Cell> starts, std::uint64_t seed);

/// The key "area", without its name and times.
Calendar::Area read_area(const Options& entry, const FloorPlan& floor);

/// The scenario must have its starts.
void read_execution(Scenario& scenario, const Options& execution, const Loading& loading);

/// Whether plans must leave each robot room to brake, as they must if it may be held up. Call it after the
/// above.
bool read_braking_margin(const Site& site, const Scenario& scenario, const Options& config);

/// What `execution.mode` comes to with the planner that is loaded.
Execution choose_execution(const Loaded& loaded, const Options& execution, bool has_braking_margin);

/// Fills in the site's `starts` and `reachable`.
void place_robots(Site& site, const Options& robots, std::uint64_t seed, const Loading& loading);

/// Refuses a key at the top that is not declared for this `use`: "lifelong" or "one-shot".
void refuse_undeclared_keys(const Options& config, const std::string& use);

/// Warns of each key that is given, and needs something that the config lacks. Call it once all is read.
void warn_of_unused_keys(const Options& config, const Scenario& scenario, const Loading& loading);

/// The same for a one-shot problem.
void warn_of_unused_keys(const Options& config, const Loading& loading);

/// A number of seconds, or a distribution. `name` is dotted.
GoalTime read_goal_time(const Options& options, const std::string& name,
                        const std::optional<GoalTime>& inherited = std::nullopt);

/// All stations of the floor, in reading order, with what the config's "stations" says of them.
std::vector<Station> read_stations(const FloorPlan& floor, const Options& config,
                                   const GoalTime& usual_serve);

/// Takes the share from the pick stations beyond `orders.pick_stations`.
void keep_first_pick_stations(std::vector<Station>& stations, const Options& orders);

/// Whether the config's tasks fill orders.
bool has_orders(const Options& config);

/// Whether they take shelves to stations.
bool carries_shelves(const Site& site, const Options& config);

/// "tasks", "stations" and "orders". The scenario must have its seed and duration. An order file may set its
/// clock.
TaskRules read_tasks(const Site& site, const Options& config, Scenario& scenario, Rules& deciders,
                     const Loading& loading);

/// The stock and the demand, from files or generated. An order file may set the scenario's clock.
void read_goods(OrderSetup& setup, const FloorPlan& floor, std::span<const Station> stations,
                const Options& config, Scenario& scenario, const Loading& loading);

/// The rest of the "orders" section: the work at stations, and the rules.
void read_order_work(OrderSetup& setup, Rules& rules, const FloorPlan& floor, const Options& orders,
                     const Loading& loading);

/// A clock time that the `key` has as its `value`, or in its list. Any date is in `day_first`.
Stamp read_stamp(const Options& options, const std::string& key, const Json& value);

/// Refuses that time if the run has no clock that it could be read on.
void require_clock(const Options& options, const std::string& key, const std::string& text,
                   const Stamp& stamp, const std::optional<WallClock>& clock);

/// From Monday on. If the key is missing, all are true.
using Weekdays = std::array<bool, 7>;
Weekdays read_weekdays(const Options& options, const std::string& key, const std::optional<WallClock>& clock);

std::optional<TimeZone> read_time_zone(const Options& config);

/// "start", in its "time_zone".
std::optional<WallClock> read_start(const Options& config);

/// That, "duration" and "warm_up".
void read_span(Scenario& scenario, const Options& config);

/// Whether the config's "calendar" can hold a robot up.
bool closes_stations_or_areas(const Site& site, const Scenario& scenario, const Options& config);

/// What it says of each station, also for the times outside the run.
std::map<Cell, Schedule> read_all_breaks(const Options& config, const FloorPlan& floor,
                                         std::span<const Station> stations,
                                         const std::optional<WallClock>& clock);

/// `rules` must have their stations, and the scenario its world, starts and clock.
std::shared_ptr<const Calendar> read_calendar(const Options& config, const FloorPlan& floor,
                                              const TaskRules& rules, const Scenario& scenario,
                                              const Loading& loading);

/// The "battery" sections of the config and of its kinds, if there are any. The scenario must have its tasks.
std::optional<Power> read_power(const Site& site, const Options& config, const Scenario& scenario,
                                const Loading& loading);

/// "costs", and the "cost" of each kind. The scenario must have its tasks and its power.
Bill read_bill(const Options& config, const FloorPlan& floor, const Scenario& scenario);

/// "tolls" and "map_tolls" in the "planner" section.
void read_tolls(Scenario& scenario, const FloorPlan& floor, const Options& planner, const Loading& loading);

/// The "planner" section. The scenario must have its world and tasks, and the instance its world.
void read_planner(LoadedConfig& loaded, const FloorPlan& floor, const Options& options,
                  const Loading& loading);
void read_planner(LoadedInstance& loaded, const Options& options, const Loading& loading);

/// The keys of a map, for a choice among them.
template <typename Map>
std::vector<std::string> names_in(const Map& map) {
  std::vector<std::string> names;
  names.reserve(map.size());
  for (const auto& [name, value] : map) names.push_back(name);
  return names;
}

}  // namespace kinofleet
