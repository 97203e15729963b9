#pragma once

#include <span>
#include <vector>

namespace kinofleet {

/// Splits `total` in the proportions of `shares`, of which one must be positive. One more in all never makes
/// a part smaller, so a larger fleet holds a smaller one. This is Sainte-Laguë's method.
inline std::vector<int> apportion(std::span<const int> shares, int total) {
  std::vector<int> parts(shares.size());
  for (; total > 0; --total) {
    std::size_t next = 0;
    for (std::size_t each = 1; each < parts.size(); ++each) {
      if (shares[each] * (2.0 * parts[next] + 1) > shares[next] * (2.0 * parts[each] + 1)) next = each;
    }
    ++parts[next];
  }
  return parts;
}

}  // namespace kinofleet
