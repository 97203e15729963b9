#pragma once

#include <functional>
#include <span>
#include <string>

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/tools/views/timeline/layout.hpp"

namespace kinofleet {

/// A chart in a page's own colours, which needs no script. Places are given in the units of its axes.
class Chart {
 public:
  using Point = std::pair<double, double>;
  using Label = std::function<std::string(double)>;

  /// The y axis is widened to round numbers, with about so many steps.
  Chart(Range x, Range y, const std::string& unit, int y_steps = 4, const Label& y_label = nullptr);

  /// At `first`, and every `step` from there.
  void label_x(double first, double step, const Label& label);

  // `colour` is a variable of the style sheet, and `kind` a class of it.
  void box(Range x, Range y, const char* colour, double opacity = 1);
  void line(std::span<const Point> points);
  void area(std::span<const Point> upper, std::span<const Point> lower);
  void dot(Point at, const char* kind, const std::string& title);
  void level(double y, const std::string& label);
  void flag(double x);

  /// A strip over the whole height. With an `address` it is a link.
  void strip(Range x, const std::string& title, const std::string& address);

  [[nodiscard]] Range y_range() const { return y_; }

  /// `description` is for those who cannot see it. `more_html` is put on top.
  [[nodiscard]] std::string html(const std::string& description, const std::string& more_html = {}) const;

 private:
  [[nodiscard]] double left(double x) const;
  [[nodiscard]] double top(double y) const;
  [[nodiscard]] std::string path(std::span<const Point> points) const;

  Range x_;
  Range y_;
  std::string shapes_;
  std::string labels_;
};

}  // namespace kinofleet
