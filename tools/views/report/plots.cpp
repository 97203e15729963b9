#include "kinofleet/tools/views/report/plots.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/helper_program.hpp"
#include "kinofleet/tools/views/text/table.hpp"

namespace kinofleet {
namespace {

/// Okabe and Ito's colours, which readers with any kind of colour blindness can tell apart.
constexpr std::array kColours = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                 "#E69F00", "#56B4E9", "#000000", "#999999"};
constexpr std::array kMarkers = {7, 5, 9, 13, 11, 6, 4, 8};

/// Octal escapes are undone only after gnuplot has looked for quotes, commands in backticks and macros.
std::string literal(const std::string& text) {
  std::string quoted = "\"";
  bool is_special = false;
  for (const char letter : on_one_line(text)) {
    // gnuplot would take a digit for part of the escape before it, so that is escaped too.
    is_special = (is_special && letter >= '0' && letter <= '7') ||
                 std::string_view("\"'`\\@$#;").find(letter) != std::string_view::npos;
    quoted += is_special ? fmt::format("\\{:03o}", static_cast<int>(letter)) : std::string(1, letter);
  }
  return quoted + '"';
}

/// The label of a tic is a format string.
std::string tics(const std::vector<std::string>& labels) {
  std::vector<std::string> items;
  for (const std::string& label : labels) {
    std::string format;
    for (const char letter : label) format += std::string(letter == '%' ? 2 : 1, letter);
    items.push_back(fmt::format("{} {}", literal(format), items.size()));
  }
  return fmt::format("({})", fmt::join(items, ", "));
}

/// Two further blocks of data. As in the others, the first entry lies off the map.
std::string shelves_and_arrows(const Scenario& scenario, const GroupResults& results) {
  const Grid& grid = scenario.world->grid();
  std::string data = "\n\n# shelves at the end of the first run: x, y\n-9 -9\n";
  for (const auto& [x, y] : results.shelves) data += fmt::format("{} {}\n", x, y);
  for (const Cell cell : scenario.tasks.shelves) {
    if (results.shelves.empty()) data += fmt::format("{} {}\n", grid.x(cell), grid.y(cell));
  }
  data += "\n\n# one-way edges: x, y, and the arrow's extent along each\n-9 -9 1 1\n";
  for (Cell cell = 0; cell < grid.size(); ++cell) {
    for (const Heading way : kHeadings) {
      if (!grid.is_free(cell) || !grid.is_one_way(cell, way)) continue;
      const double dx = grid.x(grid.next(cell, way)) - grid.x(cell);
      const double dy = grid.y(grid.next(cell, way)) - grid.y(cell);
      data += fmt::format("{} {} {} {}\n", grid.x(cell) + dx / 4, grid.y(cell) + dy / 4, dx / 2, dy / 2);
    }
  }
  return data;
}

/// Outside the map where a station is at its top or bottom, and otherwise towards its middle.
std::string station_labels(const Scenario& scenario) {
  const Grid& grid = scenario.world->grid();
  std::string script;
  for (const Station& station : scenario.tasks.stations) {
    const int x = grid.x(station.cell);
    const int y = grid.y(station.cell);
    const char* const place = y + 1 == grid.height() ? "center offset 0,-0.8"
                              : y == 0               ? "center offset 0,0.7"
                              : 2 * x < grid.width() ? "left offset 1,0"
                                                     : "right offset -1,0";
    if (!station.name.empty())
      script += fmt::format("set label {} at {},{} {} font ',9' front\n", literal(station.name), x, y, place);
  }
  return script;
}

/// gnuplot passes these from a label into the file, where XML forbids them or takes them for markup.
void mend_svg(const std::filesystem::path& file) {
  const std::string drawn = read_text(file);
  std::string mended = drawn;
  for (const auto& [from, to] :
       {std::pair{"]]>", "]]&gt;"}, {"&#x", "&amp;#x"}, {"\uFFFE", "\uFFFD"}, {"\uFFFF", "\uFFFD"}})
    boost::replace_all(mended, from, to);
  if (mended != drawn) write_file(file, mended);
}

const char* columns_and_style(const CurveAxes& axes) {
  if (axes.is_scatter) return "1:2 with points";
  if (!axes.markers) return "1:2 with lines";
  return axes.categories.empty() ? "1:2:3 with yerrorlines" : "1:2:3 with yerrorbars";
}

}  // namespace

