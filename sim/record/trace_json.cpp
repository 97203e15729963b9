#include "kinofleet/sim/record/trace_json.hpp"

#include <cmath>

#include <fmt/core.h>

namespace kinofleet {
namespace {

constexpr double kLargestNumber = 1e9;
constexpr std::size_t kMostBezierPoints = 256;

Json limits_json(const Limits& limits) {
  return {{"max_speed", limits.max_speed},
          {"acceleration", limits.acceleration},
          {"deceleration", limits.deceleration},
          {"turn_90", limits.turn_90},
          {"turn_180", limits.turn_180}};
}

double number(const Json& value, const char* what) {
  if (!value.is_number() || std::abs(value.get<double>()) > kLargestNumber) {
    throw InputError(fmt::format("\"{}\" must be a number of at most {:g}", what, kLargestNumber));
  }
  return value.get<double>();
}

int integer(const Json& value, const char* what) {
  const double whole = number(value, what);
  if (whole != std::floor(whole)) throw InputError(fmt::format("\"{}\" must be a whole number", what));
  return static_cast<int>(whole);
}

void require_pair(const Json& value, const char* what) {
  if (!value.is_array() || value.size() != 2) throw InputError(fmt::format("\"{}\" must hold pairs", what));
}

}  // namespace

Json cell_json(const Grid& grid, Cell cell) { return {grid.x(cell), grid.y(cell)}; }

Json area_json(const Grid& grid, Cell top_left, Cell bottom_right) {
  return {grid.x(top_left), grid.y(top_left), grid.x(bottom_right), grid.y(bottom_right)};
}

Json heading_json(Heading heading) { return std::string(1, heading_letter(heading)); }

void add_profile(Json& move, const SpeedProfile& profile) {
  if (profile.phases().empty())
    move["bezier"] = {{"duration", profile.duration()}, {"points", profile.bezier_points()}};
  for (const auto [seconds, acceleration] : profile.phases())
    move["phases"].push_back({seconds, acceleration});
}

Json battery_json(const Battery& battery) {
  return {{"capacity", battery.capacity}, {"standing", battery.standing}, {"driving", battery.driving},
          {"loaded", battery.loaded},     {"charging", battery.charging}, {"go_at", battery.go_at},
          {"leave_at", battery.leave_at}};
}

Json kind_json(const World& world, int robot) {
  const Fleet& fleet = world.fleet();
  const Fleet::Kind kind = fleet.kinds.empty() ? Fleet::Kind() : fleet.kinds[fleet.kind_of(robot)];
  return {{"kind", kind.name},
          {"limits", limits_json(world.kinematics(false, kind.model).limits())},
          {"loaded_limits", limits_json(world.kinematics(true, kind.model).limits())}};
}

Json floor_json(const World& world) {
  const Grid& grid = world.grid();
  std::vector<std::string> rows(grid.height());
  for (Cell cell = 0; cell < grid.size(); ++cell)
    rows[grid.y(cell)] += grid.is_passable(cell, false) ? '.' : '@';
  const CellSize size = world.cell_sizes();
  Json floor = {{"cell_size", size.is_square() ? Json(size.across) : Json{size.across, size.down}},
                {"map", rows},
                {"limits", limits_json(world.kinematics(false).limits())}};
  if (grid.has_closed_ways()) {
    std::vector<std::string> exits(grid.height());
    for (Cell cell = 0; cell < grid.size(); ++cell)
      exits[grid.y(cell)] += fmt::format("{:X}", grid.exits(cell));
    floor["exits"] = exits;
  }
  if (world.kinematics(true).limits() != world.kinematics(false).limits())
    floor["loaded_limits"] = limits_json(world.kinematics(true).limits());
  for (const auto& [name, left, top, right, bottom, max_speed] : world.fleet().zones) {
    floor["zones"].push_back({{"area", {left, top, right, bottom}}, {"max_speed", max_speed}});
    if (!name.empty()) floor["zones"].back()["name"] = name;
  }
  for (const auto& [key, terrain] :
       {std::pair{"stations", Terrain::station}, std::pair{"storage", Terrain::storage},
        std::pair{"parking", Terrain::parking}, std::pair{"chargers", Terrain::charger}}) {
    for (const Cell cell : grid.cells_of(terrain)) floor[key].push_back(cell_json(grid, cell));
  }
  return floor;
}

const Json& read_field(const Json& object, const char* key) {
  if (!object.is_object() || !object.contains(key)) throw InputError(fmt::format("\"{}\" is missing", key));
  return object[key];
}

const Json& read_list(const Json& object, const char* key) {
  if (!read_field(object, key).is_array()) throw InputError(fmt::format("\"{}\" must be a list", key));
  return object[key];
}

double read_number(const Json& object, const char* key) { return number(read_field(object, key), key); }

int read_integer(const Json& object, const char* key) { return integer(read_field(object, key), key); }

Point read_point(const Json& value, const char* what) {
  require_pair(value, what);
  return {integer(value[0], what), integer(value[1], what)};
}

Heading read_heading(const Json& object, const char* key) {
  const Json& value = read_field(object, key);
  const auto heading = value.is_string() ? parse_heading(value.get<std::string>()) : std::nullopt;
  if (!heading) throw InputError(fmt::format("\"{}\" must be N, E, S or W", key));
  return *heading;
}

SpeedProfile read_profile(const Json& move) {
  if (move.contains("phases") || !move.contains("bezier")) {
    std::vector<Phase> phases;
    for (const Json& phase : read_list(move, "phases")) {
      require_pair(phase, "phases");
      phases.push_back({number(phase[0], "phases"), number(phase[1], "phases")});
    }
    return SpeedProfile::from_phases(std::move(phases));
  }
  std::vector<double> points;
  for (const Json& value : read_list(move["bezier"], "points")) points.push_back(number(value, "points"));
  const double duration = read_number(move["bezier"], "duration");
  if (points.size() < 2 || points.size() > kMostBezierPoints || duration < 1e-6) {
    throw InputError(fmt::format("a Bezier curve needs a duration and 2 to {} points", kMostBezierPoints));
  }
  return SpeedProfile::from_bezier(duration, std::move(points));
}

}  // namespace kinofleet
