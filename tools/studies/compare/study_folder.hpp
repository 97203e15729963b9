#pragma once

#include <memory>
#include <optional>

#include "kinofleet/tools/run/output/output_folder.hpp"

namespace kinofleet {

/// The folder of a command that does many runs, and can go on after an interruption.
///
/// A study works in rounds. A round ends when its report is written, or when it stops for a failed run. Runs
/// that start an outside program are reused within a round only, as nothing tells whether that has changed.
class StudyFolder {
 public:
  struct Question {
    std::filesystem::path file;  ///< The experiment or config.
    std::string digest;          ///< Of all that is asked.
  };

  /// Takes `out`, or else the folder under `runs/` in which this question is unfinished, or else a new one.
  StudyFolder(const std::optional<std::string>& out, Question question, bool force,
              OutputFolder::Access access = OutputFolder::Access::alone);

  [[nodiscard]] OutputFolder& output() { return *output_; }

  /// A short name for this round of this question. All shards work out the same.
  [[nodiscard]] std::string round() const;

  /// Marks the folder as unfinished, and publishes it.
  void begin();

  /// Ends the round at the next `publish`. Unless it `is_whole`, the same command will come back to the
  /// folder.
  void end(bool is_whole, bool has_programs);

  /// Ends the round now, with no answer.
  void give_up(bool has_programs);

 private:
  [[nodiscard]] std::string marker() const;
  [[nodiscard]] bool is_unfinished_in(const std::filesystem::path& folder) const;
  void open_under_runs(bool force);
  void close_round(bool is_whole, bool has_programs);

  Question question_;
  std::unique_ptr<OutputFolder> output_;
  long rounds_ended_ = 0;
};

}  // namespace kinofleet