Plot curve_plot(const std::string& title, const CurveAxes& axes, const std::vector<Curve>& curves) {
  Plot plot;
  plot.script = fmt::format(
      "set title {}\nset xlabel {}\nset ylabel {}\nset grid ytics linecolor rgb '#dddddd' dashtype solid\n"
      "set key below Left reverse height 1\nset border 3\nset tics nomirror\nset autoscale xfix\n"
      "set offsets graph 0.03, graph 0.03, graph 0.04, 0\n",
      literal(title), literal(axes.x_label), literal(axes.y_label));
  plot.script += axes.logarithmic ? "set logscale y\nunset offsets\nset autoscale x\n"
                 : axes.from_zero ? "set yrange [0:*]\n"
                                  : "";
  if (axes.has_logarithmic_x) {
    double least = std::numeric_limits<double>::max();
    double most = 0;
    for (const Curve& curve : curves) {
      for (const auto& [x, y] : curve.points)
        std::tie(least, most) = std::pair(std::min(least, x), std::max(most, x));
    }
    // Whole powers of ten, or a narrow range would have no labels.
    plot.script += fmt::format("set logscale x\nunset offsets\nset xrange [1e{}:1e{}]\n",
                               std::floor(std::log10(least / 1.1)), std::ceil(std::log10(most * 1.1)));
  }
  if (!axes.categories.empty()) {
    std::size_t letters = 0;
    for (const std::string& category : axes.categories) letters = std::max(letters, category.size());
    const bool is_crowded = letters * axes.categories.size() > 60;
    plot.script += fmt::format("set xrange [-0.5:{}.5]\nset xtics {} {}\n", axes.categories.size() - 1,
                               is_crowded ? "rotate by 90 right" : "", tics(axes.categories));
    if (is_crowded) plot.height += 0.012 * static_cast<double>(std::min<std::size_t>(letters, 60));
  }
  std::vector<std::string> items;
  int index = 0;
  for (const Curve& curve : curves) {
    if (std::ranges::none_of(curve.points, [](const auto& point) { return point.second.mean.has_value(); }))
      continue;
    plot.data += fmt::format("# {}\n# x, mean, half the 95% interval\n", on_one_line(curve.label));
    for (const auto& [x, y] : curve.points) {
      if (y.mean) plot.data += fmt::format("{} {} {}\n", x, *y.mean, y.margin.value_or(0));
    }
    plot.data += "\n\n";
    std::string style = "1:2 with linespoints dashtype 2 pointtype 2 linecolor rgb '#777777'";
    if (curve.colour >= 0) {
      const char* kind = columns_and_style(axes);
      style =
          fmt::format("{} linewidth 2 linecolor rgb '{}'", kind, kColours[curve.colour % kColours.size()]);
      if (axes.markers)
        style += fmt::format(" pointsize 0.6 pointtype {}", kMarkers[curve.colour % kMarkers.size()]);
    }
    items.push_back(fmt::format("data index {} using {} title {}", index++, style, literal(curve.label)));
  }
  if (axes.is_scatter) items.emplace_back("x with lines dashtype 2 linecolor rgb '#777777' title 'equal'");
  plot.script += fmt::format("plot {}\n", fmt::join(items, ", \\\n     "));
  return plot;
}

Plot share_plot(const std::string& title, const std::vector<std::string>& parts,
                const std::vector<std::pair<std::string, std::vector<double>>>& bars) {
  Plot plot;
  std::vector<std::string> items;
  std::vector<double> filled(bars.size());
  for (std::size_t part = 0; part < parts.size() && !bars.empty(); ++part) {
    plot.data += fmt::format("# {}\n# bar, from and to in per cent\n", parts[part]);
    for (std::size_t bar = 0; bar < bars.size(); ++bar) {
      const double from = std::exchange(filled[bar], filled[bar] + 100 * bars[bar].second[part]);
      plot.data += fmt::format("{} {} {}\n", bar, from, filled[bar]);
    }
    plot.data += "\n\n";
    items.push_back(fmt::format(
        "data index {} using 2:1:2:3:($1-0.3):($1+0.3) with boxxyerror linecolor rgb '{}' title {}", part,
        std::array{kColours[0], kColours[5], kColours[1], kColours[2], kColours[3], kColours[4]}[part % 6],
        literal(parts[part])));
  }
  plot.height = std::max(plot.height, 0.2 + 0.04 * static_cast<double>(bars.size()));
  std::vector<std::string> labels;
  labels.reserve(bars.size());
  for (const auto& bar : bars) labels.push_back(bar.first);
  plot.script = fmt::format(
      "set title {}\nset xlabel \"share of the robots' time (%)\"\nset xrange [0:100]\nset yrange [{}:-0.6]\n"
      "set ytics {} scale 0\nset xtics nomirror\nset border 1\nset style fill solid noborder\n"
      "set key below Left reverse height 1\nplot {}\n",
      literal(title), static_cast<double>(bars.size()) - 0.4, tics(labels), fmt::join(items, ", \\\n     "));
  return plot;
}

