#include "kinofleet/tools/run/output/console.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <unistd.h>

namespace kinofleet {

void warn(const std::string& message) { fmt::print(stderr, "warning: {}\n", message); }

ProgressBar::ProgressBar()
    : on_terminal_(isatty(STDERR_FILENO) != 0 || std::getenv(kProgressVariable) != nullptr) {}

void ProgressBar::show(double done, const std::string& note) {
  constexpr int kWidth = 24;
  const double now = stopwatch_.seconds();
  if (!on_terminal_ || now - drawn_at_ < 0.1) return;
  drawn_at_ = now;
  done = std::clamp(done, 0.0, 1.0);
  std::string remaining;
  if (done > 0) {
    const auto seconds = std::lround(now * (1 - done) / done);
    remaining = fmt::format(", {}:{:02} left", seconds / 60, seconds % 60);
  }
  fmt::print(stderr, "\r[{:.<{}}] {:3.0f}%  {}{}\x1b[K", std::string(std::lround(done * kWidth), '#'), kWidth,
             100 * done, note, remaining);
}

void ProgressBar::show_count(std::size_t done, std::size_t total, const char* things) {
  show(static_cast<double>(done) / static_cast<double>(total),
       fmt::format("{} of {} {}", done, total, things));
}

void ProgressBar::clear() {
  if (drawn_at_ >= 0) std::fputs("\r\x1b[K", stderr);
  drawn_at_ = -1;
}

}  // namespace kinofleet
