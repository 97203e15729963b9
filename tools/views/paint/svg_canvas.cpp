#include "kinofleet/tools/views/paint/svg_canvas.hpp"

#include <cmath>
#include <utility>

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>

#include "kinofleet/tools/views/text/table.hpp"

namespace kinofleet {
namespace {

double to_tenth(double pixels) { return std::round(10 * pixels) / 10; }

}  // namespace

std::string SvgCanvas::paint(Colour colour) const {
  return fmt::format(
      R"(fill="{}"{})",
      in_page_ && colour.name != nullptr ? fmt::format("var(--{})", colour.name) : colour.hex(),
      colour.opacity < 1 ? fmt::format(R"( opacity="{:.2f}")", colour.opacity) : "");
}

void SvgCanvas::end_path() {
  if (!path_.empty())
    body_ += fmt::format("<path {} d=\"{}\"/>\n", paint(path_colour_), std::exchange(path_, {}));
}

void SvgCanvas::polygon(const std::vector<Place>& corners, Colour colour) {
  if (colour != path_colour_) end_path();
  path_colour_ = colour;
  for (char mark = 'M'; const Place at : corners)
    fmt::format_to(std::back_inserter(path_), "{}{} {}", std::exchange(mark, ' '), to_tenth(at.x),
                   to_tenth(at.y));
  path_ += 'z';
}

/// An inner picture clips to its own box.
void SvgCanvas::clip(const Box& box) {
  end_path();
  if (is_clipped_) body_ += "</svg>\n";
  is_clipped_ = box.width < area().width || box.height < area().height;
  if (is_clipped_)
    body_ += fmt::format(R"(<svg x="{0}" y="{1}" width="{2}" height="{3}" viewBox="{0} {1} {2} {3}">)",
                         to_tenth(box.left), to_tenth(box.top), to_tenth(box.width), to_tenth(box.height));
}

double SvgCanvas::text(const std::string& words, Place at, double size, Colour colour, Align align) {
  if (words.empty()) return 0;
  end_path();
  std::string escaped = html_text(words);
  for (const char* forbidden : {"\uFFFE", "\uFFFF"}) boost::replace_all(escaped, forbidden, "\uFFFD");
  body_ += fmt::format(R"(<text x="{}" y="{}" font-size="{}" text-anchor="{}" {}>{}</text>)", to_tenth(at.x),
                       to_tenth(at.y + 0.36 * size), to_tenth(size),
                       std::array{"start", "middle", "end"}[static_cast<int>(align)], paint(colour), escaped);
  return width_of(words, size);
}

std::string SvgCanvas::finish(const std::string& description) {
  unclip();
  const std::string outer = in_page_
                                ? "class=map"
                                : fmt::format(R"(xmlns="http://www.w3.org/2000/svg" width="{}" height="{}")",
                                              area().width, area().height);
  return fmt::format(
      R"(<svg {} viewBox="0 0 {} {}" font-family="DejaVu Sans, sans-serif" xml:space="preserve" role="img" aria-label="{}">)"
      "\n{}</svg>\n",
      outer, area().width, area().height, html_text(description), body_);
}

}  // namespace kinofleet
