#include "kinofleet/tools/views/report/plots.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {
namespace {

// In inches.
constexpr double kLetterWidth = 0.062;
constexpr double kLineHeight = 0.15;

constexpr const char* kFrame =
    "set tics nomirror out scale 0.4\nset xtics offset 0,0.3\nset ytics offset 0.5,0\nunset key\n";

/// Hollow markers and dashes, so that a curve shows through another, and in grey.
std::string marker_of(int style) {
  if (style < 0) return "pointtype 2 pointsize 1";
  return fmt::format("pointtype {} pointsize 0.55", std::array{6, 4, 8, 12, 10, 7, 5, 9, 13}[style % 9]);
}

std::string colour_of(int style) {
  const Colour colour = style == Curve::kBound ? palette::kIdle
                        : style < 0            ? palette::kInk
                                               : palette::kSeries[style % palette::kSeries.size()];
  return fmt::format("linecolor rgb '{}'", colour.hex());
}

std::string stroke_of(int style) {
  constexpr std::array kDashes = {"solid",  "(8,4)", "(2,3)",        "(10,3,2,3)",
                                  "(14,4)", "(5,5)", "(8,3,2,3,2,3)"};
  return fmt::format("{} linewidth {} dashtype {}", colour_of(style), style < 0 ? 1 : 1.6,
                     style < 0 ? "(4,4)" : kDashes[style % kDashes.size()]);
}

/// A text and its font, which is smaller where that is needed to fit.
std::string fitted(const std::string& text, double inches) {
  const double share = inches / (kLetterWidth * static_cast<double>(text.size() + 1));
  return gnuplot_text(text) +
         (share < 1 ? fmt::format(" font sprintf(',%f', letters * {:.2f})", std::max(share, 0.5)) : "");
}

/// A title's lines, broken after its commas where it is too wide.
std::vector<std::string> lines_of(const std::string& title, double inches) {
  std::vector<std::string> lines;
  for (std::size_t begin = 0, end = 0; begin < title.size(); begin = end) {
    end = std::min(title.find(", ", begin), title.size()) + 2;
    const std::string part = title.substr(begin, end - begin);
    const bool fits =
        !lines.empty() && kLetterWidth * static_cast<double>(lines.back().size() + part.size()) <= inches;
    (fits ? lines.back() : lines.emplace_back()) += part;
  }
  return lines;
}

/// Centred on `x`, from `top` down. Both are shares of the figure, whose `height` is in inches.
std::string title_script(const std::string& title, double inches, double x, double top, double height) {
  std::string script;
  for (double row = 0.6; const std::string& line : lines_of(title, inches))
    script += fmt::format("set label {} at screen {:.3f},{:.3f} center\n", fitted(line, inches), x,
                          top - row++ * kLineHeight / height);
  return script;
}

/// The label of a tic is a format string.
std::string tics(const std::vector<std::pair<std::string, double>>& labels) {
  std::vector<std::string> items;
  for (const auto& [label, at] : labels) {
    std::string format;
    for (const char letter : label) format += std::string(letter == '%' ? 2 : 1, letter);
    items.push_back(fmt::format("{} {}", gnuplot_text(format), at));
  }
  return fmt::format("({})", fmt::join(items, ", "));
}

/// Entries in rows across the top of a figure. gnuplot's own key belongs to one panel, and has no known
/// height.
class KeyStrip {
 public:
  explicit KeyStrip(double width) : width_(width) {}

  /// `sample` draws between x0, x1 and at y, which are shares of the figure.
  void add(const std::string& label, const std::string& sample) {
    const double room = 0.48 + kLetterWidth * static_cast<double>(label.size());
    if (rows_ == 0 || left_ + room > width_) std::tie(rows_, left_) = std::pair(rows_ + 1, 0.05);
    script_ += fmt::format(
        "x0 = {:.3f}; x1 = {:.3f}; y = 1 - {:.3f} / height\n{}set label {} at screen x1,y offset 0.5,0\n",
        left_ / width_, (left_ + 0.26) / width_, (rows_ - 0.4) * kLineHeight, sample,
        fitted(label, width_ - 0.4));
    left_ += room;
  }

  [[nodiscard]] double height() const { return rows_ * kLineHeight; }
  [[nodiscard]] std::string script(double figure_height) const {
    return fmt::format("height = {:.3f}\n{}", figure_height, script_);
  }

