#include "kinofleet/tools/views/paint/floor_picture.hpp"

#include <fstream>
#include <sstream>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/inspection.hpp"
#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/record/trace_json.hpp"
#include "kinofleet/sim/record/trace_writer.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/views/paint/floor_view.hpp"
#include "kinofleet/tools/views/paint/palette.hpp"

namespace kinofleet {
namespace {

Activity activity_of(const Simulation::Robot& robot) {
  if (!robot.action) return robot.has_task ? Activity::waiting : Activity::idle;
  if (robot.action == ActionKind::move) return Activity::driving;
  if (robot.action == ActionKind::turn) return Activity::turning;
  if (robot.action == ActionKind::charge) return Activity::charging;
  return is_goal_action(*robot.action) ? Activity::at_goal : Activity::halted;
}

void draw_coordinates(Canvas& canvas, const Box& cells, const Camera& camera, double unit) {
  const Box& box = camera.viewport;
  const int step =
      static_cast<int>(std::max(1.0, round_step((cells.right() < 100 ? 19 : 32) * unit / camera.scale)));
  for (int at = 0; at < std::max(cells.right(), cells.bottom()); at += step) {
    const Place pixel = camera.to_pixels({1.0 * at, 1.0 * at});
    const auto label = [&](Place place, Align align) {
      canvas.text(std::to_string(at), place, 12 * unit, palette::kFaintInk, align);
    };
    if (at > cells.left && at < cells.right()) {
      for (const double y : {box.top - 10 * unit, box.bottom() + 10 * unit})
        label({pixel.x, y}, Align::centre);
    }
    if (at > cells.top && at < cells.bottom()) {
      label({box.left - 5 * unit, pixel.y}, Align::right);
      label({box.right() + 5 * unit, pixel.y}, Align::left);
    }
  }
}

}  // namespace

bool names_a_floor(const std::string& name) {
  const std::filesystem::path file = file_or_example(name);
  std::string start(4096, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  std::erase(start, '\0');  // A trace may have been saved as UTF-16.
  return is_regular_file(file) && file.extension() != ".jsonl" &&
         start.find("kinofleet-trace") == std::string::npos;
}

Timeline floor_as_timeline(const FloorPlan& floor, CellSize size) {
  const auto along = [&](double metres) {
    return Kinematics({1, 1, 1, 1, 1}, metres, longest_move(floor.grid));
  };
  const Kinematics any = Kinematics::by_axis(along(size.down), along(size.across));
  const World world(floor.grid, Fleet{{{any, any}}});
  std::ostringstream text;
  const TraceWriter writer(text, world, {}, floor.shelves, "");
  Json header = Json::parse(text.str());
  header["robots"] = Json::array();
  for (const Cell cell : floor.replenishment) header["replenishment"].push_back(cell_json(floor.grid, cell));
  std::istringstream trace(header.dump() + '\n');
  return {trace, floor.name};
}

Timeline floor_as_timeline(const Scenario& scenario) {
  std::stringstream out;
  const TraceWriter header(out, *scenario.world, scenario.starts, scenario.tasks.shelves, "",
                           scenario.tasks.stations, scenario.goods(), scenario.power);
  for (const Calendar::Area& area : scenario.calendar().areas) {
    out << Json{{"do", "closed"},
                {"start", 0},
                {"end", 1},
                {"area", area_json(scenario.world->grid(), area.top_left, area.bottom_right)},
                {"name", area.name}}
        << '\n';
  }
  return {out, "the floor"};
}

Timeline floor_as_timeline(const std::string& name, const std::vector<std::string>& settings,
                           const Registry& registry) {
  auto [config, path] = read_named(name, settings, registry);
  const auto is_of_floor = [](const auto& key) {
    return key.key() == "map" || key.key() == "exits" || key.key() == "cell_size";
  };
  if (const auto keys = config.items();
      config.contains("map") && std::all_of(keys.begin(), keys.end(), is_of_floor)) {
    return floor_as_timeline(floor_of(config, path, registry),
                             read_cell_size(Options(config, path.string())));
  }
  // The planner may be one of the user's own program, and has no part in the picture.
  if (config.is_object()) config.erase("planner");
  return floor_as_timeline(load_config(config, path, registry).scenario);
}

void draw_simulation(Canvas& canvas, const Simulation& simulation) {
  FloorPlan plan = parse_rows(simulation.rows(), "the floor");
  plan.grid = simulation.world().grid();
  plan.shelves = simulation.standing_shelves();
  const Timeline floor = floor_as_timeline(plan, read_cell_size(Options(simulation.config(), "config")));
  const Camera camera = Camera::filling(canvas.area(), whole_map(floor.header()), floor.header());
  draw_floor(canvas, floor, camera, 0, {}, -1);
  for (int id = 0; const Simulation::Robot& robot : simulation.robots()) {
    const RobotMoment moment{.place = {robot.x, robot.y},
                             .angle = 90.0 * static_cast<int>(robot.heading),
                             .activity = activity_of(robot),
                             .shelf = robot.has_shelf ? 0 : -1,
                             .lift = robot.has_shelf ? 1.0 : 0.0,
                             .kind = static_cast<int>(simulation.world().fleet().kind_of(id++))};
    draw_robot(canvas, moment, camera.to_pixels(moment.place), camera.scale);
  }
}

void draw_floor_picture(Canvas& canvas, const Timeline& floor, const Box& cells, const std::string& name) {
  const auto [left, top, width, height] = canvas.area();
  if (name.empty())
    return draw_floor(canvas, floor, Camera::filling(canvas.area(), cells, floor.header()), 0, {}, -1);
  const double unit = std::min(width / 1280, height / 720);
  Camera camera =
      Camera::fitting({44 * unit, 64 * unit, width - 88 * unit, height - 92 * unit}, cells, floor.header());
  camera.viewport = camera.box_in_pixels(cells);
  canvas.fill(canvas.area(), palette::kPage);
  draw_floor(canvas, floor, camera, 0, {}, -1);
  draw_coordinates(canvas, cells, camera, unit);
  for (const TraceClosure& area : floor.closures()) {
    const Place above{(area.first.x + area.last.x) / 2.0, area.last.y + 1.0};
    if (cells.contains(centre_of(area.last)))
      canvas.text(on_one_line(area.name), camera.to_pixels(above), 14 * unit, palette::kInk, Align::centre);
  }
  const Box map = whole_map(floor.header());
  canvas.text(fmt::format("{}: {} by {} cells. A cell is [x, y], with x across and y down.",
                          on_one_line(name), map.width, map.height),
              {44 * unit, 22 * unit}, 17 * unit, palette::kInk);
}

}  // namespace kinofleet
