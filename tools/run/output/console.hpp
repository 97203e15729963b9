#pragma once

#include <string>

#include "kinofleet/sim/system/stopwatch.hpp"

namespace kinofleet {

void warn(const std::string& message);

/// With this variable of the environment, a progress bar is also drawn into a file.
inline constexpr const char* kProgressVariable = "KINOFLEET_PROGRESS";

/// A progress bar with the time remaining, on standard error. It draws only on a terminal, and wipes itself
/// when it goes.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  /// `done` runs from 0 to 1.
  void show(double done, const std::string& note);
  void show_count(std::size_t done, std::size_t total, const char* things);
  void clear();

 private:
  bool on_terminal_;
  Stopwatch stopwatch_;
  double drawn_at_ = -1;
};

}  // namespace kinofleet
