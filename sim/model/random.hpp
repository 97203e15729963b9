#pragma once

#include <cstdint>
#include <iterator>
#include <utility>

namespace kinofleet {

/// Each consumer of chance has its own stream, so that changing the planner leaves starts and tasks alone.
enum class Stream : std::uint8_t {
  starts,
  tasks,
  planner,
  delays,
  repairs,
  goal_times,
  storage,
  stock,
  orders,
  rules,
  batteries,
  picks,
  headings
};

/// A SplitMix64 generator. It gives the same numbers with every compiler and standard library, and is
/// cheap enough to make one per task, so that the n-th task is a function of the seed and n alone.
class Random {
 public:
  using result_type = std::uint64_t;

  Random(std::uint64_t seed, Stream stream, std::uint64_t index = 0);

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }
  result_type operator()();

  /// Uniform on 0 to `count` - 1.
  int below(std::size_t count);

  /// Uniform on [low, high).
  double between(double low, double high);

  template <typename Range>
  auto pick(const Range& items) {
    return items[below(std::size(items))];
  }

  template <typename Range>
  void shuffle(Range& items) {
    for (auto count = std::size(items); count > 1; --count) std::swap(items[count - 1], items[below(count)]);
  }

 private:
  std::uint64_t state_;
};

}  // namespace kinofleet
