#pragma once

#include "kinofleet/tools/views/paint/canvas.hpp"

namespace kinofleet {

/// A white box with an edge.
void draw_card(Canvas& canvas, const Box& box);

/// In a corner of the `viewport`: the robot's state, its next goals, and its speed around this moment.
void draw_robot_card(Canvas& canvas, const Box& viewport, bool is_left, double unit, const Timeline& timeline,
                     int robot, double time);

}  // namespace kinofleet
