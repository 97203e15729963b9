#include "kinofleet/tools/cli/picture_options.hpp"

#include <map>
#include <memory>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/views/paint/floor_picture.hpp"

namespace kinofleet {
namespace {

Layers read_layers(const Arguments& arguments) {
  Layers layers;
  const std::map<std::string, bool*> known = {{"routes", &layers.routes},   {"goals", &layers.goals},
                                              {"numbers", &layers.numbers}, {"heat", &layers.heat},
                                              {"flow", &layers.flow},       {"trails", &layers.trails},
                                              {"speed", &layers.speed}};
  for (const std::string list = arguments.text("layers").value_or("");
       const std::string_view word : split(list, ',')) {
    const std::string name(word);
    if (name.empty()) continue;
    if (!known.contains(name))
      throw InputError("--layers: unknown layer " + quote(name) +
                       suggest(name, {"routes", "goals", "numbers", "heat", "flow", "trails", "speed"}));
    *known.at(name) = true;
  }
  if (layers.speed && !arguments.has("follow"))
    throw InputError("--layers: speed is that of one robot, so name one with --follow");
  layers.span = arguments.number("span", {1, kLongestDuration}).value_or(layers.span);
  return layers;
}

std::optional<Box> read_crop(const Arguments& arguments, const TraceHeader& header) {
  const auto corners = arguments.integers("crop", 4, ',', {0, kLongestMapSide});
  if (!corners) return std::nullopt;
  const Box crop = cells_box({corners->at(0), corners->at(1)}, {corners->at(2), corners->at(3)});
  const Box map = whole_map(header);
  if (!map.contains({crop.left, crop.top}))
    throw InputError(
        fmt::format("--crop: these cells lie outside the map of {} by {}", map.width, map.height));
  return crop;
}

}  // namespace

Scene read_scene(const Arguments& arguments) {
  if (arguments.all("label").size() > arguments.operands().size())
    throw InputError("--label: there are more labels than traces");
  if (arguments.has("set")) throw InputError("--set goes with a config, which is drawn to a PNG or an SVG");
  const Layers layers = read_layers(arguments);
  Scene scene(arguments.operands(), arguments.all("label"));
  int fewest_robots = kMostRobots;
  for (const Timeline& timeline : scene.timelines())
    fewest_robots = std::min(fewest_robots, timeline.robot_count());
  scene.layers = layers;
  scene.start = arguments.number("from", {0, scene.duration()}).value_or(0);
  scene.speed = arguments.number("speed", {0.01, 1e6}).value_or(scene.speed);
  scene.followed = scene.marked =
      static_cast<int>(arguments.integer("follow", {0, fewest_robots - 1.0}).value_or(-1));
  scene.crop = read_crop(arguments, scene.timelines()[0].header());
  scene.zoom = arguments.number("zoom", {0.1, 500});
  scene.is_bare = arguments.has("bare");
  return scene;
}

PictureSize read_size(const Arguments& arguments, int usual_width, int usual_height) {
  const std::vector<int> size =
      arguments.integers("size", 2, 'x', {120, 8192}).value_or(std::vector{usual_width, usual_height});
  return {static_cast<unsigned>(size[0]), static_cast<unsigned>(size[1])};
}

Still read_still(const Arguments& arguments, const Registry& registry) {
  constexpr int kWidth = 1280;
  const std::string& name = arguments.operands()[0];
  if (arguments.operands().size() > 1 || !names_a_floor(name)) {
    const auto scene = std::make_shared<Scene>(read_scene(arguments));
    scene->scale_flow(scene->start, scene->start);
    return {read_size(arguments, kWidth, scene->usual_height(kWidth)),
            [scene](Canvas& canvas) { scene->draw(canvas, scene->start); }};
  }
  const auto floor = std::make_shared<Timeline>(floor_as_timeline(name, arguments.all("set"), registry));
  const Box cells = read_crop(arguments, floor->header()).value_or(whole_map(floor->header()));
  const bool is_bare = arguments.has("bare");
  return {
      read_size(arguments, kWidth,
                is_bare ? Layout::height_to_fill(kWidth, 1, stretched(cells, floor->header()), true) : 720),
      [floor, cells, title = is_bare ? "" : file_or_example(name).filename().string()](Canvas& canvas) {
        draw_floor_picture(canvas, *floor, cells, title);
      }};
}

void write_picture(const Arguments& arguments, const std::function<void(const DraftFile&)>& write) {
  const std::filesystem::path out = arguments.required("out");
  make_folder(absolute(out).parent_path());
  const DraftFile draft(out, lower_case(out.extension().string()).substr(1));
  write(draft);
  check_interrupt();
  draft.keep_as(out);
}

}  // namespace kinofleet