 private:
  double width_;
  double left_ = 0;
  int rows_ = 0;
  std::string script_;
};

bool has_points(const Curve& curve) {
  return std::ranges::any_of(curve.points, [](const auto& point) { return point.second.mean.has_value(); });
}

/// Labels that would run into each other are turned, and take this many lines.
double lines_for_categories(const CurveChart& chart, double width) {
  double letters = 0;
  for (const std::string& category : chart.categories)
    letters = std::max(letters, static_cast<double>(category.size()));
  const bool is_crowded =
      (letters + 1) * kLetterWidth * static_cast<double>(chart.categories.size()) > width - 0.6;
  return is_crowded ? std::min(letters, 60.0) * 0.5 : 0;
}

std::string x_axis_of(const CurveChart& chart, double width) {
  if (!chart.categories.empty()) {
    std::vector<std::pair<std::string, double>> labels;
    labels.reserve(chart.categories.size());
    for (const std::string& category : chart.categories) labels.emplace_back(category, labels.size());
    return fmt::format("set xrange [-0.5:{}.5]\nset xtics {} {}\n", labels.size() - 1,
                       lines_for_categories(chart, width) > 0 ? "rotate by 90 right" : "", tics(labels));
  }
  std::set<double> xs;
  for (const Curve& curve : chart.curves) {
    for (const auto& [x, y] : curve.points) xs.insert(x);
  }
  const Range all = xs.empty() ? Range{1, 1} : Range{*xs.begin(), *xs.rbegin()};
  if (chart.has_logarithmic_x)  // Whole powers of ten, or a narrow range would have no labels.
    return fmt::format("set logscale x\nset xrange [1e{}:1e{}]\n", std::floor(std::log10(all.least / 1.1)),
                       std::ceil(std::log10(all.most * 1.1)));
  const double span = all.most > all.least ? all.most - all.least : 1;
  const bool are_whole =
      chart.markers && std::ranges::all_of(xs, [](double x) { return x == std::round(x); });
  const double step = std::max(are_whole ? 1.0 : 0.0, round_step(span * 0.4 / (width - 0.6)));
  return fmt::format("set xrange [{}:{}]\nset xtics {}\n", all.least - 0.05 * span, all.most + 0.05 * span,
                     step);
}

std::string y_axis_of(const CurveChart& chart) {
  if (chart.y_range)
    return fmt::format("set yrange [{}:{}]\nset ytics {}\n", chart.y_range->least, chart.y_range->most,
                       round_step((chart.y_range->most - chart.y_range->least) / 6));
  if (chart.is_share)
    return fmt::format("set yrange [0:1]\nset ytics {}\n",
                       tics({{"0%", 0}, {"25%", 0.25}, {"50%", 0.5}, {"75%", 0.75}, {"100%", 1}}));
  Range all{chart.from_zero && !chart.logarithmic ? 0 : 1e300, -1e300};
  for (const Curve& curve : chart.curves) {
    for (const auto& [x, y] : curve.points) {
      if (!y.mean || (chart.logarithmic && *y.mean <= 0)) continue;
      const double margin = chart.logarithmic ? 0 : y.margin.value_or(0);
      all = {std::min(all.least, chart.from_zero ? *y.mean : *y.mean - margin),
             std::max(all.most, *y.mean + margin)};
    }
  }
  if (all.most < all.least) all = {1, 1};
  if (chart.logarithmic)
    return fmt::format("set logscale y\nset format y '%g'\nunset mytics\nset yrange [1e{}:1e{}]\n",
                       std::floor(std::log10(all.least / 1.2)), std::ceil(std::log10(all.most * 1.2)));
  const double span = all.most > all.least ? all.most - all.least : std::max(0.1, all.most / 10);
  return fmt::format("set yrange [{}:{}]\nset ytics {}\n", all.least - (all.least == 0 ? 0 : 0.05 * span),
                     all.most + 0.05 * span, round_step(span / 6));
}

std::string axes_of_scatter(const CurveChart& chart) {
  const auto [least, most] = chart.y_range.value_or(Range{0, 1});
  const double step = round_step((most - least) / 4);
  std::vector<std::pair<std::string, double>> labels;
  for (auto tic = static_cast<std::int64_t>(std::ceil(least / step));; ++tic) {
    const double at = static_cast<double>(tic) * step;
    if (at > (chart.unsolved ? *chart.unsolved - 0.2 * (most - least) : most)) break;
    labels.emplace_back(fmt::format("{:.6g}", at), at);
  }
  if (chart.unsolved) labels.emplace_back("fail", *chart.unsolved);
  return fmt::format(
      "set xrange [{0}:{1}]\nset yrange [{0}:{1}]\nset xtics {2}\nset ytics {2}\nset grid xtics\n", least,
      most, tics(labels));
}

/// Adds the chart's curves to `data`, whose blocks are counted in `blocks`, and returns what plots them.
std::string plot_command(const CurveChart& chart, std::string& data, int& blocks) {
  std::vector<std::string> items;
  const auto series = static_cast<double>(chart.curves.size());
  for (double place = 0; const Curve& curve : chart.curves) {
    // Categories leave room to stand side by side.
    const bool shares_places = !chart.categories.empty() && curve.style >= 0 && curve.points.size() > 1;
    const std::string x =
        shares_places ? fmt::format("($1{:+.3f})", 0.6 * ((place + 0.5) / series - 0.5)) : "1";
    ++place;
    if (!has_points(curve)) continue;
    data += fmt::format("# {}\n# x, mean, half the 95% interval\n",
                        on_one_line(chart.title + (chart.title.empty() ? "" : ": ") + curve.label));
    for (const auto& [at, y] : curve.points) {
      if (y.mean) data += fmt::format("{} {} {}\n", at, *y.mean, y.margin.value_or(0));
    }
    data += "\n\n";
    const std::string source = fmt::format("data index {} using {}:2", blocks++, x);
    const bool is_joined = chart.categories.empty() && !chart.is_scatter;
    if (curve.style == Curve::kBound && (!is_joined || curve.points.size() == 1)) {
      items.push_back(fmt::format("{}:(0.5) with xerrorbars {} pointsize 0", source, stroke_of(curve.style)));
    } else if (curve.style != Curve::kMarks && is_joined) {
      items.push_back(fmt::format("{} with lines {}", source, stroke_of(curve.style)));
    }
    if (curve.style == Curve::kBound || !chart.markers) continue;
    // A logarithmic axis has no place for an interval's end below 0.
    if (curve.style >= 0 && !chart.is_scatter && !chart.is_share)
      items.push_back(fmt::format("{}:{} with yerrorbars {} pointsize 0", source,
                                  chart.logarithmic ? "($3 < $2 ? $2-$3 : 1e-12):($2+$3)" : "3",
                                  colour_of(curve.style)));
    items.push_back(
        fmt::format("{} with points {} {}", source, colour_of(curve.style), marker_of(curve.style)));
  }
  if (chart.is_scatter) items.push_back("x with lines " + stroke_of(Curve::kBound));
  return fmt::format("plot {}\n", items.empty() ? "NaN" : fmt::format("{}", fmt::join(items, ", \\\n     ")));
}

KeyStrip key_of(const std::vector<CurveChart>& panels, double width) {
  std::map<std::pair<unsigned, std::string>, std::string> samples;  // Bounds and marks come last.
  for (const CurveChart& chart : panels) {
    for (const Curve& curve : chart.curves) {
      if (curve.label.empty() || !has_points(curve)) continue;
      std::string& sample = samples[{static_cast<unsigned>(curve.style), curve.label}] = "";
      if (curve.style == Curve::kBound || (curve.style >= 0 && chart.categories.empty() && !chart.is_scatter))
        sample +=
            fmt::format("set arrow from screen x0,y to screen x1,y nohead {}\n", stroke_of(curve.style));
      if (curve.style != Curve::kBound && chart.markers)
        sample += fmt::format("set label '' at screen (x0+x1)/2,y point {} {}\n", colour_of(curve.style),
                              marker_of(curve.style));
    }
  }
  KeyStrip key(width);
  for (const auto& [entry, sample] : samples) key.add(entry.second, sample);
  return key;
}

}  // namespace

