#include "kinofleet/tools/studies/sizing/space.hpp"

#include <algorithm>
#include <numeric>

namespace kinofleet {

Space Space::line(int least, int most) {
  const int size = most - least + 1;
  Space space{{{size, true, least}}, std::vector<double>(size), std::vector<bool>(size)};
  std::iota(space.costs.begin(), space.costs.end(), least);
  return space;
}

int Space::stride(int axis) const {
  int product = 1;
  for (int earlier = 0; earlier < axis; ++earlier) product *= axes[earlier].size;
  return product;
}

int Space::count_axes() const { return static_cast<int>(std::ranges::count(axes, true, &Axis::is_count)); }

std::optional<int> Space::moved(int design, int axis, int places) const {
  const int there = place(design, axis) + places;
  const int other = design + places * stride(axis);
  return there >= 0 && there < axes[axis].size && !is_ruled_out[other] ? std::optional(other) : std::nullopt;
}

bool Space::covers(int large, int small) const {
  for (int axis = 0; axis < count_axes(); ++axis) {
    if (place(large, axis) < place(small, axis)) return false;
  }
  return large / family_size() == small / family_size();
}

}  // namespace kinofleet
