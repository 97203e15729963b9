#include "kinofleet/tools/studio/engine_calls.hpp"

#include "kinofleet/scenarios/config/inspection.hpp"
#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/plans/coded_grid.hpp"
#include "kinofleet/scenarios/plans/occupancy_map.hpp"

namespace kinofleet {
namespace {

Json only(const Json& object, std::initializer_list<const char*> keys) {
  Json kept = Json::object();
  for (const char* key : keys) {
    if (object.contains(key)) kept[key] = object[key];
  }
  return kept;
}

std::optional<std::string> text_if_any(const Json& object, const char* key) {
  const std::string text = object.value(key, "");
  return text.empty() ? std::nullopt : std::optional(text);
}

}  // namespace

Json check_project(const Project& project, const std::string& kind, const Registry& registry) {
  const Json config = project.config();
  if (kind == "floor")
    return inspect(kind, only(config, {"map", "exits", "cell_size"}), project.path(), registry);
  require_no_program(config);
  return inspect("config", config, project.path(), registry);
}

Json check_orders(const Project& project, const Registry& registry) {
  const Json config = project.config();
  const Json& orders = config.at("orders");
  Json alone = only(config, {"time_zone"});
  alone["orders"] = only(orders, {"file", "sheet", "columns", "where", "dates", "decimal", "quotes", "due"});
  Json report = inspect("orders", alone, project.path(), registry);
  try {
    report["head"] = head_of_table(project.path().parent_path() / orders.at("file").get<std::string>(),
                                   text_if_any(orders, "sheet"));
  } catch (const InputError&) {
    report["head"] = nullptr;  // The report has the fault.
  }
  return report;
}

Json fill_with_blocks(const Json& asked, const Registry& registry) {
  return {{"rows", floor_of({{"map", only(asked, {"rows", "area", "block", "aisle", "one_way"})}},
                            "the floor", registry)
                       .rows()}};
}

Json import_floor(const Workspace& workspace, const Json& asked) {
  const std::filesystem::path file = workspace.file(asked.at("file"));
  const Json own = only(asked, {"cell_size", "scale"});
  const Options options(own, "import");
  const CellSize size = read_cell_size(options);
  const std::string ending = lower_case(file.extension().string());
  Json answer = Json::object();
  ImportedFloor floor;
  if (ending == ".yaml" || ending == ".yml") {
    floor = floor_from_ros_map(file, std::nullopt, size);
  } else if (options.has("scale")) {
    floor = floor_from_picture(file, options.number("scale", 1, {1e-4, 100}), size);
  } else {
    const CodedGrid grid(file, text_if_any(asked, "sheet"), text_if_any(asked, "range"));
    answer["codes"] = grid.blank_legend();
    floor = grid.decoded(asked.value("legend", Json::object()), "the legend", true);
  }
  answer.update({{"rows", floor.rows}, {"exits", floor.exits}, {"warnings", floor.warnings}});
  return answer;
}

}  // namespace kinofleet
