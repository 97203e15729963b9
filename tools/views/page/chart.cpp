#include "kinofleet/tools/views/page/chart.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/tools/views/page/html.hpp"

namespace kinofleet {

Chart::Chart(Range x, Range y, const std::string& unit, int y_steps, const Label& y_label)
    : x_(x.most > x.least ? x : Range{x.least - 1, x.least + 1}) {
  const double step = round_step((y.most > y.least ? y.most - y.least : 1) / y_steps);
  y_ = {std::floor(y.least / step) * step, std::ceil(y.most / step) * step};
  y_.most = std::max(y_.most, y_.least + step);
  labels_ = fmt::format("<span class=unit>{}</span>", html_text(unit));
  for (int index = 0; index <= 2 * y_steps + 2 && y_.least + (index - 0.5) * step < y_.most; ++index) {
    const double value = y_.least + index * step;
    shapes_ += fmt::format("<path class=grid d=\"M0 {:.2f}H100\"/>", top(value));
    labels_ += fmt::format("<span class=y style=\"top:{:.2f}%\">{}</span>", top(value),
                           html_text(y_label ? y_label(value) : readable_number(value)));
  }
}

double Chart::left(double x) const {
  return 100 * std::clamp((x - x_.least) / (x_.most - x_.least), 0.0, 1.0);
}
double Chart::top(double y) const { return 100 * std::clamp((y_.most - y) / (y_.most - y_.least), 0.0, 1.0); }

std::string Chart::path(std::span<const Point> points) const {
  std::string text;
  for (const auto& [x, y] : points) text += fmt::format("{:.2f} {:.2f} ", left(x), top(y));
  return text;
}

void Chart::label_x(double first, double step, const Label& label) {
  constexpr int kMostLabels = 20;
  for (int index = 0; index < kMostLabels && first + index * step <= x_.most; ++index) {
    const double x = first + index * step;
    labels_ += fmt::format("<span class=\"x{}\" style=\"left:{:.2f}%\">{}</span>",
                           index % 2 == 0 ? "" : " odd", left(x), html_text(label(x)));
  }
}

void Chart::box(Range x, Range y, const char* colour, double opacity) {
  shapes_ +=
      fmt::format("<path fill=\"var(--{})\" opacity=\"{:.2f}\" d=\"M{:.2f} {:.2f}H{:.2f}V{:.2f}H{:.2f}z\"/>",
                  colour, opacity, left(x.least), top(y.least), left(x.most), top(y.most), left(x.least));
}

void Chart::line(std::span<const Point> points) {
  if (!points.empty()) shapes_ += fmt::format("<path class=line d=\"M{}\"/>", path(points));
}

void Chart::area(std::span<const Point> upper, std::span<const Point> lower) {
  const std::vector<Point> back(lower.rbegin(), lower.rend());
  if (!upper.empty())
    shapes_ +=
        fmt::format("<path fill=\"var(--accent)\" opacity=\"0.16\" d=\"M{}{}z\"/>", path(upper), path(back));
}

void Chart::dot(Point at, const char* kind, const std::string& title) {
  labels_ += fmt::format("<span class=\"dot {}\" style=\"left:{:.2f}%;top:{:.2f}%\" title=\"{}\"></span>",
                         kind, left(at.first), top(at.second), html_text(title));
}

void Chart::level(double y, const std::string& label) {
  shapes_ += fmt::format("<path class=limit d=\"M0 {:.2f}H100\"/>", top(y));
  labels_ += fmt::format("<span class=level style=\"top:{:.2f}%\">{}</span>", top(y), html_text(label));
}

void Chart::flag(double x) { shapes_ += fmt::format("<path class=cut-off d=\"M{:.2f} 0V100\"/>", left(x)); }

void Chart::strip(Range x, const std::string& title, const std::string& address) {
  labels_ += fmt::format("<a class=span style=\"left:{:.2f}%;width:{:.2f}%\" title=\"{}\"{}></a>",
                         left(x.least), left(x.most) - left(x.least), html_text(title),
                         address.empty() ? "" : fmt::format(" href=\"{}\"", html_text(address)));
}

std::string Chart::html(const std::string& description, const std::string& more_html) const {
  return fmt::format(
      "<div class=chart><svg viewBox=\"0 0 100 100\" preserveAspectRatio=none role=img "
      "aria-label=\"{}\">{}</svg>\n{}{}</div>\n",
      html_text(description), shapes_, labels_, more_html);
}

}  // namespace kinofleet
