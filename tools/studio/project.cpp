#include "kinofleet/tools/studio/project.hpp"

#include <fmt/format.h>

#include "kinofleet/scenarios/config/inspection.hpp"
#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/studies/compare/digest.hpp"

namespace kinofleet {

namespace fs = std::filesystem;

std::string lines_of(const std::vector<std::string>& rows) {
  return fmt::format("{}\n", fmt::join(rows, "\n"));
}

Project::Project(const Workspace& workspace, const Registry& registry, const std::string& name)
    : workspace_(workspace), registry_(registry), path_(workspace.file(name)) {
  if (path_.extension() != ".json")
    throw InputError(quote(name) + " is no config: its name must end in .json");
}

std::string Project::create(const Workspace& workspace, const std::string& name, Json config,
                            const fs::path& origin) {
  require_no_program(config);
  std::string own = workspace.free_name(name);
  if (origin != workspace.folder()) {
    config.erase("$schema");
    for_each_path(config, [&](Json& path) {
      const fs::path source = origin / path.get<std::string>();
      const std::string bytes = read_bytes(source, kMostGoodsFileBytes);
      // A layout will be edited, so no two projects share one.
      const bool is_layout = source.extension() == ".layout";
      path = workspace.keep(is_layout ? workspace.free_name(fs::path(own).replace_extension(".layout"))
                                      : source.filename().string(),
                            bytes);
    });
  }
  write_file(workspace.file(own), readable_json(config));
  return own;
}

Json Project::config() const {
  Json config = read_json(path_);
  if (!config.is_object()) throw InputError(path_.filename().string() + " is no config");
  return config;
}

/// The file that edits of the floor go into. A map of another format, or one that cannot be read, is left as
/// it is.
std::optional<fs::path> Project::own_layout(const Json& config) const {
  if (!config.value("map", Json()).is_string()) return std::nullopt;
  const fs::path file = workspace_.folder() / config["map"].get<std::string>();
  try {
    if (!workspace_.holds(file)) return std::nullopt;
    const std::string text = read_text(file);
    const bool has_only_signs = text.find_first_not_of(".@S_PIRC^>v<sircpV \t\n") == std::string::npos;
    return has_only_signs && parse_map(text, "").grid.size() > 0 ? std::optional(canonical(file))
                                                                 : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::string Project::stamp() const {
  const std::string text = read_bytes(path_);
  const Json config = Json::parse(text, nullptr, false, true);
  const Json map = config.is_object() ? config.value("map", Json()) : Json();
  const fs::path file = workspace_.folder() / (map.is_string() ? map.get<std::string>() : "");
  return digest(text + (is_regular_file(file) && workspace_.holds(file) ? read_bytes(file) : ""));
}

Json Project::open() const {
  Json opened = {{"name", path_.filename().string()},
                 {"stamp", stamp()},
                 {"config", config()},
                 {"rows", nullptr},
                 {"exits", Json::array()}};
  const Json notes =
      workspace_.holds(notes_file()) ? Json::parse(read_bytes(notes_file()), nullptr, false) : Json();
  opened["notes"] = notes.is_object() ? notes : Json::object();
  try {
    const FloorPlan floor = floor_of(opened["config"], path_, registry_);
    opened["rows"] = floor.rows();
    std::vector<std::string> exits(floor.exits_name.empty() ? 0 : floor.grid.height());
    for (Cell cell = 0; !exits.empty() && cell < floor.grid.size(); ++cell)
      exits[floor.grid.y(cell)] += fmt::format("{:x}", floor.grid.exits(cell));
    opened["exits"] = exits;
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the check of the project names the fault
  }
  return opened;
}

void Project::save_rows(Json& config, const std::vector<std::string>& rows) const {
  std::ignore = parse_rows(rows, "the floor");
  Json& map = config["map"];
  if (map.contains("rows") && !map.contains("block")) {
    map["rows"] = rows;
  } else if (const auto layout = own_layout(config); layout && map == this->config().value("map", Json())) {
    write_file(*layout, lines_of(rows));
  } else {
    map = workspace_.keep(workspace_.free_name(path_.stem().string() + ".layout"), lines_of(rows));
  }
}

void Project::save(const Json& changes) const {
  if (!changes.value("overwrite", false) && changes.at("stamp") != stamp())
    throw ChangedOutside(path_.filename().string() + " or its layout was changed outside this page");
  Json config = changes.at("config");
  if (!config.is_object()) throw InputError("a config is an object");
  const std::string text = read_bytes(path_);
  const Json before = Json::parse(text, nullptr, false, true);
  require_no_program(config, programs_in(before));
  // Comments, or a file that cannot be read, would be lost.
  if (!text.empty() && !Json::accept(text))
    std::ignore = workspace_.keep(path_.filename().string() + ".original", text);
  if (!before.is_object()) write_file(path_, readable_json(config));
  if (changes.contains("rows")) save_rows(config, changes["rows"]);
  if (config != before) write_file(path_, readable_json(config));
  if (const Json notes = changes.value("notes", Json::object()); !notes.empty() || exists(notes_file()))
    write_file(notes_file(), readable_json(notes));
}

}  // namespace kinofleet
