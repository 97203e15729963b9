#include "kinofleet/tools/studies/compare/study_folder.hpp"

#include <set>

#include <fmt/core.h>

#include "kinofleet/tools/run/output/answers.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/studies/compare/digest.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

/// In the marker of a study that began with --force. It may still replace files when it goes on without.
constexpr const char* kForced = "\nforced";

}  // namespace

StudyFolder::StudyFolder(const std::optional<std::string>& out, Question question, bool force,
                         OutputFolder::Access access)
    : question_(std::move(question)) {
  if (out) output_ = std::make_unique<OutputFolder>(*out, force, access);
  if (!out) open_under_runs(force);
  if (read_bytes(output_->path() / kUnfinishedFile) == marker() + kForced) output_->force();
  output_->require_replaceable({kUnfinishedFile, kRoundFile});
  rounds_ended_ = std::strtol(read_bytes(output_->path() / kRoundFile).c_str(), nullptr, 10);
}

std::string StudyFolder::marker() const {
  return weakly_canonical(question_.file).string() + '\n' + question_.digest;
}

/// Releases before 1.3 named only the file.
bool StudyFolder::is_unfinished_in(const fs::path& folder) const {
  const std::string found = read_bytes(folder / kUnfinishedFile);
  return found.starts_with(marker()) || found == weakly_canonical(question_.file).string();
}

void StudyFolder::open_under_runs(bool force) {
  const std::string stem = question_.file.stem();
  std::error_code no_runs_yet;
  const std::set<fs::path, std::greater<>> newest_first(fs::directory_iterator("runs", no_runs_yet), {});
  for (const fs::path& folder : newest_first) {
    try {
      if (is_unfinished_in(folder)) output_ = std::make_unique<OutputFolder>(folder, force);
      if (output_) return;
    } catch (const FolderInUse&) {
      continue;  // The same command is at work there.
    }
  }
  const auto finished = std::ranges::find_if(newest_first, [&](const fs::path& folder) {
    return folder.filename().string().starts_with(stem + "-") && exists(folder / kRunsTable) &&
           !exists(folder / kUnfinishedFile);
  });
  if (finished != newest_first.end())
    fmt::print(stderr, "The sweep in {0} is finished, so a new one begins; --out {0} would reuse its runs\n",
               finished->string());
  output_ = std::make_unique<OutputFolder>(make_new_run_folder(stem), force);
}

std::string StudyFolder::round() const {
  return digest(fmt::format("{} {}", question_.digest, rounds_ended_)).substr(0, 8);
}

void StudyFolder::begin() {
  output_->write(kUnfinishedFile, marker() + (output_->is_forced() ? kForced : ""));
  output_->publish();
}

void StudyFolder::close_round(bool is_whole, bool has_programs) {
  is_whole ? output_->drop(kUnfinishedFile) : output_->write(kUnfinishedFile, marker());
  if (has_programs) output_->write(kRoundFile, fmt::format("{} rounds have ended\n", rounds_ended_ + 1));
}

void StudyFolder::end(bool is_whole, bool has_programs) {
  close_round(is_whole, has_programs);
  drop_earlier_answer(*output_);
}

void StudyFolder::give_up(bool has_programs) {
  close_round(false, has_programs);
  output_->publish();
}

}  // namespace kinofleet
