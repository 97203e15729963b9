#include "kinofleet/scenarios/plans/picture.hpp"

#include <memory>
#include <sstream>

#include <fmt/core.h>
#include <stb/stb_image.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

constexpr std::int64_t kMostPixels = 50'000'000;

GreyPicture blank_picture(int width, int height, const std::string& name) {
  if (std::int64_t{width} * height > kMostPixels)
    throw InputError(fmt::format("{}: {} by {} pixels are over the limit of {} million; save it smaller",
                                 name, width, height, kMostPixels / 1'000'000));
  return {width, height, std::vector<GreyPicture::Pixel>(static_cast<std::size_t>(width) * height)};
}

/// stb_image lacks the plain form, ignores the stated white, and does not notice a file that was cut short.
GreyPicture read_pgm(const std::string& bytes, const std::string& name) {
  std::istringstream in(bytes.substr(2));
  const auto number = [&] {
    for (std::string comment; (in >> std::ws).peek() == '#';) std::getline(in, comment);
    int value = 0;
    in >> value;
    return value;
  };
  const auto [width, height, white] = std::array{number(), number(), number()};
  if (width < 1 || height < 1 || white < 1 || white > 0xFFFF)
    throw InputError(name + ": the picture's header is damaged");
  GreyPicture picture = blank_picture(width, height, name);
  in.get();
  for (GreyPicture::Pixel& pixel : picture.pixels) {
    int value = bytes[1] == '2' ? number() : in.get();
    if (bytes[1] == '5' && white > 0xFF) value = 256 * value + in.get();
    if (!in || value < 0 || value > white) throw InputError(name + ": the picture is damaged or cut short");
    pixel.grey = static_cast<std::uint8_t>((255 * value + white / 2) / white);
  }
  return picture;
}

}  // namespace

GreyPicture read_picture(const std::filesystem::path& file) {
  const std::string name = file.string();
  const std::string bytes = read_bytes(file, kMostFileBytes);
  if (bytes.starts_with("P2") || bytes.starts_with("P5")) return read_pgm(bytes, name);
  const auto* const data = reinterpret_cast<const stbi_uc*>(bytes.data());
  const auto size = static_cast<int>(bytes.size());
  int width = 0;
  int height = 0;
  int channels = 0;
  if (stbi_info_from_memory(data, size, &width, &height, &channels) == 0)
    throw InputError(
        name + ": this is no picture in PGM, PNG, JPEG, BMP or GIF, or one far over the limit of pixels");
  GreyPicture picture = blank_picture(width, std::abs(height), name);
  const std::unique_ptr<stbi_uc, void (*)(void*)> colours(
      stbi_load_from_memory(data, size, &width, &height, &channels, 4), stbi_image_free);
  if (!colours || width != picture.width || height != picture.height)
    throw InputError(name + ": the picture is damaged or cut short");
  for (const stbi_uc* rgba = colours.get(); GreyPicture::Pixel & pixel : picture.pixels) {
    pixel = {static_cast<std::uint8_t>((rgba[0] + rgba[1] + rgba[2]) / 3), rgba[3]};
    rgba += 4;
  }
  return picture;
}

}  // namespace kinofleet
