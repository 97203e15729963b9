#include "kinofleet/tools/run/wording.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <fmt/format.h>

namespace kinofleet {

std::string percent(double share, int decimals) {
  const double least = std::pow(10, -decimals);
  const double value = 100 * share;
  if (value > 1e-9 && value <= least / 2) return fmt::format("<{:.{}f}%", least, decimals);
  if (value < 100 - 1e-9 && value >= 100 - least / 2) return fmt::format(">{:.{}f}%", 100 - least, decimals);
  return fmt::format("{:.{}f}%", value, decimals);
}

std::string readable_number(double value) {
  if (std::abs(value) < 999.5 || std::abs(value) >= 1e15)
    return fmt::format("{:.3g}", std::abs(value) < 1e-9 ? 0 : value);
  std::string digits = fmt::format("{:.0f}", std::abs(value));
  for (auto at = std::ssize(digits) - 3; at > 0; at -= 3) digits.insert(at, ",");
  return value < 0 ? "-" + digits : digits;
}

std::string money(double amount) {
  const double cents = std::round(100 * amount);
  const double rest = std::fmod(cents, 100);
  return readable_number((cents - rest) / 100) + (rest > 0 ? fmt::format(".{:02.0f}", rest) : "");
}

std::string counted(double count, const char* thing) {
  return fmt::format("{} {}{}", readable_number(count), thing, count == 1 ? "" : "s");
}

std::string listed(std::vector<std::string> words) {
  constexpr std::size_t kMostNamed = 6;
  if (words.size() <= 1) return words.empty() ? "" : words[0];
  const std::string last =
      words.size() > kMostNamed + 1 ? fmt::format("{} more", words.size() - kMostNamed) : words.back();
  words.resize(std::min(kMostNamed, words.size() - 1));
  return fmt::format("{} and {}", fmt::join(words, ", "), last);
}

std::string readable_seconds(double seconds) {
  if (seconds < 99.5) return readable_number(seconds < 10 ? seconds : std::round(seconds)) + " s";
  const double minutes = std::round(seconds / 60);
  if (seconds < 570) return fmt::format("{:.2g} min", seconds / 60);
  if (minutes < 60) return fmt::format("{:.0f} min", minutes);
  const double rest = std::fmod(minutes, 60);
  return fmt::format("{:.0f} h{}", std::floor(minutes / 60),
                     rest > 0 ? fmt::format(" {:.0f} min", rest) : "");
}

std::string on_one_line(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' ' || letter == 127; }, ' ');
  return text;
}

}  // namespace kinofleet
