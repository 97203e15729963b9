#pragma once

#include <array>
#include <string>

#include <SFML/Graphics/Font.hpp>
#include <SFML/Graphics/RenderTarget.hpp>
#include <SFML/Graphics/Texture.hpp>
#include <SFML/Graphics/VertexArray.hpp>

#include "kinofleet/tools/views/paint/canvas.hpp"

namespace kinofleet {

/// Shapes are gathered and sent in batches, and have smooth edges by way of a texture, since
/// multisampling is slow where OpenGL runs on the CPU.
class GlCanvas final : public Canvas {
 public:
  explicit GlCanvas(const std::string& font_file);

  void begin(sf::RenderTarget& target);
  void end() { flush(); }

  [[nodiscard]] Box area() const override;
  void clip(const Box& box) override;
  void fill(const Box& box, Colour colour) override;
  void line(Place from, Place to, double width, Colour colour) override;
  void shape(Shape shape, Place centre, double size, Colour colour, double degrees) override;
  double text(const std::string& words, Place at, double size, Colour colour, Align align) override;

 private:
  void quad(const std::array<Place, 4>& corners, Colour colour, const sf::Texture* texture,
            const Box& source);
  void flush();

  sf::Font font_;
  sf::Texture shapes_;
  sf::VertexArray batch_{sf::Triangles};
  const sf::Texture* batch_texture_ = nullptr;
  sf::RenderTarget* target_ = nullptr;
};

/// The option --font.
std::string find_font(const std::optional<std::string>& given);

}  // namespace kinofleet
