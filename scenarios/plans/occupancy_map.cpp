#include "kinofleet/scenarios/plans/occupancy_map.hpp"

#include <cmath>
#include <complex>

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/scenarios/plans/picture.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/model/topology.hpp"

namespace kinofleet {
namespace {

enum class Seen : std::uint8_t { free, unknown, occupied };

/// Places are x + iy in metres. On a map's own paper they go right and down from its top left corner.
struct OccupancyMap {
  using Spot = std::complex<double>;

  std::string name;
  GreyPicture picture;
  double resolution = 0;  ///< Metres for a pixel.
  std::array<Seen, 256> by_grey{};
  Spot origin = {};  ///< In the world: the lower left corner.
  double yaw = 0;

  [[nodiscard]] Seen at(int x, int y) const {
    const GreyPicture::Pixel pixel = picture.pixels[static_cast<std::size_t>(y) * picture.width + x];
    return pixel.opacity < 255 ? Seen::unknown : by_grey[pixel.grey];
  }

  [[nodiscard]] Spot to_world(Spot paper) const {
    return origin + Spot(paper.real(), picture.height * resolution - paper.imag()) * std::polar(1.0, yaw);
  }
  [[nodiscard]] Spot to_paper(Spot world) const {
    const Spot own = (world - origin) * std::polar(1.0, -yaw);
    return {own.real(), picture.height * resolution - own.imag()};
  }