Plot chart_plot(const std::vector<CurveChart>& panels, std::size_t across, double width) {
  across = std::min(across, panels.size());
  const double panel_width = width / static_cast<double>(across);
  double above = 0;  // Lines, as is `below`.
  for (const CurveChart& chart : panels)
    above = std::max(above, static_cast<double>(lines_of(chart.title, panel_width - 0.3).size()));
  const bool has_long_tics =
      std::ranges::any_of(panels, [](const CurveChart& chart) { return chart.logarithmic; });
  const double below = lines_for_categories(panels[0], panel_width);
  const double panel_height = std::clamp(0.55 * panel_width, 1.35, 1.9) + (above + below) * kLineHeight;
  const KeyStrip key = key_of(panels, width);
  const std::size_t rows = (panels.size() + across - 1) / across;
  Plot plot{{}, {}, width, key.height() + panel_height * static_cast<double>(rows)};
  plot.script = "set multiplot\n" + key.script(plot.height);
  int blocks = 0;
  for (std::size_t index = 0; index < panels.size(); ++index) {
    const CurveChart& chart = panels[index];
    const std::size_t row = index / across;
    const bool has_y_label = index % across == 0 || chart.y_label != panels[index - 1].y_label;
    const double left = static_cast<double>(index % across) * panel_width / width;
    const double top = static_cast<double>(rows - row) * panel_height / plot.height;
    plot.script += '\n' + title_script(chart.title, panel_width - 0.3,
                                       left + (panel_width / 2 + 0.14) / width, top, plot.height);
    plot.script +=
        fmt::format("{}set origin {:.4f},{:.4f}\nset size {:.4f},{:.4f}\n", kFrame, left,
                    top - panel_height / plot.height, panel_width / width, panel_height / plot.height);
    plot.script += fmt::format("set lmargin {}\nset rmargin 2\nset bmargin {:.1f}\n",
                               has_long_tics ? 9.5 : 7.5, 2.7 + below);
    plot.script +=
        fmt::format("set tmargin at screen {:.4f}\n", top - (above + 0.5) * kLineHeight / plot.height);
    plot.script += "set border 3\nset errorbars 0.5\nset grid ytics linecolor rgb '#e4e4e4' dashtype solid\n";
    plot.script += fmt::format("set xlabel {} offset 0,0.7\nset ylabel {} offset 1.5,0\n",
                               fitted(chart.x_label, panel_width - 0.3),
                               fitted(has_y_label ? chart.y_label : "", panel_height - below * kLineHeight));
    plot.script +=
        chart.is_scatter ? axes_of_scatter(chart) : x_axis_of(chart, panel_width) + y_axis_of(chart);
    plot.script += plot_command(chart, plot.data, blocks) + "reset\n";
  }
  plot.script += "unset multiplot\n";
  const auto shows_runs = [](const CurveChart& chart) {
    return std::ranges::any_of(chart.curves,
                               [](const Curve& curve) { return curve.style >= 0 && has_points(curve); });
  };
  return std::ranges::any_of(panels, shows_runs) ? plot : Plot();
}

