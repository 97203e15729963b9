#pragma once

#include "kinofleet/tools/views/replay/canvas.hpp"

// What the window shows on top of the scene.

namespace kinofleet {

/// The robot's state, its next goals, and its speed around this moment.
void draw_robot_card(Canvas& canvas, const Layout& layout, const Timeline& timeline, int robot, double time);

/// The list of keys, or only how to get it.
void draw_help(Canvas& canvas, const Layout& layout, bool open);

}  // namespace kinofleet
