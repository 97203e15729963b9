#pragma once

#include <array>

#include <SFML/Graphics/Color.hpp>

#include "kinofleet/tools/views/timeline/timeline.hpp"

namespace kinofleet::palette {

inline const sf::Color kPage(0xE4E8EEFF);
inline const sf::Color kPaper(0xFFFFFFFF);
inline const sf::Color kInk(0x1D2430FF);
inline const sf::Color kFaintInk(0x687180FF);
inline const sf::Color kRule(0xCCD2DBFF);
inline const sf::Color kGridLine(0xEEF0F4FF);
inline const sf::Color kWall(0xA9B1BEFF);
inline const sf::Color kStorage(0xF6F0E4FF);
inline const sf::Color kParking(0xDDE2EAFF);
inline const sf::Color kShelf(0xD6C19CFF);
inline const sf::Color kCarriedShelf(0x6B4A22FF);
inline const sf::Color kReplenishment(0xCC79A7FF);
inline const sf::Color kZone(0xF0E442FF);
inline const sf::Color kHeat(0xB2182BFF);

struct ActivityStyle {
  const char* name;
  sf::Color colour;
};

/// By Activity. Mostly Okabe and Ito's colours, which viewers with any kind of colour blindness can tell
/// apart.
inline const std::array<ActivityStyle, 7> kActivities = {{{"driving", sf::Color(0x0072B2FF)},
                                                          {"turning", sf::Color(0x56B4E9FF)},
                                                          {"waiting", sf::Color(0xE69F00FF)},
                                                          {"at a goal", sf::Color(0x009E73FF)},
                                                          {"halted", sf::Color(0xD55E00FF)},
                                                          {"idle", sf::Color(0x7C8594FF)},
                                                          {"charging", sf::Color(0x6A3D9AFF)}}};

inline const ActivityStyle& style_of(Activity activity) { return kActivities[static_cast<int>(activity)]; }

/// By trace, where there are several.
inline const std::array<sf::Color, 4> kTraces = {sf::Color(0x1D2430FF), sf::Color(0xCC79A7FF),
                                                 sf::Color(0x0072B2FF), sf::Color(0xD55E00FF)};

inline sf::Color faded(sf::Color colour, double opacity) {
  return {colour.r, colour.g, colour.b, static_cast<sf::Uint8>(255 * opacity)};
}

}  // namespace kinofleet::palette
