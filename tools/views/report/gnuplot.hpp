#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "kinofleet/tools/views/paint/canvas.hpp"

namespace kinofleet {

/// In inches, of a two-column paper.
inline constexpr double kColumnWidth = 3.3;
inline constexpr double kPageWidth = 6.8;

/// A gnuplot figure, with type of 8 points at its own size. Its script reads the data from the file named by
/// the variable `data`, and finds the size of that type in `letters`.
struct Plot {
  std::string script;
  std::string data;
  double width = kColumnWidth;
  double height = 0;
};

/// A string for a script, in which a user's text stays text.
std::string gnuplot_text(const std::string& text);

/// Makes a plot as wide as a column of what is painted on it.
class GnuplotCanvas : public VectorCanvas {
 public:
  using VectorCanvas::VectorCanvas;

  void clip(const Box& /*box*/) override {}
  double text(const std::string& words, Place at, double size, Colour colour, Align align) override;

  [[nodiscard]] Plot plot() const;

 private:
  void polygon(const std::vector<Place>& corners, Colour colour) override;

  std::vector<std::pair<Colour, std::string>> layers_;
  std::string labels_;
};

/// In a folder of drafts: writes NAME.dat and NAME.gp, and has gnuplot make NAME.svg and NAME.pdf. Returns
/// why not, if it cannot.
std::optional<std::string> draw(const Plot& plot, const std::filesystem::path& folder,
                                const std::string& name);

}  // namespace kinofleet
