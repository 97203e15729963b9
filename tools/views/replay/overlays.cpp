#include "kinofleet/tools/views/replay/overlays.hpp"

#include <algorithm>

#include "kinofleet/tools/views/paint/palette.hpp"
#include "kinofleet/tools/views/paint/robot_card.hpp"

namespace kinofleet {
void draw_help(Canvas& canvas, const Layout& layout, bool open) {
  const double unit = layout.unit;
  canvas.text("H for help", {layout.panel.right() - 16 * unit, 20 * unit}, 13 * unit, palette::kFaintInk,
              Align::right);
  if (!open) return;
  const std::vector<std::pair<const char*, const char*>> keys = {
      {"Space", "pause or play"},
      {"Left, Right", "step a second; with Shift, ten"},
      {"Comma, Period", "step a tenth of a second"},
      {"Up, Down", "faster, slower"},
      {"Home, End", "go to the start or the end"},
      {"Click the chart", "seek"},
      {"Drag, wheel", "pan, zoom"},
      {"0", "show the whole floor"},
      {"Click a robot", "its task and speed"},
      {"F", "follow that robot"},
      {"R, G, N", "routes, goals, numbers"},
      {"W, T", "waiting, trails"},
      {"H", "this help"},
      {"Q, Escape", "quit"}};
  const double height = (24.0 * static_cast<double>(keys.size()) + 24) * unit;
  const Box card{layout.panel.centre().x - 220 * unit, std::max(0.0, (layout.panel.top - height) / 2),
                 440 * unit, height};
  draw_card(canvas, card);
  for (double y = card.top; const auto& [key, effect] : keys) {
    y += 24 * unit;
    canvas.text(key, {card.left + 20 * unit, y}, 15 * unit, palette::kInk);
    canvas.text(effect, {card.left + 165 * unit, y}, 15 * unit, palette::kFaintInk);
  }
}

}  // namespace kinofleet
