#include <fmt/core.h>

#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/studio/studio.hpp"

namespace kinofleet {
namespace {

constexpr int kUsualPort = 8642;

/// In a session of its own, so that the browser outlives the studio.
void open_in_browser(const std::string& address) {
  for (const char* opener : {"wslview", "xdg-open"}) {
    if (!is_on_path(opener) || !is_on_path("setsid")) continue;
    ChildProcess(Launch{{"setsid", "--fork", opener, address}}).wait();
    return;
  }
}

ExitStatus serve_studio(const Arguments& arguments, const Registry& registry) {
  const auto port = arguments.integer("port", {0, 65535});
  Studio studio(arguments.operands().empty() ? "" : arguments.operands()[0], registry);
  HttpServer server(static_cast<int>(port.value_or(kUsualPort)), !port,
                    [&](const HttpRequest& request) { return studio.answer(request); });
  catch_interrupts();
  fmt::print("{}\nOpen that address in a browser. Your work is saved in {}. Ctrl-C ends the studio.\n",
             server.address(), studio.folder().string());
  std::fflush(stdout);
  if (!arguments.has("no-browser")) open_in_browser(server.ticket());
  try {
    for (;; check_interrupt()) server.serve_for(0.1);
  } catch (const Interrupted&) {
    return kDone;
  }
}

}  // namespace

Command studio_command() {
  return {{"studio",
           "Draw a floor, load orders and find a design, in the browser",
           "[CONFIG]",
           {{"port", "N", "listen there; 0 is any free port (default: 8642, if that is free)"},
            {"no-browser", "", "only print the address"}},
           "kinofleet studio new-hall"},
          serve_studio};
}

}  // namespace kinofleet