  /// Calls `visit(centre, seen)` for each pixel that is not free.
  template <typename Visit>
  void for_each_obstacle(Visit visit) const {
    for (int y = 0; y < picture.height; ++y) {
      for (int x = 0; x < picture.width; ++x) {
        if (at(x, y) != Seen::free) visit(Spot(x + 0.5, y + 0.5) * resolution, at(x, y));
      }
    }
  }
};

OccupancyMap read_ros_map(const std::filesystem::path& file) {
  OccupancyMap map{file.string(), {}};
  std::string key;
  try {
    const YAML::Node yaml = YAML::Load(read_text(file));
    const auto number = [&](const char* name, double least, double most) {
      const auto value = yaml[key = name].as<double>();
      if (!(value >= least && value <= most))
        throw InputError(fmt::format("{}: {} must be from {} to {}", map.name, key, least, most));
      return value;
    };
    const auto image = yaml[key = "image"].as<std::string>();
    map.resolution = number("resolution", 1e-4, 100);
    const double free_up_to = number("free_thresh", 0, 1);
    const double occupied_from = number("occupied_thresh", 0, 1);
    const auto origin = yaml[key = "origin"].as<std::array<double, 3>>();
    map.origin = {origin[0], origin[1]};
    map.yaw = origin[2];
    const bool is_negated = yaml[key = "negate"].as<double>(yaml["negate"].as<bool>(false) ? 1 : 0) != 0;
    const bool is_raw = yaml[key = "mode"].as<std::string>("") == "raw";  // Greys are then per cent.
    for (int grey = 0; grey < 256; ++grey) {
      const double chance = is_raw ? grey / 100.0 : is_negated ? grey / 255.0 : 1 - grey / 255.0;
      map.by_grey[grey] = chance <= free_up_to                     ? Seen::free
                          : chance >= occupied_from && chance <= 1 ? Seen::occupied
                                                                   : Seen::unknown;
    }
    map.picture = read_picture(file.parent_path() / image);
  } catch (const YAML::Exception& error) {
    throw InputError(key.empty()
                         ? fmt::format("{}: this is no YAML: {}", map.name, error.what())
                         : fmt::format("{}: a ROS map needs a sound value for \"{}\"", map.name, key));
  }
  return map;
}

/// A pixel's centre on the line between two cells belongs to the second, whichever way it was rounded.
double whole_cells(double metres, double side) { return std::floor(metres / side + 1e-9); }

ImportedFloor floor_of(const OccupancyMap& map, const OccupancyMap* mask, CellSize size) {
  const double width = whole_cells(map.picture.width * map.resolution, size.across);
  const double height = whole_cells(map.picture.height * map.resolution, size.down);
  if (size.shorter() < map.resolution)
    throw InputError(fmt::format("{}: a pixel of {} m is larger than a cell", map.name, map.resolution));
  if (std::min(width, height) < 1 || std::max(width, height) > kLongestMapSide)
    throw InputError(
        fmt::format("{}: at this scale it has {} by {} cells, and a floor has from 1 to {} a side", map.name,
                    width, height, kLongestMapSide));
  const auto columns = static_cast<int>(width);
  std::vector<Terrain> terrain(static_cast<std::size_t>(width * height), Terrain::floor);
  const auto block = [&](OccupancyMap::Spot at) {
    const double x = whole_cells(at.real(), size.across);
    const double y = whole_cells(at.imag(), size.down);
    if (x >= 0 && y >= 0 && x < width && y < height)
      terrain[static_cast<std::size_t>(y * width + x)] = Terrain::wall;
  };
  map.for_each_obstacle([&](OccupancyMap::Spot at, Seen) { block(at); });
  ImportedFloor floor;
  if (mask != nullptr) {
    const auto walls = std::ranges::count(terrain, Terrain::wall);
    // A pixel of a coarser mask covers several of the map's.
    const int steps =
        static_cast<int>(std::clamp(std::ceil(mask->resolution / map.resolution - 1e-9), 1.0, 100.0));
    mask->for_each_obstacle([&](OccupancyMap::Spot centre, Seen seen) {
      const auto offset = [&](int step) { return ((step + 0.5) / steps - 0.5) * mask->resolution; };
      for (int step = 0; seen == Seen::occupied && step < steps * steps; ++step)
        block(map.to_paper(
            mask->to_world(centre + OccupancyMap::Spot(offset(step % steps), offset(step / steps)))));
    });
    if (std::ranges::count(terrain, Terrain::wall) == walls)
      floor.warnings.push_back(mask->name + " keeps robots out of no free cell; check its origin");
  }
  const Grid grid(columns, static_cast<int>(height), std::move(terrain));
  if (grid.free_count() == 0) throw InputError(map.name + ": no cell of this size is free of obstacles");
  const std::vector<int> regions = label_regions(grid, false);
  const int largest = largest_region(regions);
  floor.rows.resize(grid.height());
  for (Cell cell = 0; cell < grid.size(); ++cell)
    floor.rows[grid.y(cell)] += regions[cell] == largest ? '.' : '@';
  if (const auto cut_off = grid.free_count() - std::ranges::count(regions, largest);
      10 * cut_off > grid.free_count())
    floor.warnings.push_back(
        fmt::format("{} free cells are cut off from the largest region, and became walls; if that region is "
                    "the outside, crop the picture to the building",
                    cut_off));
  return floor;
}

}  // namespace

ImportedFloor floor_from_ros_map(const std::filesystem::path& file,
                                 const std::optional<std::filesystem::path>& mask, CellSize size) {
  const std::optional<OccupancyMap> keep_out = mask ? std::optional(read_ros_map(*mask)) : std::nullopt;
  return floor_of(read_ros_map(file), keep_out ? &*keep_out : nullptr, size);
}

ImportedFloor floor_from_picture(const std::filesystem::path& file, double metres_a_pixel, CellSize size) {
  constexpr int kLightestWall = 191;  // A thin line is grey once it is smoothed.
  OccupancyMap map{file.string(), read_picture(file), metres_a_pixel};
  for (GreyPicture::Pixel& pixel : map.picture.pixels)
    pixel = {static_cast<std::uint8_t>(255 - (255 - pixel.grey) * pixel.opacity / 255)};
  std::fill_n(map.by_grey.begin(), kLightestWall + 1, Seen::occupied);
  return floor_of(map, nullptr, size);
}

}  // namespace kinofleet
