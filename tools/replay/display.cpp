#include "kinofleet/tools/replay/display.hpp"

#include <SFML/Window/Context.hpp>
#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

constexpr int kStartSeconds = 30;

}  // namespace

bool has_usable_display() {
  if (std::getenv("DISPLAY") == nullptr) return false;
  ChildProcess probe([] {
    const rlimit no_core{};
    setrlimit(RLIMIT_CORE, &no_core);
    close(STDERR_FILENO);
    sf::Context context;
    return context.setActive(true) ? 0 : 1;
  });
  return probe.wait_for(kStartSeconds) && !probe.wait();
}

DisplayGuard::DisplayGuard() {
  if (has_usable_display()) return;
  if (!is_on_path("Xvfb"))
    throw InputError("there is no display, so drawing needs the program Xvfb; install the package xvfb");
  Pipe ready;
  server_ = std::make_unique<ChildProcess>(Launch{
      .command = {"Xvfb", "-displayfd", "1", "-screen", "0", "64x64x24", "-nolisten", "tcp", "-noreset"},
      .out = ready.writing.number()});
  ready.writing = Descriptor();
  // It picks a free display, and prints the number once it listens.
  std::string display = ":";
  pollfd input{ready.reading.number(), POLLIN, 0};
  for (char digit = 0;
       poll(&input, 1, 1000 * kStartSeconds) > 0 && read(input.fd, &digit, 1) == 1 && digit != '\n';)
    display += digit;
  setenv("DISPLAY", display.c_str(), 1);
  if (display.size() > 1 && has_usable_display()) return;
  server_->terminate(5);
  throw InputError("Xvfb did not start with OpenGL; install the packages xvfb and libgl1-mesa-dri");
}

DisplayGuard::~DisplayGuard() {
  if (server_) server_->terminate(5);
}

}  // namespace kinofleet
