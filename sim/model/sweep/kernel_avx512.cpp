#include "kinofleet/sim/model/sweep/kernel_body.hpp"

namespace kinofleet::sweep {

using Vector16 = int __attribute__((vector_size(64)));

constinit const Kernel kAvx512 = {VectorKernel<Vector16>::sweep, VectorKernel<Vector16>::add_reversals,
                                  VectorKernel<Vector16>::largest};

}  // namespace kinofleet::sweep
