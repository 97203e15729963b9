#pragma once

#include "kinofleet/tools/views/paint/canvas.hpp"

namespace kinofleet {

struct Layers {
  bool routes = false;
  bool goals = false;
  bool numbers = false;
  bool heat = false;
  bool flow = false;
  bool trails = false;
  bool speed = false;

  double span = 120;     ///< The seconds of the past that heat and flow show.
  double most_flow = 1;  ///< The passes that get the widest lane.

  [[nodiscard]] bool need_keys() const { return heat || flow || trails; }
};

/// Draws one trace's floor at one moment. `marked` is a robot to ring and show the route of, or -1.
void draw_floor(Canvas& canvas, const Timeline& timeline, const Camera& camera, double time,
                const Layers& layers, int marked);

/// In a row from that corner, with letters of this size.
void draw_layer_keys(Canvas& canvas, const Timeline& timeline, Place corner, double size,
                     const Layers& layers);

/// Of any robot, in m/s.
double top_speed_of(const TraceHeader& header);

/// A robot alone, as the legend shows it too.
void draw_robot(Canvas& canvas, const RobotMoment& robot, Place at, double cell_pixels);

}  // namespace kinofleet
