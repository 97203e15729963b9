#include "kinofleet/tools/views/replay/gl_canvas.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numbers>

#include <SFML/Graphics/Image.hpp>
#include <SFML/System/String.hpp>
#include <fmt/core.h>

#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

constexpr int kShapeCount = 8;
constexpr int kSlot = 128;      ///< Texels for a shape.
constexpr double kRadius = 48;  ///< Texels from its centre to its edge; the rest keeps mipmaps apart.

/// The distance to the shape's edge, negative inside, for a shape that spans -1 to 1.
double edge_distance(Shape shape, double x, double y) {
  const double round = std::hypot(x, y) - 1;
  const double square =
      std::hypot(std::max(0.0, std::abs(x) - 0.75), std::max(0.0, std::abs(y) - 0.75)) - 0.25;
  switch (shape) {
    case Shape::disc:
      return round;
    case Shape::ring:
      return std::abs(round + 0.09) - 0.09;
    case Shape::arrow:
      return std::max(0.87 * std::abs(x) - 0.5 * (y + 0.85), 0.9 * (y - 0.15) - 0.45 * std::abs(x));
    case Shape::tile:
      return square;
    case Shape::frame:
      return std::abs(square + 0.1) - 0.1;
    case Shape::diamond:
      return 0.7 * (std::abs(x) + std::abs(y) - 1.2);
    case Shape::hexagon:
      return std::max(std::abs(y), 0.87 * std::abs(x) + 0.5 * std::abs(y)) - 0.9;
    case Shape::cross:
      return std::max(round + 0.3, std::abs(std::abs(x) - std::abs(y)) * 0.7 - 0.14);
  }
  return 1;
}

sf::Vector2f vector(Place place) { return {static_cast<float>(place.x), static_cast<float>(place.y)}; }

std::array<Place, 4> corners_of(const Box& box) {
  return {
      {{box.left, box.top}, {box.right(), box.top}, {box.right(), box.bottom()}, {box.left, box.bottom()}}};
}

}  // namespace

GlCanvas::GlCanvas(const std::string& font_file) {
  if (!font_.loadFromFile(font_file)) throw InputError(font_file + ": this is not a font");
  sf::Image image;
  image.create(8 * kSlot, kSlot, sf::Color(255, 255, 255, 0));
  for (int x = 0; x < kShapeCount * kSlot; ++x) {
    for (int y = 0; y < kSlot; ++y) {
      const auto local = [](int texel) { return (texel % kSlot + 0.5 - kSlot / 2.0) / kRadius; };
      const double cover = std::clamp(
          0.5 - kRadius * edge_distance(static_cast<Shape>(x / kSlot), local(x), local(y)), 0.0, 1.0);
      image.setPixel(x, y, sf::Color(255, 255, 255, static_cast<sf::Uint8>(255 * cover)));
    }
  }
  shapes_.loadFromImage(image);
  shapes_.setSmooth(true);
  shapes_.generateMipmap();
}

void GlCanvas::begin(sf::RenderTarget& target) {
  target_ = &target;
  unclip();
  target.clear(sf::Color::White);
}

void GlCanvas::clip(const Box& box) {
  flush();
  const sf::FloatRect area(vector({box.left, box.top}), vector({box.width, box.height}));
  const sf::Vector2f size(target_->getSize());
  sf::View view(area);
  view.setViewport({area.left / size.x, area.top / size.y, area.width / size.x, area.height / size.y});
  target_->setView(view);
}

Box GlCanvas::area() const {
  return {0, 0, static_cast<double>(target_->getSize().x), static_cast<double>(target_->getSize().y)};
}

void GlCanvas::flush() {
  target_->draw(batch_, batch_texture_);
  batch_.clear();
}

void GlCanvas::quad(const std::array<Place, 4>& corners, Colour colour, const sf::Texture* texture,
                    const Box& source) {
  if (texture != batch_texture_) flush();
  batch_texture_ = texture;
  const std::array<Place, 4> texels = corners_of(source);
  const sf::Color tint(colour.rgb << 8 | static_cast<std::uint32_t>(255 * colour.opacity));
  for (const int corner : {0, 1, 2, 0, 2, 3})
    batch_.append({vector(corners[corner]), tint, vector(texels[corner])});
}

void GlCanvas::fill(const Box& box, Colour colour) { quad(corners_of(box), colour, nullptr, {}); }

void GlCanvas::line(Place from, Place to, double width, Colour colour) {
  const double length = std::hypot(to.x - from.x, to.y - from.y);
  if (length == 0) return;
  // A slice through the middle of the tile has soft edges on both sides.
  const double half = width * kSlot / (4 * kRadius);
  const Place side{(from.y - to.y) / length * half, (to.x - from.x) / length * half};
  quad({{{from.x - side.x, from.y - side.y},
         {to.x - side.x, to.y - side.y},
         {to.x + side.x, to.y + side.y},
         {from.x + side.x, from.y + side.y}}},
       colour, &shapes_, {(static_cast<int>(Shape::tile) + 0.5) * kSlot, 0, 0, kSlot});
}

void GlCanvas::shape(Shape shape, Place centre, double size, Colour colour, double degrees) {
  const double half = size * kSlot / (4 * kRadius);
  const double c = half * std::cos(degrees * std::numbers::pi / 180);
  const double s = half * std::sin(degrees * std::numbers::pi / 180);
  const auto corner = [&](double x, double y) {
    return Place{centre.x + x * c - y * s, centre.y + x * s + y * c};
  };
  quad({corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)}, colour, &shapes_,
       {static_cast<double>(static_cast<int>(shape) * kSlot), 0, kSlot, kSlot});
}

double GlCanvas::text(const std::string& words, Place at, double size, Colour colour, Align align) {
  const auto pixels = static_cast<unsigned>(std::max(6.0, std::round(size)));
  const sf::String letters = sf::String::fromUtf8(words.begin(), words.end());
  double width = 0;
  for (const sf::Uint32 letter : letters) width += font_.getGlyph(letter, pixels, false).advance;
  Place pen{std::round(at.x - width * static_cast<int>(align) / 2), std::round(at.y + 0.36 * pixels)};
  for (const sf::Uint32 letter : letters) {
    const sf::Glyph& glyph = font_.getGlyph(letter, pixels, false);
    const sf::Rect<double> source(glyph.textureRect);
    quad(corners_of(
             {pen.x + glyph.bounds.left, pen.y + glyph.bounds.top, glyph.bounds.width, glyph.bounds.height}),
         colour, &font_.getTexture(pixels), {source.left, source.top, source.width, source.height});
    pen.x += glyph.advance;
  }
  return width;
}

std::string find_font(const std::optional<std::string>& given) {
  if (given && !std::filesystem::is_regular_file(*given)) {
    throw InputError(*given + ": there is no such font; the package fonts-dejavu-core has the default one");
  }
  if (given) return *given;
  for (const char* folder : {"truetype/dejavu", "dejavu-sans-fonts", "dejavu", "TTF"}) {
    std::string file = fmt::format("/usr/share/fonts/{}/DejaVuSans.ttf", folder);
    if (std::filesystem::exists(file)) return file;
  }
  throw InputError("no font was found; install the package fonts-dejavu-core, or name one with --font");
}

}  // namespace kinofleet
