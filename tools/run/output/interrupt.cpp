#include "kinofleet/tools/run/output/interrupt.hpp"

#include <csignal>

#include <unistd.h>

#include "kinofleet/sim/system/abort.hpp"

namespace kinofleet {
namespace {

/// Work that does not look for an interrupt in this time is ended where it is. The next command in its folder
/// removes what it leaves.
constexpr unsigned kSecondsToTidyUp = 2;

volatile std::sig_atomic_t interrupted = 0;

void note_interrupt(int /*signal*/) {
  if (interrupted == 0) alarm(kSecondsToTidyUp);
  interrupted = 1;
}

}  // namespace

void catch_interrupts() {
  std::signal(SIGALRM, [](int) { _exit(kInterruptedStatus); });
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // One that is ignored, as under nohup, stays ignored.
    if (std::signal(signal, note_interrupt) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  static const AbortWatch watch([] {
    if (interrupted != 0) throw RunAborted{std::make_exception_ptr(Interrupted("interrupted"))};
  });
}

void check_interrupt() {
  if (interrupted != 0) throw Interrupted("interrupted");
}

}  // namespace kinofleet
