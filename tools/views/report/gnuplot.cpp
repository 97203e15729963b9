#include "kinofleet/tools/views/report/gnuplot.hpp"

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/helper_program.hpp"
#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {
namespace {

/// gnuplot passes these from a label into the file, where XML forbids them or takes them for markup.
void mend_svg(const std::filesystem::path& file) {
  const std::string drawn = read_text(file);
  std::string mended = drawn;
  for (const auto& [from, to] :
       {std::pair{"]]>", "]]&gt;"}, {"&#x", "&amp;#x"}, {"\uFFFE", "\uFFFD"}, {"\uFFFF", "\uFFFD"}})
    boost::replace_all(mended, from, to);
  if (mended != drawn) write_file(file, mended);
}

}  // namespace

/// Octal escapes are undone only after gnuplot has looked for quotes, commands in backticks and macros.
std::string gnuplot_text(const std::string& text) {
  std::string quoted = "\"";
  bool is_special = false;
  for (const char letter : on_one_line(text)) {
    // gnuplot would take a digit for part of the escape before it, so that is escaped too.
    is_special = (is_special && letter >= '0' && letter <= '7') ||
                 std::string_view("\"'`\\@$#;{}").find(letter) != std::string_view::npos;
    quoted += is_special ? fmt::format("\\{:03o}", static_cast<int>(letter)) : std::string(1, letter);
  }
  return quoted + '"';
}

/// gnuplot reads the whole file again for each layer, so the shades of a scale, which never cover each other,
/// each have just one.
void GnuplotCanvas::polygon(const std::vector<Place>& corners, Colour colour) {
  const auto from = colour.name == nullptr || layers_.empty() ? layers_.begin() : layers_.end() - 1;
  const auto same =
      std::find_if(from, layers_.end(), [&](const auto& layer) { return layer.first == colour; });
  std::string& data = same == layers_.end() ? layers_.emplace_back(colour, "").second : same->second;
  for (const Place at : corners) fmt::format_to(std::back_inserter(data), "{:.1f} {:.1f}\n", at.x, at.y);
  data += '\n';
}

double GnuplotCanvas::text(const std::string& words, Place at, double size, Colour colour, Align align) {
  const double points = size * 72 * kColumnWidth / area().width;
  labels_ += fmt::format(
      "set label {} at {:.1f},{:.1f} {} font sprintf(',%f', letters * {:.2f}) textcolor rgb '{}' front\n",
      gnuplot_text(words), at.x, at.y, std::array{"left", "center", "right"}[static_cast<int>(align)],
      points / 8, colour.hex());
  return width_of(words, size);
}

Plot GnuplotCanvas::plot() const {
  Plot plot{.script = {}, .data = {}, .height = kColumnWidth * area().height / area().width};
  std::vector<std::string> items;
  for (const auto& [colour, data] : layers_) {
    plot.data += "# corners of polygons: x, y\n" + data + '\n';
    items.push_back(
        fmt::format("data index {} with filledcurves closed fillstyle transparent solid {:.2f} noborder "
                    "linecolor rgb '{}'",
                    items.size(), colour.opacity, colour.hex()));
  }
  plot.script =
      fmt::format("{}unset key\nunset tics\nunset border\nset margins 0,0,0,0\nplot [0:{}] [{}:0] {}\n",
                  labels_, area().width, area().height, fmt::join(items, ", \\\n     "));
  return plot;
}

std::optional<std::string> draw(const Plot& plot, const std::filesystem::path& folder,
                                const std::string& name) {
  constexpr double kPixelsPerInch = 135;
  write_file(folder / (name + ".dat"), plot.data);
  write_file(folder / (name + ".gp"),
             fmt::format(R"(# Run "gnuplot {0}.gp" in this folder to draw the figure again.
set encoding utf8
data = '{0}.dat'
do for [kind in 'svg pdf'] {{
reset
if (kind eq 'svg') {{
  letters = 15
  set terminal svg size {1:.0f},{2:.0f} noenhanced font 'sans-serif,15' background 'white' linewidth 1
}} else {{
  letters = 12
  set terminal pdfcairo size {3},{4:.2f} noenhanced font 'sans,12' linewidth 1
}}
set output '{0}.'.kind
{5}unset output
}}
)",
                         name, kPixelsPerInch * plot.width, kPixelsPerInch * plot.height, plot.width,
                         plot.height, plot.script));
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
