#pragma once

#include <filesystem>
#include <functional>
#include <set>

#include <nlohmann/json.hpp>

#include "kinofleet/sim/engine/registry.hpp"

namespace kinofleet {

/// The studio's folder, and its fence. While one exists, this process reads no user's file outside it, but
/// for the shipped examples and the files that are let in. What is refused throws InputError.
class Workspace {
 public:
  explicit Workspace(const std::filesystem::path& folder);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace();

  /// Lets in the files that this config names, wherever they are.
  void let_in_files_of(const std::filesystem::path& config, const Registry& registry);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  /// Links are followed, so one that leads out of the folder is outside.
  [[nodiscard]] bool holds(const std::filesystem::path& path) const;

  /// A plain name from the browser, as a path in the folder.
  [[nodiscard]] std::filesystem::path file(const std::string& name) const;

  /// That name, or one with a number if it is taken.
  [[nodiscard]] std::string free_name(const std::string& name) const;

  /// Keeps the bytes under that name, or a free one if another file has it. Returns the name.
  [[nodiscard]] std::string keep(const std::string& name, const std::string& bytes) const;

  /// Refuses a config that names a file which may not be read.
  void require_readable_paths(Json config, const std::filesystem::path& config_folder) const;

 private:
  void require_readable(const std::filesystem::path& path) const;

  std::filesystem::path folder_;
  std::set<std::filesystem::path> let_in_;  ///< Files, and the folders of the examples.
};

/// Calls `visit` with each value of the config that names a file.
void for_each_path(Json& config, const std::function<void(Json& path)>& visit);

/// The keys by which a config would start a program of its own, with their values.
Json programs_in(const Json& config);

/// Throws InputError if it has other such keys than those that are `known`.
void require_no_program(const Json& config, const Json& known = Json::object());

}  // namespace kinofleet
