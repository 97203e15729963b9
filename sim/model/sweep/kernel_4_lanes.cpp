#include "kinofleet/sim/model/sweep/kernel_body.hpp"

namespace kinofleet::sweep {

bool sweep_4_lanes(const Axis& axis, const Axis& other, const Costs& costs) {
  using Vector = int __attribute__((vector_size(16)));
  return VectorKernel<Vector>::sweep(axis, other, costs);
}

}  // namespace kinofleet::sweep
