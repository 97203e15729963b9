#pragma once

#include <map>
#include <span>
#include <vector>

#include "kinofleet/sim/record/trace_reader.hpp"

namespace kinofleet {

/// The figures of a trace's orders as they stood at any moment. Times are in seconds.
class OrderHistory {
 public:
  struct Figures {
    std::size_t units = 0;
    std::size_t lines = 0;
    std::size_t orders = 0;
    double pile_on = 0;
    double metres = 0;
    double median_order_time = 0;
    std::optional<double> late_share = std::nullopt;  ///< Of the completed orders with a due time.
  };

  /// An order that has had a slot.
  struct Course {
    std::string name;
    Point station;
    double release = 0;
    std::optional<double> due;
    std::optional<double> finished = std::nullopt;
  };

  [[nodiscard]] const std::map<std::string, Course>& courses() const { return courses_; }

  // In any order, and before `add_goods`.
  void add_arrival(double time) { arrivals_.push_back(time); }
  void add_move(double end, double metres) { moves_.emplace_back(end, metres); }

  /// Once, sorted by time. `merge` is the time to join a shared order.
  void add_goods(std::span<const TraceGoods> records, double merge);

  [[nodiscard]] std::size_t units_until(double time) const;
  [[nodiscard]] Figures until(double time) const;

  /// For how long this station's picker has been busy.
  [[nodiscard]] double picker_seconds(Point station, double time) const;

 private:
  struct Pick {
    double begin;
    double end;
    double busy_before;  ///< The sum of the station's earlier picks.
  };

  struct Completion {
    double time;
    double seconds;
    std::optional<bool> is_late;
  };

  std::vector<double> arrivals_;
  std::vector<std::pair<double, double>> moves_;       ///< Each one's end, and the metres of all up to it.
  std::vector<std::pair<double, std::size_t>> units_;  ///< Likewise for picks, and their units.
  std::vector<double> lines_;                          ///< When each was done.
  std::vector<Completion> completions_;
  std::map<std::string, Course> courses_;
  std::map<Point, std::vector<Pick>> picks_by_station_;
};

}  // namespace kinofleet