Plot heat_plot(const std::string& title, const Scenario& scenario, const GroupResults& results, double most) {
  const Grid& grid = scenario.world->grid();
  Plot plot;
  const auto add_runs = [&](const char* what, Terrain terrain) {
    // The first box lies off the map, as gnuplot miscounts empty blocks.
    plot.data += fmt::format("# {}: y, first x, last x\n-9 -9 -9\n", what);
    for (Cell first = 0, last = 0; first < grid.size(); first = ++last) {
      if (grid.terrain(first) != terrain) continue;
      while (grid.x(last) + 1 < grid.width() && grid.terrain(last + 1) == terrain) ++last;
      plot.data += fmt::format("{} {} {}\n", grid.y(first), grid.x(first), grid.x(last));
    }
    plot.data += "\n\n";
  };
  add_runs("walls", Terrain::wall);
  add_runs("storage", Terrain::storage);
  add_runs("stations", Terrain::station);
  plot.data += "# waiting: x, y, seconds\n-9 -9 0\n";
  for (const auto& [cell, waited] : results.waiting_by_cell) {
    if (waited > most / 100) plot.data += fmt::format("{} {} {:.4g}\n", cell.first, cell.second, waited);
  }
  plot.data += shelves_and_arrows(scenario, results);
  const std::string runs = "using 2:1:($2-0.5):($3+0.5):($1-0.5):($1+0.5) with boxxyerror";
  plot.script =
      station_labels(scenario) +
      fmt::format(
          "set title {0}\nset size ratio -1\nunset key\nunset xtics\nunset ytics\nset xrange [-0.5:{1}.5]\n"
          "set yrange [{2}.5:-0.5]\nset cbrange [0:{3}]\nset cblabel 'seconds of waiting'\nset cbtics "
          "{3}/2\nset "
          "format cb '%.0f'\n"
          "set palette defined (0 '#fff3c4', 0.3 '#fd8d3c', 1 '#800026')\nset style fill solid noborder\n"
          "plot data index 0 {4} linecolor rgb '#555b66', \\\n     data index 3 using 1:2:(0.5):(0.5):3 with "
          "boxxyerror linecolor palette, \\\n"
          "     data index 1 {4} fillstyle empty border linewidth 0.5 linecolor rgb '#8a93a0', \\\n"
          "     data index 4 using 1:2:(0.25):(0.25) with boxxyerror linecolor rgb '#b89b68', \\\n"
          "     data index 5 with vectors head filled size first 0.35,30 fixed linewidth 0.4 linecolor rgb "
          "'#8a93a0', \\\n"
          "     data index 2 {4} fillstyle empty border linewidth 2 linecolor rgb '{5}'\n",
          literal(title), grid.width() - 1, grid.height() - 1, std::max(most, 2.0), runs, kColours[0]);
  plot.height = std::clamp(0.8 * grid.height() / grid.width() + 0.12, 0.35, 0.75);
  return plot;
}

std::optional<std::string> draw(const Plot& plot, const std::filesystem::path& folder,
                                const std::string& name) {
  write_file(folder / (name + ".dat"), plot.data);
  write_file(
      folder / (name + ".gp"),
      fmt::format(
          "# Run \"gnuplot {0}.gp\" in this folder to draw the figure again.\nset encoding utf8\ndata = "
          "'{0}.dat'\n"
          "set terminal svg size 560,{1:.0f} noenhanced font 'sans-serif,13' background 'white'\nset output "
          "'{0}.svg'\n{2}"
          "set terminal pdfcairo size 5,{3:.2f} noenhanced font 'sans,12'\nset output '{0}.pdf'\nreplot\n",
          name, 560 * plot.height, plot.script, 5 * plot.height));
  if (!is_on_path("gnuplot")) return "figures need gnuplot, from the package gnuplot-nox";
  if (const auto failure = HelperProgram({"gnuplot", "--default-settings", name + ".gp"}, folder).finish())
    return on_one_line(fmt::format("on {}.gp, gnuplot {}", name, *failure));
  // gnuplot does not tell of a failed write.
  if (!ends_with(folder / (name + ".svg"), "</svg>") || !ends_with(folder / (name + ".pdf"), "%%EOF"))
    return fmt::format("gnuplot could not write all of {0}.svg and {0}.pdf", name);
  mend_svg(folder / (name + ".svg"));
  return std::nullopt;
}

}  // namespace kinofleet
