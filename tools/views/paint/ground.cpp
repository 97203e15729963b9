#include "kinofleet/tools/views/paint/ground.hpp"

#include <cmath>

#include <fmt/core.h>

#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {
namespace {

using palette::faded;

constexpr double kLeastForGridLines = 9;

/// By heading.
constexpr std::array kColourOfWay = {palette::kDriving, palette::kHalted, palette::kWorking,
                                     palette::kReplenishment};

/// `marks` are at the bar's left end, middle and right end.
void draw_ramp(Canvas& canvas, Place corner, double size, const std::string& title, Colour (*ramp)(double),
               const std::array<double, 3>& marks) {
  constexpr int kSteps = 30;
  const double step = 15 * size / kSteps;
  canvas.text(title, {corner.x, corner.y + 0.5 * size}, size, palette::kInk);
  for (int index = 0; index < kSteps; ++index)
    canvas.fill({corner.x + index * step, corner.y + 1.2 * size, (kSteps - index) * step, 0.7 * size},
                ramp((index + 0.5) / kSteps));
  for (int mark = 0; mark < 3; ++mark)
    canvas.text(marks[mark] < 100 ? fmt::format("{:.3g}", marks[mark]) : readable_number(marks[mark]),
                {corner.x + 7.5 * size * mark, corner.y + 2.55 * size}, size, palette::kInk,
                static_cast<Align>(mark));
}

}  // namespace

void Ground::floor() const {
  const Place first = camera_.to_cells({camera_.viewport.left, camera_.viewport.top});
  const Place last = camera_.to_cells({camera_.viewport.right(), camera_.viewport.bottom()});
  const Box map = whole_map(header_);
  const auto inside = [](double at, double cells) {
    return static_cast<int>(std::clamp(std::round(at), 0.0, cells - 1));
  };
  const Point from{inside(first.x, map.width), inside(first.y, map.height)};
  const Point to{inside(last.x, map.width), inside(last.y, map.height)};
  const Box shown = pixels(from, to);
  canvas_.fill(shown, palette::kPaper);
  for (const Point cell : header_.storage) canvas_.fill(pixels(cell, cell), palette::kStorage);
  for (const Zone& zone : header_.zones) {
    const Point corner{std::max(zone.left, from.x), std::max(zone.top, from.y)};
    const Point other{std::min(zone.right, to.x), std::min(zone.bottom, to.y)};
    if (corner.x <= other.x && corner.y <= other.y)
      canvas_.fill(pixels(corner, other), faded(palette::kZone, 0.4));
  }
  for (int x = from.x + 1; camera_.scale >= kLeastForGridLines && x <= to.x; ++x) {
    canvas_.fill({pixels({x, 0}, {x, 0}).left, shown.top, 1, shown.height}, palette::kGridLine);
  }
  for (int y = from.y + 1; camera_.scale >= kLeastForGridLines && y <= to.y; ++y) {
    canvas_.fill({shown.left, pixels({0, y}, {0, y}).top, shown.width, 1}, palette::kGridLine);
  }
  for (const Point cell : header_.parking)
    canvas_.shape(Shape::ring, at(cell), 0.7 * camera_.scale, palette::kRule);
  for (const Point cell : header_.chargers) {
    const Colour colour = palette::style_of(Activity::charging).colour;
    canvas_.shape(Shape::tile, at(cell), camera_.scale, faded(colour, 0.2));
    canvas_.shape(Shape::frame, at(cell), camera_.scale, colour);
  }
  // Paler where cells are tiny, so that robots stand out from the pattern.
  const Colour wall = camera_.scale < kLeastForArrows ? palette::kRule : palette::kWall;
  for (int y = from.y; y <= to.y; ++y) {
    for (int x = from.x; x <= to.x; ++x) {
      const int run_begins = x;
      while (x <= to.x && header_.map[y][x] != '.') ++x;
      if (x > run_begins) canvas_.fill(pixels({run_begins, y}, {x - 1, y}), wall);
    }
  }
  if (camera_.scale < kLeastForArrows || header_.exits.empty()) return;
  for (int y = from.y; y <= to.y; ++y) {
    for (int x = from.x; x <= to.x; ++x) closed_ways({x, y});
  }
}

/// An arrow on each edge that can be crossed one way only, and a line on each that cannot be crossed.
void Ground::closed_ways(Point cell) const {
  for (const Heading way : kHeadings) {
    const Point next = cell.ahead(way);
    if (!header_.is_floor(cell) || !header_.is_floor(next) || header_.is_open(next, opposite(way))) continue;
    const Place edge{(at(cell).x + at(next).x) / 2, (at(cell).y + at(next).y) / 2};
    const Place half{(at(next).y - at(cell).y) / 2, (at(next).x - at(cell).x) / 2};
    if (header_.is_open(cell, way)) {
      canvas_.shape(Shape::arrow, edge, 0.6 * camera_.scale, palette::kWall, 90.0 * static_cast<int>(way));
    } else {
      canvas_.line({edge.x - half.x, edge.y - half.y}, {edge.x + half.x, edge.y + half.y}, 1.5,
                   palette::kWall);
    }
  }
}

