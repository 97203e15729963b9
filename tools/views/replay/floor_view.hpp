#pragma once

#include "kinofleet/tools/views/replay/canvas.hpp"

namespace kinofleet {

struct Layers {
  bool routes = false;
  bool goals = false;
  bool numbers = false;
  bool heat = false;
};

/// Draws one trace's floor at one moment. `marked` is a robot to ring and show the route of, or -1.
void draw_floor(Canvas& canvas, const Timeline& timeline, const Camera& camera, double time,
                const Layers& layers, int marked);

/// A robot alone, as the legend shows it too.
void draw_robot(Canvas& canvas, const RobotMoment& robot, Place at, double cell_pixels);

}  // namespace kinofleet
