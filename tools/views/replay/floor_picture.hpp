#pragma once

#include "kinofleet/sim/engine/registry.hpp"
#include "kinofleet/tools/cli/arguments.hpp"
#include "kinofleet/tools/views/replay/canvas.hpp"
#include "kinofleet/tools/views/timeline/timeline.hpp"

namespace kinofleet {

/// Whether this names a config, a shipped example or a map, and no trace.
bool names_a_floor(const std::string& name);

/// A floor as a run would begin on it, with coordinates on its edges and the calendar's areas.
class FloorPicture {
 public:
  /// It needs no display.
  FloorPicture(const Arguments& arguments, const Registry& registry);

  void draw(Canvas& canvas, sf::RenderTarget& target) const;

 private:
  void draw_coordinates(Canvas& canvas, const Camera& camera, double unit) const;

  std::string name_;
  Timeline floor_;
  Box cells_;
};

}  // namespace kinofleet
