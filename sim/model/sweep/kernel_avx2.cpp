#include "kinofleet/sim/model/sweep/kernel_body.hpp"

namespace kinofleet::sweep {

bool sweep_avx2(const Axis& axis, const Axis& other, const Costs& costs) {
  using Vector = int __attribute__((vector_size(32)));
  return VectorKernel<Vector>::sweep(axis, other, costs);
}

}  // namespace kinofleet::sweep
