// Times the speed solvers on the random sets of intervals that the tests use.

#include <algorithm>
#include <ctime>

#include <fmt/core.h>

#include "kinofleet/planners/speed/bcs.hpp"
#include "support/random_ray.hpp"

namespace {

using namespace kinofleet;

std::vector<Time> report(const char* name, SpeedSolver& solver, std::vector<RayCase>& rays, int rounds) {
  std::vector<Time> arrivals(rays.size());
  const auto microseconds_a_call = [&] {
    const std::clock_t start = std::clock();
    for (std::size_t index = 0; index < rays.size(); ++index)
      arrivals[index] = rays[index].solve(solver).value_or(Move{0, kForever}).arrival;
    return 1e6 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC /
           static_cast<double>(rays.size());
  };
  const double first = microseconds_a_call();
  std::vector<double> later(rounds);
  std::ranges::generate(later, microseconds_a_call);
  std::ranges::sort(later);
  fmt::print("| {} | {} | {:.2f} | {:.2f} |\n", name,
             std::ssize(rays) - std::ranges::count(arrivals, kForever), first, later[rounds / 2]);
  return arrivals;
}

}  // namespace

int main() {
  std::vector<RayCase> rays;
  while (rays.size() < 2000) rays.push_back(RayCase::at_random(rays.size()));
  BinaryAccelerationSolver bas;
  BezierCurveSolver bcs(24);
  ExactSolver exact;
  fmt::print(
      "| solver | solved of {} | CPU a call (us) | the same with free runs cached |\n|---|---|---|---|\n",
      rays.size());
  const std::array others = {report("bas", bas, rays, 9), report("bcs", bcs, rays, 3)};
  const std::vector<Time> best = report("exact", exact, rays, 9);
  int beaten = 0;
  for (std::size_t index = 0; index < best.size(); ++index)
    beaten += static_cast<int>(std::min(others[0][index], others[1][index]) < best[index]);
  fmt::print("\nCases in which the exact solver is later than another: {}\n\n", beaten);
  return beaten == 0 ? 0 : 1;
}
