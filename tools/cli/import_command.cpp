#include <charconv>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/floor_faults.hpp"
#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/formats/exits_file.hpp"
#include "kinofleet/scenarios/plans/coded_grid.hpp"
#include "kinofleet/scenarios/plans/occupancy_map.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/views/paint/floor_picture.hpp"
#include "kinofleet/tools/views/paint/svg_canvas.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

/// By path. None is written unless all may be.
void write_new_files(const std::map<fs::path, std::string>& files, const fs::path& input,
                     const Arguments& arguments) {
  for (const auto& [path, text] : files) {
    if (!exists(path) || read_bytes(path) == text) continue;
    for (const fs::path& read : {input, fs::path(arguments.text("legend").value_or(""))}) {
      if (exists(read) && equivalent(path, read))
        throw InputError(path.string() + " is what is being read; choose another --out");
    }
    if (!arguments.has("force"))
      throw InputError(path.string() + " already exists; choose another --out, or replace it with --force");
  }
  for (const auto& [path, text] : files) {
    make_folder(absolute(path).parent_path());
    write_file(path, text);
  }
}

/// Two numbers with `separator` between them, or one for both.
std::array<double, 2> pair_in(const std::string& text, char separator, Range range,
                              const std::string& expected) {
  const std::vector<std::string_view> parts = split(text, separator);
  std::array<double, 2> numbers{};
  for (std::size_t index = 0; index < 2; ++index) {
    const std::string_view part = index == 0 ? parts.front() : parts.back();
    const auto [end, error] = std::from_chars(part.data(), part.data() + part.size(), numbers[index]);
    if (parts.size() > 2 || error != std::errc() || end != part.data() + part.size() ||
        !(numbers[index] >= range.least && numbers[index] <= range.most))
      throw InputError(fmt::format("{}, not {}", expected, quote(text)));
  }
  return numbers;
}

void put_marks(std::vector<std::string>& rows, const Arguments& arguments) {
  for (const auto& [option, sign] :
       {std::pair("station", 'P'), {"replenishment", 'I'}, {"charger", 'C'}, {"start", 'R'}}) {
    for (const std::string& place : arguments.all(option)) {
      const auto [across, down] =
          pair_in(place, ',', {0, 1e6}, fmt::format("--{}: expected a cell, as in 4,12", option));
      const auto x = static_cast<std::size_t>(across);
      const auto y = static_cast<std::size_t>(down);
      if (fmt::format("{},{}", x, y) != place || y >= rows.size() || x >= rows[y].size() || rows[y][x] == '@')
        throw InputError(fmt::format(
            "--{} {}: this is no free cell of the floor; import it without, and look at the picture", option,
            place));
      rows[y][x] = sign;
    }
  }
}

void refuse_options(const Arguments& arguments, std::initializer_list<const char*> options,
                    const char* kind) {
  for (const char* option : options) {
    if (arguments.has(option)) throw InputError(fmt::format("--{} does not go with {}", option, kind));
  }
}

/// None if it has written a legend to fill in.
std::optional<ImportedFloor> read_plan(const fs::path& file, const fs::path& out, CellSize size,
                                       const Arguments& arguments) {
  const std::string ending = lower_case(file.extension().string());
  if (ending == ".yaml" || ending == ".yml") {
    refuse_options(arguments, {"sheet", "range", "legend", "scale"}, "a ROS map");
    const fs::path usual_mask = file.parent_path() / (file.stem().string() + "_keepout" + ending);
    if (!arguments.has("mask") && exists(usual_mask))
      fmt::print("To keep out of a mask's areas, add --mask {}\n", usual_mask.string());
    return floor_from_ros_map(file, arguments.text("mask"), size);
  }
  if (std::ranges::count(std::array{".pgm", ".ppm", ".png", ".jpg", ".jpeg", ".bmp", ".gif", ".tif", ".tiff",
                                    ".webp", ".pdf", ".svg", ".dxf", ".dwg"},
                         ending) > 0) {
    refuse_options(arguments, {"sheet", "range", "legend", "mask"}, "a picture");
    const auto scale = arguments.number("scale", {1e-4, 100});
    if (!scale)
      throw InputError("a picture needs --scale, the metres for a pixel; for a ROS map, name its YAML file");
    return floor_from_picture(file, *scale, size);
  }
  refuse_options(arguments, {"mask", "scale"}, "a grid");
  const CodedGrid grid(file, arguments.text("sheet"), arguments.text("range"));
  if (const auto legend = arguments.text("legend")) {
    ImportedFloor floor = grid.decoded(read_json(*legend), *legend);
    fmt::print("The floor's cell [0, 0] is {} of the grid. --range chooses another part.\n",
               grid.reference(0, 0));
    return floor;
  }
  const fs::path legend = fs::path(out).replace_extension(".legend.json");
  const Json blank = grid.blank_legend();
  write_new_files({{legend, readable_json(blank)}}, file, arguments);
  fmt::print(
      "{0} lists {1}. Give each a \"sign\", and repeat the command with --legend {0}\n"
      "The signs are . floor, @ wall, S shelf, _ empty storage, P station, I replenishment, R start, C "
      "charger, "
      "and ^ > v < for one way.\n",
      legend.string(), counted(static_cast<double>(blank.size()), "code"));
  return std::nullopt;
}

