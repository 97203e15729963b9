#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace kinofleet {

/// In shades of grey, row by row from the top.
struct GreyPicture {
  struct Pixel {
    std::uint8_t grey = 0;
    std::uint8_t opacity = 255;
  };

  int width = 0;
  int height = 0;
  std::vector<Pixel> pixels = {};
};

/// From PGM, PNG, JPEG, BMP or GIF. It throws InputError, and for one that is too large before it is
/// unpacked.
GreyPicture read_picture(const std::filesystem::path& file);

}  // namespace kinofleet
