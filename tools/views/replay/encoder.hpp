#pragma once

#include <cstdint>
#include <span>

#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/run/output/helper_program.hpp"

namespace kinofleet {

/// A file that is removed again unless it is kept. It lies beside its target, so that keeping it is one
/// rename.
class DraftFile {
 public:
  DraftFile(const std::filesystem::path& target, const std::string& extension);
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  ~DraftFile();

  [[nodiscard]] std::string path() const { return path_.string(); }
  void keep_as(const std::filesystem::path& target) const;

 private:
  std::filesystem::path path_;
};

/// Streams RGBA frames to ffmpeg.
class Encoder {
 public:
  /// `output` holds ffmpeg's arguments after the frames' input.
  Encoder(unsigned width, unsigned height, double fps, const std::vector<std::string>& output);

  void add(std::span<const std::uint8_t> frame);

  /// Throws, with ffmpeg's own words, if it failed.
  void finish();

 private:
  Pipe frames_;
  std::optional<HelperProgram> ffmpeg_;
};

}  // namespace kinofleet
