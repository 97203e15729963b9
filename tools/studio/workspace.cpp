#include "kinofleet/tools/studio/workspace.hpp"

#include <fmt/core.h>

#include "kinofleet/scenarios/config/inspection.hpp"
#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

fs::path real_path(const fs::path& path) {
  std::error_code error;
  const fs::path real = weakly_canonical(absolute(path), error);
  return error || path.string().find('\0') != std::string::npos ? fs::path() : real;
}

bool lies_in(const fs::path& path, const fs::path& folder) {
  return std::mismatch(folder.begin(), folder.end(), path.begin(), path.end()).first == folder.end();
}

Json::json_pointer pointer_for(std::string key) {
  std::ranges::replace(key, '.', '/');
  return Json::json_pointer("/" + key);
}

}  // namespace

void for_each_path(Json& config, const std::function<void(Json& path)>& visit) {
  for (const std::string& key : keys::all()) {
    const Json::json_pointer place = pointer_for(key);
    if (is_path_key(key) && !key.ends_with(".folder") && config.contains(place) && config[place].is_string())
      visit(config[place]);
  }
}

Json programs_in(const Json& config) {
  Json found = Json::object();
  for (const char* key : {"planner.command", "planner.folder", "tasks.command", "tasks.folder"}) {
    if (config.contains(pointer_for(key))) found[key] = config[pointer_for(key)];
  }
  return found;
}

void require_no_program(const Json& config, const Json& known) {
  const Json programs = programs_in(config);
  for (const auto& program : programs.items()) {
    if (known.value(program.key(), Json()) != program.value())
      throw InputError(program.key() +
                       ": the studio starts no other program; run such a config with kinofleet run");
  }
}

Workspace::Workspace(const fs::path& folder) : folder_(canonical(folder)) {
  const fs::path example = file_or_example("fulfilment");
  if (example.is_absolute())
    let_in_ = {example.parent_path(), real_path(example.parent_path() / "../scenarios/layouts")};
  guard_reading([this](const fs::path& path) { require_readable(path); });
}

Workspace::~Workspace() { guard_reading(nullptr); }

void Workspace::let_in_files_of(const fs::path& config, const Registry& registry) {
  const auto let_in = [this](const fs::path& path) {
    if (is_regular_file(path)) let_in_.insert(real_path(path));
  };
  // Those files may name others, as a problem of the League does.
  guard_reading(let_in);
  Json content = read_config(config);
  inspect("config", content, config, registry);
  for_each_path(content, [&](const Json& path) { let_in(config.parent_path() / path.get<std::string>()); });
  guard_reading([this](const fs::path& path) { require_readable(path); });
}

bool Workspace::holds(const fs::path& path) const { return lies_in(real_path(path), folder_); }

void Workspace::require_readable(const fs::path& path) const {
  const fs::path real = real_path(path);
  if (!holds(path) &&
      std::ranges::none_of(let_in_, [&](const fs::path& each) { return lies_in(real, each); }))
    throw InputError(
        fmt::format("{} lies outside the studio's folder; drop the file on the page, or copy it there",
                    on_one_line(path.string())));
  if (exists(real) && !is_regular_file(real)) throw InputError(path.string() + " is no file");
}

void Workspace::require_readable_paths(Json config, const fs::path& config_folder) const {
  for_each_path(config, [&](const Json& path) { require_readable(config_folder / path.get<std::string>()); });
}

fs::path Workspace::file(const std::string& name) const {
  constexpr std::size_t kLongestFileName = 150;
  if (name.empty() || name.size() > kLongestFileName || name[0] == '.' || name[0] == '-' ||
      name != on_one_line(name) || name.find_first_of("/\\") != std::string::npos || !holds(folder_ / name))
    throw InputError(
        fmt::format("{} will not do as the name of a file in the studio's folder", quote(on_one_line(name))));
  return folder_ / name;
}

std::string Workspace::free_name(const std::string& name) const {
  fs::path path = file(name);
  for (int number = 2; exists(symlink_status(path)); ++number)
    path = folder_ / fmt::format("{}-{}{}", fs::path(name).stem().string(), number,
                                 fs::path(name).extension().string());
  return path.filename();
}

std::string Workspace::keep(const std::string& name, const std::string& bytes) const {
  if (is_regular_file(file(name)) && read_bytes(file(name)) == bytes) return name;
  std::string own = free_name(name);
  write_file(file(own), bytes);
  return own;
}

}  // namespace kinofleet
