#pragma once

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/studio/workspace.hpp"

namespace kinofleet {

class ChangedOutside : public InputError {
 public:
  using InputError::InputError;
};

/// A config in the studio's folder, with its layout. The files are the truth, so it keeps nothing but their
/// name.
class Project {
 public:
  /// The first two must outlive it.
  Project(const Workspace& workspace, const Registry& registry, const std::string& name);

  /// Writes a new config under that name or a free one, and returns the name. The files that it names from
  /// `origin` are copied, if that is not the studio's folder.
  static std::string create(const Workspace& workspace, const std::string& name, Json config,
                            const std::filesystem::path& origin);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] Json config() const;

  /// "name", "config", "rows" and "exits" of its floor, the page's own "notes", and a "stamp" of the files.
  [[nodiscard]] Json open() const;

  /// Takes "config", "notes", "rows" if they have changed, and the "stamp" that the page knows. Throws
  /// ChangedOutside if that is not the stamp of the files, unless it is told to "overwrite".
  void save(const Json& changes) const;

 private:
  [[nodiscard]] std::optional<std::filesystem::path> own_layout(const Json& config) const;
  [[nodiscard]] std::filesystem::path notes_file() const {
    return std::filesystem::path(path_).replace_extension(".studio");
  }
  [[nodiscard]] std::string stamp() const;
  void save_rows(Json& config, const std::vector<std::string>& rows) const;

  const Workspace& workspace_;
  const Registry& registry_;
  std::filesystem::path path_;
};

/// For a file: each with its line end.
std::string lines_of(const std::vector<std::string>& rows);

}  // namespace kinofleet
