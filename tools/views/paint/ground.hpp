#pragma once

#include <algorithm>

#include "kinofleet/tools/views/paint/canvas.hpp"

namespace kinofleet {

/// In pixels for a cell: below this, a detail would only be noise.
inline constexpr double kLeastForArrows = 7;

/// Paints what does not move, and what is summed over a time.
class Ground {
 public:
  /// The arguments must outlive it.
  Ground(Canvas& canvas, const TraceHeader& header, const Camera& camera)
      : canvas_(canvas), header_(header), camera_(camera) {}

  void floor() const;
  void zone_names() const;

  /// It stands above the station, and on the side of the map's middle, so that it stays within the picture.
  void station_name(Point cell, const std::string& label, double size) const;

  /// The seconds of waiting in each cell, on a scale up to `most`.
  void heat(const std::map<Point, double>& seconds, double most) const;

  /// Lanes on the right of each way, which are widest for `most`.
  void flow(const Flow& counts, double most) const;

  [[nodiscard]] bool replenishes(Point station) const {
    return std::ranges::binary_search(header_.replenishment, station);
  }
  [[nodiscard]] Place at(Point cell) const { return camera_.to_pixels(centre_of(cell)); }
  [[nodiscard]] Box pixels(Point first, Point last) const;

 protected:
  Canvas& canvas_;
  const TraceHeader& header_;
  const Camera& camera_;

 private:
  void closed_ways(Point cell) const;
};

// Keys to those, and to trails. Each is 15 times as wide as its letters are high, and 3 times as high.

void draw_heat_key(Canvas& canvas, Place corner, double size, double most, const std::string& title);
void draw_speed_key(Canvas& canvas, Place corner, double size, double top_speed);
void draw_flow_key(Canvas& canvas, Place corner, double size, double most);

double busiest_way(const Flow& counts);

}  // namespace kinofleet
