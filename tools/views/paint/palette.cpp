#include "kinofleet/tools/views/paint/palette.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include <fmt/core.h>

namespace kinofleet {

std::string Colour::hex() const { return fmt::format("#{:06x}", rgb); }

namespace palette {
namespace {

Colour along(std::span<const std::uint32_t> stops, double share) {
  const double place = std::clamp(share, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
  const std::size_t from = std::min(stops.size() - 2, static_cast<std::size_t>(place));
  Colour colour;
  for (const int shift : {0, 8, 16}) {
    const double part = std::lerp(stops[from] >> shift & 0xFF, stops[from + 1] >> shift & 0xFF,
                                  place - static_cast<double>(from));
    colour.rgb |= static_cast<std::uint32_t>(std::lround(part)) << shift;
  }
  return colour;
}

}  // namespace

const ActivityStyle& style_of(Activity activity) {
  static constexpr std::array<ActivityStyle, 7> kStyles = {{{"driving", kDriving},
                                                            {"turning", kTurning},
                                                            {"waiting", kWaiting},
                                                            {"at a goal", kWorking},
                                                            {"halted", kHalted},
                                                            {"idle", kIdle},
                                                            {"charging", kCharging}}};
  return kStyles[static_cast<int>(activity)];
}

Colour of_speed(double share) {
  return along(std::array<std::uint32_t, 4>{0xF5C518, kHalted.rgb, 0x8E3A8C, 0x14286E}, share);
}

Colour of_heat(double share) {
  return along(std::array<std::uint32_t, 4>{0xFFF3C4, 0xFDA94C, kHeat.rgb, 0x5A0018},
               std::round(48 * share) / 48);  // Few shades keep vector pictures small.
}

std::string as_css() {
  std::string css = ":root {";
  for (const Colour& colour :
       {kPaper, kInk, kFaintInk, kRule, kGridLine, kWall, kStorage, kShelf, kCarriedShelf, kZone, kHeat,
        kDriving, kTurning, kWaiting, kWorking, kHalted, kIdle, kCharging, kReplenishment})
    css += fmt::format(" --{}: {};", colour.name, colour.hex());
  return css + " }\n";
}

}  // namespace palette

}  // namespace kinofleet
