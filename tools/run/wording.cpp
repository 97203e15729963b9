#include "kinofleet/tools/run/wording.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace kinofleet {

std::string percent(double share, int decimals) {
  const double least = std::pow(10, -decimals);
  const double value = 100 * share;
  if (value > 1e-9 && value <= least / 2) return fmt::format("<{:.{}f}%", least, decimals);
  if (value < 100 - 1e-9 && value >= 100 - least / 2) return fmt::format(">{:.{}f}%", 100 - least, decimals);
  return fmt::format("{:.{}f}%", value, decimals);
}

std::string on_one_line(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' ' || letter == 127; }, ' ');
  return text;
}

}  // namespace kinofleet
