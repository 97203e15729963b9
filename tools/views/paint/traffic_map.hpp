#pragma once

#include "kinofleet/tools/views/paint/canvas.hpp"

namespace kinofleet {

/// A whole run's waiting, or its flow, on its floor.
struct TrafficMap {
  const TraceHeader& floor;
  std::string title = {};
  std::map<Point, double> waiting = {};
  Flow flow = {};   ///< If this is empty, it is a map of waiting.
  double most = 1;  ///< Where the scale ends.

  /// In pixels. Its letters are legible at the width of a column of print.
  static constexpr double kWidth = 600;
  [[nodiscard]] double height() const;

  void draw(Canvas& canvas) const;
};

}  // namespace kinofleet
