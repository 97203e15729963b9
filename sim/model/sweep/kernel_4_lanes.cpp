#include "kinofleet/sim/model/sweep/kernel_body.hpp"

namespace kinofleet::sweep {

using Vector4 = int __attribute__((vector_size(16)));

constinit const Kernel kFourLanes = {VectorKernel<Vector4>::sweep, VectorKernel<Vector4>::add_reversals,
                                     VectorKernel<Vector4>::largest};

}  // namespace kinofleet::sweep
