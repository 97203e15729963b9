#pragma once

#include <optional>
#include <vector>

namespace kinofleet {

/// The designs that a search chooses from, each by a number from 0. A design has a place on each axis, and
/// the place on the first changes fastest.
struct Space {
  struct Axis {
    int size = 1;

    /// Whether it counts something, such as robots, of which more is seldom worse. Such axes come first.
    bool is_count = false;
    int least = 0;  ///< The count at place 0.
  };

  std::vector<Axis> axes;
  std::vector<double> costs = {};       ///< By design.
  std::vector<bool> is_ruled_out = {};  ///< Likewise: it is known without a run that it will not do.

  /// Of one count, which is also the cost.
  static Space line(int least, int most);

  [[nodiscard]] int size() const { return stride(static_cast<int>(axes.size())); }

  /// How far apart the numbers of two designs are that are neighbours on this axis.
  [[nodiscard]] int stride(int axis) const;
  [[nodiscard]] int place(int design, int axis) const { return design / stride(axis) % axes[axis].size; }
  [[nodiscard]] int count_axes() const;

  /// How many designs differ in their counts alone. Their numbers follow each other.
  [[nodiscard]] int family_size() const { return stride(count_axes()); }

  /// The design so many places further on one axis. None if that is off the axis, or ruled out.
  [[nodiscard]] std::optional<int> moved(int design, int axis, int places) const;

  /// Whether `large` has at least as much of every count as `small`, and is otherwise the same.
  [[nodiscard]] bool covers(int large, int small) const;

  /// Calls `visit(smaller, larger)` for all neighbours on the axes of counts. On each axis the pairs come in
  /// rising order, or in falling order if not `upwards`.
  template <typename Visit>
  void for_each_pair(bool upwards, Visit visit) const {
    const int designs = size();
    for (int axis = 0; axis < count_axes(); ++axis) {
      const int step = stride(axis);
      for (int index = 0; index < designs; ++index) {
        const int larger = upwards ? index : designs - 1 - index;
        if (larger / step % axes[axis].size > 0) visit(larger - step, larger);
      }
    }
  }
};

}  // namespace kinofleet
