#include "kinofleet/tools/views/paint/traffic_map.hpp"

#include <cmath>

#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/views/paint/ground.hpp"

namespace kinofleet {
namespace {

constexpr double kLetters = 18;

/// A larger floor is left blank, as its walls would take megabytes and show nothing.
constexpr double kMostCellsDrawn = 300'000;

Box place_for_floor(const TrafficMap& map) {
  const Box cells = stretched(whole_map(map.floor), map.floor);
  return {1, map.title.empty() ? 1 : 1.6 * kLetters, TrafficMap::kWidth - 2,
          std::round(std::min(0.8, cells.height / cells.width) * (TrafficMap::kWidth - 2))};
}

}  // namespace

double TrafficMap::height() const { return std::ceil(place_for_floor(*this).bottom() + 3.8 * kLetters); }

void TrafficMap::draw(Canvas& canvas) const {
  const Box cells = whole_map(floor);
  const Box place = place_for_floor(*this);
  const Camera camera = Camera::filling(place, cells, floor);
  const Ground ground(canvas, floor, camera);
  const Box all = ground.pixels({}, {static_cast<int>(cells.width) - 1, static_cast<int>(cells.height) - 1});
  canvas.text(on_one_line(title), {kWidth / 2, 0.7 * kLetters},
              std::min(kLetters, 1.7 * kWidth / static_cast<double>(title.size() + 1)), palette::kInk,
              Align::centre);
  canvas.fill({all.left - 1, all.top - 1, all.width + 2, all.height + 2}, palette::kWall);
  cells.width* cells.height <= kMostCellsDrawn ? ground.floor() : canvas.fill(all, palette::kPaper);
  ground.heat(waiting, most);
  ground.flow(flow, most);
  for (const Point cell : floor.stations)
    canvas.shape(Shape::frame, ground.at(cell), std::max(5.0, camera.scale),
                 ground.replenishes(cell) ? palette::kReplenishment : palette::kInk);
  for (std::size_t index = 0; index < floor.station_names.size(); ++index)
    ground.station_name(floor.stations[index], on_one_line(floor.station_names[index]), 0.75 * kLetters);
  const Place key{kWidth / 2 - 7.5 * kLetters, place.bottom() + 0.5 * kLetters};
  flow.empty() ? draw_heat_key(canvas, key, kLetters, most, "Waiting in a cell (s)")
               : draw_flow_key(canvas, key, kLetters, most);
}

}  // namespace kinofleet
