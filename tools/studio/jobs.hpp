#pragma once

#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/studio/project.hpp"

namespace kinofleet {

/// The runs, sizings and designs that the studio starts, one at a time. Each has a folder under runs/, which
/// also holds the config and the layout as they were. So later edits change nothing of it.
class Jobs {
 public:
  /// Both must outlive it.
  Jobs(const Workspace& workspace, const Registry& registry) : workspace_(workspace), registry_(registry) {}

  /// `asked` has the "command", which is run, size or design, and its "needs" and "vary". Returns the job's
  /// name.
  std::string start(const Project& project, const Json& asked);

  /// Starts it again. A sizing or a design goes on from its finished runs.
  void resume(const std::string& job);
  void stop();

  /// The newest first, each with its "name", "state", "line" for a shell, the "title" of its page
  /// as markup, and the end of its "log".
  [[nodiscard]] Json list();

  [[nodiscard]] std::string page(const std::string& job) const;

  /// The "waiting_by_cell" of its run, or of a design's typical run.
  [[nodiscard]] Json waiting(const std::string& job) const;

 private:
  [[nodiscard]] std::filesystem::path folder_of(const std::string& job) const;
  [[nodiscard]] Json describe(const std::filesystem::path& folder) const;
  void require_idle();
  void vet(const std::filesystem::path& config, const Json& asked) const;

  const Workspace& workspace_;
  const Registry& registry_;
  std::optional<ChildProcess> process_;
  std::string running_;  ///< The name of its job.
};

}  // namespace kinofleet
