#include "kinofleet/tools/output/interrupt.hpp"

#include <csignal>

namespace kinofleet {
namespace {

volatile std::sig_atomic_t interrupted = 0;

}  // namespace

void catch_interrupts() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // One that is ignored, as under nohup, stays ignored.
    if (std::signal(signal, [](int) { interrupted = 1; }) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

void check_interrupt() {
  if (interrupted != 0) throw Interrupted("interrupted");
}

}  // namespace kinofleet
