#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/process.hpp"

namespace kinofleet {

class FolderInUse : public InputError {
 public:
  using InputError::InputError;
};

/// The owner of a folder that a command writes into. It keeps other commands out, knows which files kinofleet
/// wrote, and changes nothing until `publish`. Names are relative to the folder.
///
/// New files are drafts in a hidden folder. One rename marks those as ready, and they then move into place.
/// If the program is killed during that move, the next owner completes it.
class OutputFolder {
 public:
  /// Owners that each write files of their own, such as the shards of a sweep, can share a folder.
  enum class Access : std::uint8_t { alone, shared };

  /// Makes the folder if need be. With `force`, any file may be replaced.
  explicit OutputFolder(std::filesystem::path folder, bool force = false, Access access = Access::alone);
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();  ///< Drafts that were not published are removed.

  [[nodiscard]] const std::filesystem::path& path() const { return folder_; }
  [[nodiscard]] bool is_forced() const { return is_forced_; }
  void force() { is_forced_ = true; }

  /// Whether the file is there, kinofleet wrote it, and nobody has changed it.
  [[nodiscard]] bool is_own(const std::string& name) const;

  /// Whether this release wrote a file of that name here, changed since or not.
  [[nodiscard]] bool is_listed(const std::string& name) const;

  /// Throws InputError if `publish` would refuse to replace one of these. Call it before any long work.
  void require_replaceable(const std::vector<std::string>& names) const;

  /// Unless forced, throws an InputError that gives this cause, such as "already holds a result".
  void require_force(const std::string& cause) const;

  /// Where to write a new file. It is published if it is there by then.
  std::filesystem::path draft(const std::string& name);
  void write(const std::string& name, std::string_view content);

  /// The next `publish` removes this file, unless there is a draft of it.
  void drop(const std::string& name) { dropped_.insert(name); }

  /// Puts all drafts into place as one.
  void publish();

 private:
  void lock(Access access);
  bool try_lock(int kind);
  void tidy_up_after_others() const;
  void note_as_own(const std::vector<std::string>& names) const;

  std::filesystem::path folder_;
  bool is_forced_;
  bool is_new_;                   ///< Whether this owner made the folder.
  int process_;                   ///< A fork of it has a copy of this object, and is no owner.
  Descriptor ledger_;             ///< The list of the files that kinofleet wrote. It also carries the lock.
  std::filesystem::path drafts_;  ///< Empty while there are none.
  std::set<std::string> dropped_;
};

}  // namespace kinofleet
