#pragma once

#include <algorithm>
#include <optional>

#include "kinofleet/tools/views/paint/floor_view.hpp"

namespace kinofleet {

/// How to show a scene. The window changes these as it goes.
struct Look {
  double start = 0;  ///< Simulated seconds.
  double speed = 5;
  Layers layers;
  int followed = -1;
  int marked = -1;
  std::optional<Box> crop;
  std::optional<double> zoom;  ///< In times the scale that shows the whole floor, or the crop.
  Place pan;                   ///< In cells.
  bool is_bare = false;        ///< The floors alone.
};

/// The picture that `render` and `view` share: one to four traces on one clock, above a panel.
class Scene : public Look {
 public:
  /// Those beyond the `labels` are called by their planners.
  Scene(const std::vector<std::string>& trace_files, std::vector<std::string> labels);

  [[nodiscard]] const std::vector<Timeline>& timelines() const { return timelines_; }
  [[nodiscard]] double duration() const { return duration_; }

  [[nodiscard]] Layout layout(int width, int height) const;
  [[nodiscard]] Camera camera(const Layout& layout, int pane, double time) const;
  void draw(Canvas& canvas, double time) const;

  /// For several floors or a bare one, the height that they fill. Otherwise that of 16 by 9.
  [[nodiscard]] int usual_height(int width) const;

  /// Sets the scale of the flow to the busiest way in the spans that end at these times.
  void scale_flow(double from, double to);

 private:
  /// The chart is of units an hour if all traces have orders, and otherwise of goals a second.
  [[nodiscard]] bool charts_units() const;
  [[nodiscard]] double rate_of(const Timeline& timeline, double time) const;
  [[nodiscard]] Box shown_cells(int pane) const;
  [[nodiscard]] double height_of_keys(int width) const;
  void draw_heading(Canvas& canvas, const Layout& layout, int pane, double time) const;
  void draw_chart(Canvas& canvas, const Layout& layout, double time) const;
  void draw_legend(Canvas& canvas, const Layout& layout) const;
  [[nodiscard]] double averaging_seconds() const { return std::max(30.0, duration_ / 16); }

  std::vector<Timeline> timelines_;
  std::vector<std::string> labels_;
  double duration_ = 0;
  double top_throughput_ = 0;
};

/// "1:05", or "2:01:05".
std::string clock_text(double seconds);

/// A moment of a run: by its clock if it has one, and else as above.
std::string moment_text(const Timeline& timeline, double time);

}  // namespace kinofleet
