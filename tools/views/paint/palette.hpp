#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "kinofleet/tools/views/timeline/timeline.hpp"

namespace kinofleet {

struct Colour {
  std::uint32_t rgb = 0;
  const char* name = nullptr;  ///< In the pages' style sheet, which has others for a dark screen.
  float opacity = 1;

  [[nodiscard]] std::string hex() const;
  bool operator==(const Colour&) const = default;
};

/// The colours of videos, figures and pages. The hues are Okabe and Ito's, which readers with any kind of
/// colour blindness can tell apart.
namespace palette {

inline constexpr Colour kPage{0xE4E8EE};
inline constexpr Colour kPaper{0xFFFFFF, "paper"};
inline constexpr Colour kInk{0x1D2430, "ink"};
inline constexpr Colour kFaintInk{0x596273, "faint"};
inline constexpr Colour kRule{0xCCD2DB, "rule"};
inline constexpr Colour kGridLine{0xEEF0F4, "shade"};
inline constexpr Colour kWall{0xA9B1BE, "wall"};
inline constexpr Colour kStorage{0xF6F0E4, "storage"};
inline constexpr Colour kShelf{0xD6C19C, "shelf"};
inline constexpr Colour kCarriedShelf{0x6B4A22, "carried"};
inline constexpr Colour kZone{0xF0E442, "zone"};
inline constexpr Colour kHeat{0xB2182B, "heat"};

inline constexpr Colour kDriving{0x0072B2, "driving"};
inline constexpr Colour kTurning{0x56B4E9, "turning"};
inline constexpr Colour kWaiting{0xE69F00, "waiting"};
inline constexpr Colour kWorking{0x009E73, "working"};
inline constexpr Colour kHalted{0xD55E00, "halted"};
inline constexpr Colour kIdle{0x7C8594, "idle"};
inline constexpr Colour kCharging{0x6A3D9A, "charging"};
inline constexpr Colour kReplenishment{0xCC79A7, "replenishing"};

/// For things that are compared, such as planners or traces.
inline constexpr std::array kSeries = {kDriving, kHalted,  kWorking, kReplenishment,
                                       kWaiting, kTurning, kInk,     kIdle};

struct ActivityStyle {
  const char* name;
  Colour colour;
};
const ActivityStyle& style_of(Activity activity);

constexpr Colour faded(Colour colour, double opacity) {
  return {colour.rgb, colour.name, static_cast<float>(opacity)};
}

/// For shares from 0 to 1. Both also run from light to dark, or the other way, in grey.
Colour of_speed(double share);
Colour of_heat(double share);

/// The named colours, as a rule of a style sheet.
std::string as_css();

}  // namespace palette

}  // namespace kinofleet