Plot bar_plot(const StackedBars& stacks) {
  Plot plot;
  KeyStrip key(plot.width);
  std::vector<std::string> items;
  std::vector<double> filled(stacks.bars.size());
  for (std::size_t part = 0; part < stacks.parts.size(); ++part) {
    const auto& [name, colour] = stacks.parts[part];
    if (std::ranges::none_of(stacks.bars, [&](const auto& bar) { return bar.second[part] > 0; })) continue;
    plot.data += fmt::format("# {}\n# bar, from, to\n", on_one_line(name));
    for (std::size_t bar = 0; bar < filled.size(); ++bar) {
      const double from = std::exchange(filled[bar], filled[bar] + stacks.bars[bar].second[part]);
      plot.data += fmt::format("{} {} {}\n", bar, from, filled[bar]);
    }
    plot.data += "\n\n";
    items.push_back(
        fmt::format("data index {} using 2:1:2:3:($1):($1+0.42) with boxxyerror linecolor rgb '{}'",
                    items.size(), colour.hex()));
    key.add(name, fmt::format(
                      "set object rectangle from screen (x0+x1)/2,y-0.045/height to screen x1,y+0.045/height "
                      "fillstyle solid noborder fillcolor rgb '{}'\n",
                      colour.hex()));
  }
  if (items.empty()) return {};
  const double above =
      key.height() + (0.3 + static_cast<double>(lines_of(stacks.title, plot.width).size())) * kLineHeight;
  plot.height = above + (2.7 + 2.2 * static_cast<double>(filled.size())) * kLineHeight;
  plot.script = key.script(plot.height) +
                title_script(stacks.title, plot.width, 0.5, 1 - key.height() / plot.height, plot.height);
  for (int place = 0; const auto& bar : stacks.bars)
    plot.script += fmt::format("set label {} at 0,{} - 0.22\n", fitted(bar.first, plot.width - 0.1), place++);
  const double most = *std::ranges::max_element(filled);
  plot.script += fmt::format(
      "{}unset ytics\nset lmargin 1.5\nset rmargin 2\nset bmargin 2.7\nset tmargin at screen {:.3f}\n"
      "set xlabel {} offset 0,0.7\n"
      "set xrange [0:{}]\nset xtics {}\nset yrange [{}:-0.5]\nset border 1\nset style fill solid border rgb "
      "'white'\nplot {}\n",
      kFrame, 1 - above / plot.height, gnuplot_text(stacks.x_label), 1.001 * most, round_step(most / 7),
      static_cast<double>(filled.size()) - 0.4, fmt::join(items, ", \\\n     "));
  return plot;
}

}  // namespace kinofleet