ExitStatus import_plan(const Arguments& arguments, const Registry& /*registry*/) {
  const fs::path file = arguments.operands()[0];
  const std::string out = arguments.text("out").value_or(file.stem().string() + ".layout");
  const auto [across, down] =
      pair_in(arguments.text("cell-size").value_or("1"), 'x', keys::range("cell_size"),
              "--cell-size: expected metres, as in 1.2 or 1.25x1.05");
  const CellSize size{across, down};
  std::optional<ImportedFloor> plan = read_plan(file, out, size, arguments);
  if (!plan) return kDone;
  put_marks(plan->rows, arguments);
  FloorPlan floor = parse_rows(plan->rows, out);
  std::map<fs::path, std::string> files = {{out, fmt::format("{}\n", fmt::join(plan->rows, "\n"))}};
  Json keys = {{"map", out}, {"cell_size", size.is_square() ? Json(across) : Json{across, down}}};
  if (!plan->exits.empty()) {
    keys["exits"] = out + ".exits";
    apply_exits(floor, files[out + ".exits"] = fmt::format("{}\n", fmt::join(plan->exits, "\n")),
                out + ".exits");
  }
  const Timeline drawn = floor_as_timeline(floor, size);
  SvgCanvas canvas(1280, 720);
  draw_floor_picture(canvas, drawn, whole_map(drawn.header()), file.filename().string());
  files[out + ".svg"] = canvas.finish("A warehouse's floor");
  write_new_files(files, file, arguments);
  fmt::print(
      "{0}: {1} by {2} cells, of which {3} are free. Compare {0}.svg with your plan.\nA config for it begins "
      "{4}\n",
      out, floor.grid.width(), floor.grid.height(), floor.grid.free_count(), compact_json(keys));
  std::fflush(stdout);
  std::ranges::for_each(plan->warnings, warn);
  if (Faults faults = all_faults(floor); !faults.empty()) warn(FloorFaults(std::move(faults)).what());
  return kDone;
}

}  // namespace

Command import_command() {
  return {{"import",
           "Turn a spreadsheet, a ROS map or a picture into a layout",
           "FILE",
           {{"out", "FILE", "the layout; its picture is FILE.svg (default: named after the plan)"},
            {"cell-size", "METRES", "the side of a cell, or ACROSSxDOWN (default: 1)"},
            {"legend", "FILE", "for a grid: the sign of each code (default: write one to fill in)"},
            {"sheet", "NAME", "for a workbook with several"},
            {"range", "B2:AK26", "for a grid: the cells that are the floor (default: all in use)"},
            {"mask", "FILE", "for a ROS map: the YAML file of a keep-out mask"},
            {"scale", "METRES", "for a picture: the side of a pixel"},
            {"station", "X,Y", "put a pick station there; may be repeated, as may the next three", true},
            {"replenishment", "X,Y", "a replenishment station", true},
            {"charger", "X,Y", "a charger", true},
            {"start", "X,Y", "a robot's start", true},
            {"force", "", "replace files that exist"}},
           "kinofleet import depot.yaml --cell-size 1.25x1.05 --station 1,6 --out hall.layout"},
          import_plan};
}

}  // namespace kinofleet
