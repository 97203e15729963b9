#pragma once

#include <filesystem>

#include <nlohmann/json.hpp>

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/tools/run/output/output_folder.hpp"
#include "kinofleet/tools/views/timeline/timeline.hpp"

namespace kinofleet {

/// What a run's folder holds, from whichever release. Times are in seconds.
struct StoredRun {
  struct Order {
    std::string name;
    std::string station;
    double release = 0;
    std::optional<double> finished;
    std::optional<double> due;
    bool is_late = false;
  };

  struct Wait {
    double start = 0;
    double end = 0;
    int reason = 0;   ///< Its place in `wait_reasons`.
    int behind = -1;  ///< The robot that it waited for, if any.
  };

  /// Throws InputError if the folder has no result, or a damaged one.
  explicit StoredRun(const OutputFolder& output);

  // These take a JSON pointer into the result.
  [[nodiscard]] const Json& at(const std::string& pointer) const;  ///< Null if it is missing.
  [[nodiscard]] bool has(const std::string& pointer) const { return !at(pointer).is_null(); }
  [[nodiscard]] double number(const std::string& pointer) const;  ///< 0 if it is missing.

  [[nodiscard]] double seconds_late(const Order& order) const {
    return std::max(0.0, order.finished.value_or(duration) - order.due.value_or(HUGE_VAL));
  }

  /// By the clock if there is one, and else since the start. Without `with_seconds` it is shorter.
  [[nodiscard]] std::string moment(double time, bool with_seconds = true) const;

  /// Where about eight labels go on an axis of time: the first, and the step.
  [[nodiscard]] std::pair<double, double> ticks(Range span) const;

  std::string name;
  Json result;
  std::optional<Timeline> timeline;  ///< None if no trace was kept.
  std::vector<std::vector<Wait>>
      waits;  ///< By robot of the timeline. They are empty if the run has no file of them.
  std::vector<std::string> wait_reasons;
  std::optional<WallClock> clock;
  double duration = 0;
  std::vector<Order> orders;
  bool has_all_orders = false;  ///< Otherwise they are from the trace, which has only those that got a slot.
};

/// A step for an axis of time that is round and at least this long.
double round_seconds(double least);

}  // namespace kinofleet