void Ground::zone_names() const {
  const double size = std::clamp(0.5 * camera_.scale, 10.0, 14.0);
  for (const Zone& zone : header_.zones) {
    const Place corner = at({zone.left, zone.top});
    canvas_.text(
        fmt::format("{}{}{:g} m/s", on_one_line(zone.name), zone.name.empty() ? "" : ": ", zone.max_speed),
        {corner.x - 0.35 * camera_.scale, corner.y}, size, palette::kFaintInk);
  }
}

Box Ground::pixels(Point first, Point last) const {
  const Place from = camera_.to_pixels({first.x - 0.5, first.y - 0.5});
  const Place to = camera_.to_pixels({last.x + 0.5, last.y + 0.5});
  return {std::round(from.x), std::round(from.y), std::round(to.x) - std::round(from.x),
          std::round(to.y) - std::round(from.y)};
}

void Ground::station_name(Point cell, const std::string& label, double size) const {
  const double side = 3.0 * cell.x / whole_map(header_).width;
  canvas_.text(label, {at(cell).x, at(cell).y + (cell.y > 0 ? -1 : 1) * (0.5 * camera_.scale + 0.6 * size)},
               size, palette::kInk,
               side < 0.3   ? Align::left
               : side > 2.7 ? Align::right
                            : Align::centre);
}

/// The scale goes by the square root, as a few cells have most of the waiting.
void Ground::heat(const std::map<Point, double>& seconds, double most) const {
  constexpr int kShades = 24;
  std::array<std::vector<Point>, kShades + 1> by_shade;
  for (const auto& [cell, waited] : seconds)
    by_shade[std::lround(kShades * std::sqrt(std::clamp(waited / most, 0.0, 1.0)))].push_back(cell);
  for (int shade = 2; shade <= kShades; ++shade) {
    for (const Point cell : by_shade[shade])
      canvas_.fill(pixels(cell, cell), palette::of_heat(1.0 * shade / kShades));
  }
}

void Ground::flow(const Flow& counts, double most) const {
  for (const Heading way : kHeadings) {
    for (const auto& [cell, ways] : counts) {
      const double share = std::min(1.0, ways[way] / most);
      if (share < 0.02) continue;
      const double width = camera_.scale * (0.04 + 0.38 * share);
      const Point right = Point().ahead(static_cast<Heading>((way + 1) % 4));
      const auto beside = [&](Place on) {
        return Place{on.x + 0.6 * width * right.x, on.y + 0.6 * width * right.y};
      };
      canvas_.line(beside(at(cell)), beside(at(cell.ahead(way))), width, kColourOfWay[way]);
      if (camera_.scale >= kLeastForArrows && share > 0.1 && (cell.x + cell.y) % 4 == way % 2)
        canvas_.shape(Shape::arrow, beside(at(cell.ahead(way))), width + 0.5 * camera_.scale,
                      kColourOfWay[way], 90.0 * static_cast<int>(way));
    }
  }
}

void draw_heat_key(Canvas& canvas, Place corner, double size, double most, const std::string& title) {
  draw_ramp(canvas, corner, size, title, palette::of_heat, {0, most / 4, most});
}

void draw_speed_key(Canvas& canvas, Place corner, double size, double top_speed) {
  draw_ramp(canvas, corner, size, "Speed (m/s)", palette::of_speed, {0, top_speed / 2, top_speed});
}

void draw_flow_key(Canvas& canvas, Place corner, double size, double most) {
  canvas.text(fmt::format("Widest: {} passes", readable_number(std::round(most))),
              {corner.x, corner.y + 0.5 * size}, size, palette::kInk);
  for (const Heading way : kHeadings) {
    const Place at{corner.x + (0.7 + 3.8 * static_cast<int>(way)) * size, corner.y + 2.1 * size};
    canvas.shape(Shape::arrow, at, 1.4 * size, kColourOfWay[way], 90.0 * static_cast<int>(way));
    canvas.text(std::string(1, heading_letter(way)), {at.x + size, at.y}, size, palette::kInk);
  }
}

double busiest_way(const Flow& counts) {
  double most = 1;
  for (const auto& [cell, ways] : counts) most = std::max(most, std::ranges::max(ways));
  return most;
}

}  // namespace kinofleet
