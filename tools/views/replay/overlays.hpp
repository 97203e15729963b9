#pragma once

#include "kinofleet/tools/views/paint/canvas.hpp"

// What the window shows on top of the scene.

namespace kinofleet {

/// The list of keys, or only how to get it.
void draw_help(Canvas& canvas, const Layout& layout, bool open);

}  // namespace kinofleet
