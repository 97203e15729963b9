#pragma once

#include <cstdint>
#include <span>

#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/run/output/helper_program.hpp"

namespace kinofleet {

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
