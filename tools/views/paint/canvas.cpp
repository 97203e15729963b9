#include "kinofleet/tools/views/paint/canvas.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace kinofleet {
namespace {

constexpr double kDegree = std::numbers::pi / 180;

/// A square from -`half` to `half`, with corners of this radius, clockwise.
std::vector<Place> rounded_square(double half, double radius) {
  const int steps = radius < half / 2 ? 2 : 7;
  std::vector<Place> corners;
  for (int quarter = 0; quarter < 4; ++quarter) {
    const Place centre{(quarter == 0 || quarter == 3 ? 1 : -1) * (half - radius),
                       (quarter < 2 ? 1 : -1) * (half - radius)};
    for (int step = 0; step <= steps; ++step) {
      const double angle = 90 * kDegree * (quarter + static_cast<double>(step) / steps);
      corners.push_back({centre.x + radius * std::cos(angle), centre.y + radius * std::sin(angle)});
    }
  }
  return corners;
}

std::vector<Place> with_hole(std::vector<Place> outer, const std::vector<Place>& inner) {
  outer.insert(outer.end(), {outer[0], inner[0]});
  outer.insert(outer.end(), inner.rbegin(), inner.rend());
  return outer;
}

/// It spans -1 to 1.
std::vector<Place> outline_of(Shape shape) {
  switch (shape) {
    case Shape::disc:
      return rounded_square(1, 1);
    case Shape::ring:
      return with_hole(rounded_square(1, 1), rounded_square(0.82, 0.82));
    case Shape::arrow:
      return {{0, -0.85}, {0.8, 0.55}, {0, 0.15}, {-0.8, 0.55}};
    case Shape::tile:
      return rounded_square(1, 0.25);
    case Shape::frame:
      return with_hole(rounded_square(1, 0.25), rounded_square(0.8, 0.05));
    case Shape::diamond:
      return {{0, -1.2}, {1.2, 0}, {0, 1.2}, {-1.2, 0}};
    case Shape::hexagon:
      return {{-0.52, -0.9}, {0.52, -0.9}, {1.03, 0}, {0.52, 0.9}, {-0.52, 0.9}, {-1.03, 0}};
    case Shape::cross:
      return {{0, -0.2}, {0.4, -0.6}, {0.6, -0.4}, {0.2, 0},  {0.6, 0.4},   {0.4, 0.6},
              {0, 0.2},  {-0.4, 0.6}, {-0.6, 0.4}, {-0.2, 0}, {-0.6, -0.4}, {-0.4, -0.6}};
  }
  return {};
}

}  // namespace

void VectorCanvas::fill(const Box& box, Colour colour) {
  polygon(
      {{box.left, box.top}, {box.right(), box.top}, {box.right(), box.bottom()}, {box.left, box.bottom()}},
      colour);
}

void VectorCanvas::line(Place from, Place to, double width, Colour colour) {
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  if (length == 0) return;
  const Place side{(to.y - from.y) / length * width / 2, (from.x - to.x) / length * width / 2};
  polygon({{from.x + side.x, from.y + side.y},
           {to.x + side.x, to.y + side.y},
           {to.x - side.x, to.y - side.y},
           {from.x - side.x, from.y - side.y}},
          colour);
}

void VectorCanvas::shape(Shape shape, Place centre, double size, Colour colour, double degrees) {
  const double c = size / 2 * std::cos(degrees * kDegree);
  const double s = size / 2 * std::sin(degrees * kDegree);
  std::vector<Place> corners = outline_of(shape);
  for (Place& at : corners) at = {centre.x + at.x * c - at.y * s, centre.y + at.x * s + at.y * c};
  polygon(corners, colour);
}

double VectorCanvas::width_of(const std::string& words, double size) {
  return 0.58 * size * static_cast<double>(std::ranges::count_if(words, [](unsigned char byte) {
           return (byte & 0xC0) != 0x80;
         }));
}

}  // namespace kinofleet
