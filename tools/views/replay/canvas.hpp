#pragma once

#include <array>
#include <string>

#include <SFML/Graphics/Font.hpp>
#include <SFML/Graphics/RenderTarget.hpp>
#include <SFML/Graphics/Texture.hpp>
#include <SFML/Graphics/VertexArray.hpp>

#include "kinofleet/tools/views/timeline/layout.hpp"

namespace kinofleet {

enum class Shape : std::uint8_t { disc, ring, arrow, tile, frame, cross, diamond, hexagon };
enum class Align : std::uint8_t { left, centre, right };

/// Draws in pixels. Shapes are gathered and sent in batches, and have smooth edges by way of a texture, since
/// multisampling is slow where OpenGL runs on the CPU.
class Canvas {
 public:
  explicit Canvas(const std::string& font_file);

  void begin(sf::RenderTarget& target, sf::Color background);
  void end() { flush(); }

  /// Nothing is drawn outside this box until the next call.
  void clip(const Box& box);
  void unclip();

  void fill(const Box& box, sf::Color colour);
  void line(Place from, Place to, double width, sf::Color colour);
  void shape(Shape shape, Place centre, double size, sf::Color colour, double degrees = 0);

  /// `at.y` is the middle of the line. Returns the width.
  double text(const std::string& words, Place at, double size, sf::Color colour, Align align = Align::left);

 private:
  void quad(const std::array<Place, 4>& corners, sf::Color colour, const sf::Texture* texture,
            const Box& source);
  void flush();

  sf::Font font_;
  sf::Texture shapes_;
  sf::VertexArray batch_{sf::Triangles};
  const sf::Texture* batch_texture_ = nullptr;
  sf::RenderTarget* target_ = nullptr;
};

}  // namespace kinofleet
