#include "kinofleet/tools/views/replay/display.hpp"

#include <SFML/Window/Context.hpp>
#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <unistd.h>

#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

constexpr int kStartSeconds = 30;

/// Writes a file that only its owner can read, with a new key for any display. Without one, every user of the
/// machine could connect to the server, and see or draw in it.
std::filesystem::path write_authority() {
  // Any address, any display number, the key's kind, and its length; numbers have two bytes.
  constexpr std::string_view kHead("\xFF\xFF\0\0\0\0\0\x12MIT-MAGIC-COOKIE-1\0\x10", 28);
  std::string entry(kHead);
  entry.resize(kHead.size() + 16);
  std::string name = std::filesystem::temp_directory_path() / "kinofleet-xauth-XXXXXX";
  const Descriptor file(mkostemp(name.data(), O_CLOEXEC));
  if (file.number() < 0 || getentropy(&entry[kHead.size()], 16) != 0 ||
      write(file.number(), entry.data(), entry.size()) != std::ssize(entry))
    throw std::system_error(errno, std::generic_category(), "cannot write the key for Xvfb to " + name);
  return name;
}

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
  authority_ = write_authority();
  setenv("XAUTHORITY", authority_.c_str(), 1);
  Pipe ready;
  server_ =
      std::make_unique<ChildProcess>(Launch{.command = {"Xvfb", "-displayfd", "1", "-screen", "0", "64x64x24",
                                                        "-nolisten", "tcp", "-noreset", "-auth", authority_},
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
  stop();
  throw InputError("Xvfb did not start with OpenGL; install the packages xvfb and libgl1-mesa-dri");
}

void DisplayGuard::stop() {
  if (!server_) return;
  server_->terminate(5);
  unlink(authority_.c_str());
}

}  // namespace kinofleet
