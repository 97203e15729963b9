#pragma once

#include <string>

namespace kinofleet {

/// UTF-8 text as LaTeX that shows it as typed, and needs no package. A letter that pdflatex has no font for
/// appears there by its Unicode number, and as itself with xelatex or lualatex.
std::string latex_text(const std::string& text);

}  // namespace kinofleet
