#include "kinofleet/sim/record/episode_json.hpp"

#include <fmt/core.h>

#include "kinofleet/sim/record/trace_json.hpp"

namespace kinofleet {
namespace {

Json cells_json(const Grid& grid, std::span<const Cell> cells) {
  Json list = Json::array();
  for (const Cell cell : cells) list.push_back(cell_json(grid, cell));
  return list;
}

Json rest_json(const Grid& grid, const Standing& standing) {
  return {{"at", cell_json(grid, standing.pose.cell)},
          {"heading", heading_json(standing.pose.heading)},
          {"since", standing.since},
          {"loaded", standing.loaded}};
}

Json actions_json(const Grid& grid, const Plan& plan) {
  Json list = Json::array();
  for (const Action& action : plan) {
    list.push_back({{"do", action_name(action.kind)},
                    {"start", action.start},
                    {"end", action.end},
                    {"at", cell_json(grid, action.to.cell)},
                    {"heading", heading_json(action.to.heading)}});
    if (action.profile) add_profile(list.back(), *action.profile);
  }
  return list;
}

Json state_json(const Grid& grid, const RobotState& robot) {
  Json state = {
      {"before", rest_json(grid, robot.before)},        {"committed", actions_json(grid, robot.committed)},
      {"start", rest_json(grid, robot.start)},          {"goals", Json::array()},
      {"previous", actions_json(grid, robot.previous)}, {"shortest_revision", robot.shortest_revision},
      {"claimed", cells_json(grid, robot.claimed)},     {"is_in_rescue", robot.is_in_rescue}};
  if (robot.shelf_cell != kNoCell) state["shelf_cell"] = cell_json(grid, robot.shelf_cell);
  for (const Goal& goal : robot.goals) {
    state["goals"].push_back({{"do", action_name(goal.kind)},
                              {"at", cell_json(grid, goal.cell)},
                              {"duration", goal.duration},
                              {"reason", static_cast<int>(goal.reason)}});
  }
  return state;
}

std::int64_t read_whole(const Json& value, const char* what, std::int64_t most) {
  if (!value.is_number_unsigned() || value.get<std::uint64_t>() > static_cast<std::uint64_t>(most))
    throw InputError(fmt::format("\"{}\" must be a whole number from 0 to {}", what, most));
  return value;
}

Time read_time(const Json& object, const char* key) {
  return read_whole(read_field(object, key), key, 2 * kForever);
}

Cell read_free_cell(const Grid& grid, const Json& value) {
  const auto [x, y] = read_point(value, "a cell");
  if (!grid.contains(x, y) || !grid.is_free(grid.cell(x, y)))
    throw InputError(fmt::format("[{}, {}] is no free cell of the map", x, y));
  return grid.cell(x, y);
}

Pose read_pose(const Grid& grid, const Json& object) {
  return {read_free_cell(grid, read_field(object, "at")), read_heading(object, "heading")};
}

ActionKind read_action_kind(const Json& object) {
  const Json& name = read_field(object, "do");
  const auto kind = name.is_string() ? parse_action_name(name.get<std::string>()) : std::nullopt;
  if (!kind) throw InputError("\"do\" names no action");
  return *kind;
}

Standing read_rest(const Grid& grid, const Json& object) {
  return {read_pose(grid, object), read_time(object, "since"), read_field(object, "loaded") == true};
}

Plan read_plan(const Grid& grid, Cell from, const Json& list) {
  Plan plan;
  for (const Json& item : list) {
    Action& action = plan.emplace_back(Action{read_action_kind(item), read_time(item, "start"),
                                              read_time(item, "end"), read_pose(grid, item)});
    if (item.contains("phases") || item.contains("bezier"))
      action.profile = std::make_shared<SpeedProfile>(read_profile(item));
    const int cells =
        action.kind == ActionKind::move ? std::max(1, grid.cells_apart(from, action.to.cell)) : 0;
    if (Point{grid.x(from), grid.y(from)}.ahead(action.to.heading, cells) !=
        Point{grid.x(action.to.cell), grid.y(action.to.cell)})
      throw InputError(fmt::format("no {} leads from {} to {}", action_name(action.kind), grid.name(from),
                                   grid.name(action.to.cell)));
    from = action.to.cell;
  }
  return plan;
}

RobotState read_state(const Grid& grid, const Json& state) {
  RobotState robot;
  robot.before = read_rest(grid, read_field(state, "before"));
  robot.committed = read_plan(grid, robot.before.pose.cell, read_list(state, "committed"));
  robot.start = read_rest(grid, read_field(state, "start"));
  robot.previous = read_plan(grid, robot.start.pose.cell, read_list(state, "previous"));
  for (const Json& goal : read_list(state, "goals")) {
    robot.goals.push_back(
        {read_action_kind(goal), read_free_cell(grid, read_field(goal, "at")), read_time(goal, "duration"),
         std::nullopt,
         static_cast<ParkReason>(read_whole(read_field(goal, "reason"), "reason",
                                            static_cast<int>(ParkReason::awaits_station)))});
  }
  if (count_goals(robot.previous) > std::ssize(robot.goals))
    throw InputError("its previous plan does goals that it has not");
  if (state.contains("shelf_cell")) robot.shelf_cell = read_free_cell(grid, state["shelf_cell"]);
  const bool ends_in_move = !robot.committed.empty() && robot.committed.back().kind == ActionKind::move;
  robot.shortest_revision = static_cast<int>(read_whole(
      read_field(state, "shortest_revision"), "shortest_revision", ends_in_move ? longest_move(grid) : 0));
  for (const Json& cell : read_list(state, "claimed")) robot.claimed.push_back(read_free_cell(grid, cell));
  robot.is_in_rescue = read_field(state, "is_in_rescue") == true;
  return robot;
}

}  // namespace

Json episode_json(const Episode& episode) {
  const Grid& grid = episode.world.grid();
  Json json = {{"now", episode.now},
               {"horizon", episode.horizon},
               {"latency", episode.latency},
               {"seed", episode.seed},
               {"obstacles", episode.obstacles},
               {"blocked", cells_json(grid, grid.cells_of(Terrain::blocked))}};
  for (const RobotState& robot : episode.robots) json["robots"].push_back(state_json(grid, robot));
  if (episode.tolls) json["tolls"] = *episode.tolls;
  return json;
}

Grid read_episode_grid(const Json& episode, const Grid& first) {
  std::vector<Cell> blocked;
  for (const Json& cell : read_list(episode, "blocked")) blocked.push_back(read_free_cell(first, cell));
  return first.with_all_blocked(blocked);
}

Episode read_episode(const Json& episode, const World& world) {
  const Grid& grid = world.grid();
  Episode read{world, read_time(episode, "now"), read_time(episode, "horizon"),
               static_cast<std::uint64_t>(read_time(episode, "seed"))};
  read.latency = read_time(episode, "latency");
  read.obstacles = read_integer(episode, "obstacles");
  for (const Json& state : read_list(episode, "robots")) {
    try {
      RobotState robot = read_state(grid, state);
      robot.before.model = robot.start.model = world.fleet().model_of(static_cast<int>(read.robots.size()));
      read.robots.push_back(std::move(robot));
    } catch (const InputError& error) {
      throw InputError(fmt::format("robot {}: {}", read.robots.size(), error.what()));
    }
  }
  if (!episode.contains("tolls")) return read;
  Tolls::Table tolls;
  for (const Json& cell : read_list(episode, "tolls")) {
    if (!cell.is_array() || cell.size() != kHeadings.size())
      throw InputError("each cell must have four tolls");
    tolls.emplace_back();
    // Those of a file and of the map add up.
    for (const Heading way : kHeadings)
      tolls.back()[way] = read_whole(cell[way], "tolls", from_seconds(2 * Tolls::kMostFromUser));
  }
  if (std::ssize(tolls) != grid.size()) throw InputError("its tolls are for a map of another size");
  read.tolls = std::make_shared<const Tolls::Table>(std::move(tolls));
  return read;
}

}  // namespace kinofleet
