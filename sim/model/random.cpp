#include "kinofleet/sim/model/random.hpp"

#include <boost/random/uniform_01.hpp>
#include <boost/random/uniform_int_distribution.hpp>

namespace kinofleet {
namespace {

constexpr std::uint64_t kIncrement = 0x9e3779b97f4a7c15;

}  // namespace

Random::Random(std::uint64_t seed, Stream stream, std::uint64_t index) : state_(seed) {
  state_ = (*this)() + static_cast<std::uint64_t>(stream);
  state_ = (*this)() + index;
  state_ = (*this)();
}

Random::result_type Random::operator()() {
  std::uint64_t bits = state_ += kIncrement;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

int Random::below(std::size_t count) {
  return boost::random::uniform_int_distribution<int>(0, static_cast<int>(count) - 1)(*this);
}

double Random::between(double low, double high) {
  return low + (high - low) * boost::random::uniform_01<double>()(*this);
}

}  // namespace kinofleet
