#pragma once

#include <memory>

#include "kinofleet/sim/system/process.hpp"

namespace kinofleet {

/// Whether OpenGL works on the display that the environment names. SFML aborts if it does not, so this must
/// be asked before anything of SFML's is made.
bool has_usable_display();

/// Makes sure that there is a display, by starting a private Xvfb if need be. It must outlive all of SFML's
/// objects.
class DisplayGuard {
 public:
  DisplayGuard();
  ~DisplayGuard() { stop(); }

 private:
  void stop();

  std::unique_ptr<ChildProcess> server_;
  std::filesystem::path authority_;  ///< The file with its key.
};

}  // namespace kinofleet
