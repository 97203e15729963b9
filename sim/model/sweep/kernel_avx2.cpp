#include "kinofleet/sim/model/sweep/kernel_body.hpp"

namespace kinofleet::sweep {

using Vector8 = int __attribute__((vector_size(32)));

constinit const Kernel kAvx2 = {VectorKernel<Vector8>::sweep, VectorKernel<Vector8>::add_reversals,
                                VectorKernel<Vector8>::largest};

}  // namespace kinofleet::sweep
