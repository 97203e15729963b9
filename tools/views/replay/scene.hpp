#pragma once

#include <algorithm>
#include <optional>

#include "kinofleet/tools/cli/arguments.hpp"
#include "kinofleet/tools/views/replay/floor_view.hpp"

namespace kinofleet {

/// The picture that `render` and `view` share: one to four traces on one clock, above a panel.
class Scene {
 public:
  /// Reads the traces and the options of the picture. It needs no display.
  explicit Scene(const Arguments& arguments);

  [[nodiscard]] const std::vector<Timeline>& timelines() const { return timelines_; }
  [[nodiscard]] const std::string& font_file() const { return font_file_; }
  [[nodiscard]] double duration() const { return duration_; }

  [[nodiscard]] Layout layout(int width, int height) const;
  [[nodiscard]] Camera camera(const Layout& layout, int pane, double time) const;
  void draw(Canvas& canvas, sf::RenderTarget& target, double time) const;

  double start = 0;  ///< Simulated seconds.
  double speed = 5;
  Layers layers;
  int followed = -1;
  int marked = -1;
  double zoom = 1;
  Place pan;  ///< In cells.

 private:
  /// The chart is of units an hour if all traces have orders, and otherwise of goals a second.
  [[nodiscard]] bool charts_units() const;
  [[nodiscard]] double rate_of(const Timeline& timeline, double time) const;
  [[nodiscard]] Box shown_cells(int pane) const;
  void draw_heading(Canvas& canvas, const Layout& layout, int pane, double time) const;
  void draw_chart(Canvas& canvas, const Layout& layout, double time) const;
  void draw_legend(Canvas& canvas, const Layout& layout) const;
  [[nodiscard]] double averaging_seconds() const { return std::max(30.0, duration_ / 16); }

  std::vector<Timeline> timelines_;
  std::vector<std::string> labels_;
  std::string font_file_;
  std::optional<Box> crop_;
  double duration_ = 0;
  double top_throughput_ = 0;
};

/// The option --size.
sf::Vector2u read_size(const Arguments& arguments, sf::Vector2u usual);

/// The options --crop and --font.
std::optional<Box> read_crop(const Arguments& arguments, const TraceHeader& header);
std::string find_font(const std::optional<std::string>& given);

/// "1:05", or "2:01:05".
std::string clock_text(double seconds);

/// A moment of a run: by its clock if it has one, and else as above.
std::string moment_text(const Timeline& timeline, double time);

}  // namespace kinofleet
