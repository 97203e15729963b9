#pragma once

#include <map>
#include <set>

#include "kinofleet/sim/record/trace_reader.hpp"

namespace kinofleet {

/// Follows the stock and the orders of a trace, with none of the code that made them.
class GoodsCheck {
 public:
  explicit GoodsCheck(const TraceHeader& header);

  /// All of these come first, each robot's in order.
  void note_serve(const TraceAction& serve, Point station, int shelf);

  /// In the order of time. Throws Violation.
  void apply(const TraceGoods& record);

  /// After all records: no pick or store, and without orders no serve, begins at this station while it is
  /// closed.
  void require_no_work(const TraceClosure& station, double end) const;

  [[nodiscard]] std::int64_t units_picked_by(double time) const;

 private:
  struct Serve {
    double start;
    double end;
    Point station;
    int shelf;
  };
  struct OpenOrder {
    Point station;
    std::map<std::string, std::int64_t> needs;  ///< By SKU; none is 0.
  };
  struct Desk {
    double picker_free = 0;
    int unpicked_orders = 0;
    std::vector<double> slots_freed;  ///< When those of orders whose last unit is begun become free.
  };

  [[nodiscard]] const Serve& serve_covering(int robot, double start, double end) const;
  void open(const TraceGoods& order);
  void move(const TraceGoods& order);
  void take_slot(const TraceGoods& order);
  void take_lines(const TraceGoods& part, int from);
  void show_face(const TraceGoods& record, const Serve& serve, double until);
  void store(const TraceGoods& bundle);
  void pick(const TraceGoods& unit);

  const TraceHeader& header_;
  TraceHeader::Picking rules_;
  std::vector<std::vector<Serve>> serves_;                           ///< By robot.
  std::map<std::tuple<int, int, std::string>, std::int64_t> stock_;  ///< By shelf, face and SKU.
  std::vector<std::pair<int, double>>
      shown_;                        ///< By shelf: its face, and since when nothing is taken from it.
  std::vector<std::int64_t> loads_;  ///< By shelf.
  std::map<std::pair<std::string, int>, OpenOrder> orders_;  ///< By name and part.
  std::map<Point, Desk> desks_;
  std::vector<std::pair<double, int>> pick_ends_;  ///< With their units.
  std::map<Point, std::set<double>> work_begun_;   ///< By station.
};

}  // namespace kinofleet
