// How robots move: their limits, their kinds, their headings at the start, and the zones.

#include <numeric>

#include <boost/algorithm/string/case_conv.hpp>
#include <fmt/core.h>

#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/files/apportion.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/model/random.hpp"

namespace kinofleet {
namespace {

constexpr std::size_t kMostKinds = 64;
constexpr std::size_t kMostZones = 1000;

using BothLimits = std::array<Limits, 2>;  ///< Without a shelf, and with one.

constexpr std::array<std::pair<const char*, double Limits::*>, 5> kLimitKeys = {
    {{"max_speed", &Limits::max_speed},
     {"acceleration", &Limits::acceleration},
     {"deceleration", &Limits::deceleration},
     {"turn_90", &Limits::turn_90},
     {"turn_180", &Limits::turn_180}}};

Limits read_limits(const Options& options, const std::optional<Limits>& fallback) {
  Limits limits;
  for (const auto& [key, limit] : kLimitKeys)
    limits.*limit = keys::number(options, std::string("robots.") + key,
                                 fallback ? std::optional(*fallback.*limit) : std::nullopt);
  return limits;
}

/// A kind takes a loaded limit from "robots" only where that is given, and is never the quicker for its
/// shelf.
BothLimits read_limits_of_kind(const Options& kind, const Options& robots, const BothLimits& usual) {
  const Limits empty = read_limits(kind, usual[0]);
  Limits loaded = empty;
  for (const auto& [key, limit] : kLimitKeys) {
    if (!robots.section("loaded").has(key)) continue;
    const auto [lower, higher] = std::minmax(empty.*limit, usual[1].*limit);
    const double slower = std::string_view(key).starts_with("turn") ? higher : lower;
    loaded.*limit = kind.has(key) ? slower : usual[1].*limit;
  }
  return {empty, read_limits(kind.section("loaded"), loaded)};
}

std::vector<int> read_shares(const Options& robots) {
  std::vector<int> shares;
  for (const Options& kind : robots.sections("kinds")) {
    for (const std::string& key : keys::in_section("robots.kinds")) kind.value(key);
    if (shares.size() == kMostKinds)
      robots.refuse("kinds", fmt::format("there are over {} kinds, the limit", kMostKinds));
    if (!kind.has("count")) kind.refuse("count", "a kind needs a count");
    shares.push_back(static_cast<int>(keys::integer(kind, "robots.kinds.count", 0)));
  }
  if (!shares.empty() && std::ranges::max(shares) == 0) robots.refuse("kinds", "every kind has a count of 0");
  return shares;
}

std::vector<Zone> read_zones(const Options& config, const FloorPlan& floor, const Loading& loading) {
  std::vector<Zone> zones;
  for (std::size_t count = 0; const Options& entry : config.sections("zones")) {
    if (count++ == kMostZones)
      config.refuse("zones", fmt::format("there are over {} zones, the limit", kMostZones));
    for (const std::string& key : keys::in_section("zones")) entry.value(key);
    entry.refuse_unknown_keys();
    if (!entry.has("max_speed")) entry.refuse("max_speed", "a zone needs a speed");
    const Grid& grid = floor.grid;
    const Calendar::Area area = read_area(entry, floor);
    Zone zone{entry.text("name").value_or(""), grid.x(area.top_left),
              grid.y(area.top_left),           grid.x(area.bottom_right),
              grid.y(area.bottom_right),       keys::number(entry, "zones.max_speed", 1)};
    if (area.cells.empty()) {
      loading.warnings.push_back(fmt::format("zones[{}] has no effect, as it holds only walls", count - 1));
    } else {
      zones.push_back(std::move(zone));
    }
  }
  return zones;
}

/// For ordering models: ten cells and a turn, with a shelf and without.
double seconds_for_a_trip(const BothLimits& model, double cell_size) {
  double seconds = 0;
  for (const Limits& limits : model)
    seconds += SpeedProfile::fastest(10 * cell_size, limits).duration() + limits.turn_90;
  return seconds;
}

/// Fills in the fleet's kinds. Returns the limits of its models.
std::vector<BothLimits> read_kinds(Fleet& fleet, const Options& robots, int count, double cell_size) {
  const Limits empty = read_limits(robots, std::nullopt);
  const BothLimits usual = {empty, read_limits(robots.section("loaded"), empty)};
  const std::vector<int> shares = read_shares(robots);
  if (shares.empty()) return {usual};

  const std::vector<int> counts = apportion(shares, count);
  std::vector<BothLimits> by_kind;
  std::vector<BothLimits> models;
  for (const Options& kind : robots.sections("kinds")) {
    const std::string name = kind.text("name").value_or("");
    if (name.empty()) kind.refuse("name", "a kind needs a name");
    if (std::ranges::count(fleet.kinds, name, &Fleet::Kind::name) > 0)
      kind.refuse("name", fmt::format("two kinds are called {}", quote(name)));
    const int own = fleet.kinds.emplace_back(Fleet::Kind{name, counts[by_kind.size()]}).count;
    kind.resolve_as("count", own);
    by_kind.push_back(read_limits_of_kind(kind, robots, usual));
    if (own > 0 && std::ranges::count(models, by_kind.back()) == 0) models.push_back(by_kind.back());
  }
  std::ranges::stable_sort(models, std::greater(),
                           [&](const BothLimits& model) { return seconds_for_a_trip(model, cell_size); });
  for (std::size_t index = 0; Fleet::Kind & kind : fleet.kinds) {
    const auto model = std::ranges::find(models, by_kind[index++]);
    kind.model = model == models.end() ? 0 : static_cast<Model>(model - models.begin());
  }
  return models;
}

}  // namespace

std::optional<int> count_of_kinds(const Options& robots) {
  const std::vector<int> shares = read_shares(robots);
  return shares.empty() ? std::nullopt : std::optional(std::reduce(shares.begin(), shares.end()));
}

std::shared_ptr<const World> read_world(const Options& config, const FloorPlan& floor, int robots,
                                        bool braking_margin, const Loading& loading,
                                        const std::shared_ptr<const World>& earlier) {
  const Grid& grid = floor.grid;
  const CellSize size = read_cell_size(config);
  Fleet fleet;
  fleet.zones = read_zones(config, floor, loading);
  const auto moving_by = [&](const Limits& limits) {
    const auto along = [&](double metres) {
      return Kinematics(limits, metres, longest_move(grid), braking_margin);
    };
    return (size.is_square() ? along(size.across) : Kinematics::by_axis(along(size.down), along(size.across)))
        .in_zones(grid, fleet.zones);
  };
  for (const auto& [empty, loaded] : read_kinds(fleet, config.section("robots"), robots, size.longer())) {
    const Kinematics without_shelf = moving_by(empty);
    fleet.models.push_back({without_shelf, loaded == empty ? without_shelf : moving_by(loaded)});
  }
  if (earlier && earlier->grid() == grid && earlier->fleet() == fleet) return earlier;
  return std::make_shared<World>(grid, std::move(fleet));
}

std::vector<Pose> read_headings(const Options& robots, std::span<const Cell> starts, std::uint64_t seed) {
  const Json& list = robots.value("heading");
  const std::string for_all =
      list.is_array() ? "" : keys::choice_among(robots, "robots.heading", {"N", "E", "S", "W", "random"});
  if (list.is_array() && list.size() != starts.size())
    robots.refuse("heading",
                  fmt::format("the list has {} headings for {} robots", list.size(), starts.size()));
  if (list.is_array()) robots.resolve_as("heading", list);
  Random random(seed, Stream::headings);
  std::vector<Pose> poses;
  poses.reserve(starts.size());
  for (const Cell cell : starts) {
    const Json given = list.is_array() ? list[poses.size()] : Json(for_all);
    const auto heading = for_all == "random" ? random.pick(kHeadings)
                         : given.is_string() ? parse_heading(boost::to_upper_copy(given.get<std::string>()))
                                             : std::nullopt;
    if (!heading) robots.refuse("heading", fmt::format("that of robot {} is not N, E, S or W", poses.size()));
    poses.push_back({cell, *heading});
  }
  return poses;
}

}  // namespace kinofleet
