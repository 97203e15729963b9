#include "kinofleet/tools/views/replay/encoder.hpp"

#include <csignal>
#include <cstring>
#include <fstream>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"

namespace kinofleet {

Encoder::Encoder(unsigned width, unsigned height, double fps, const std::vector<std::string>& output) {
  std::signal(SIGPIPE, SIG_IGN);
  fcntl(frames_.writing.number(), F_SETPIPE_SZ, 1 << 20);  // Fewer switches between the two programs.
  std::vector<std::string> command = {"ffmpeg",
                                      "-v",
                                      "error",
                                      "-xerror",
                                      "-y",
                                      "-f",
                                      "rawvideo",
                                      "-pix_fmt",
                                      "rgb0",
                                      "-s",
                                      fmt::format("{}x{}", width, height),
                                      "-framerate",
                                      fmt::format("{}", fps),
                                      "-i",
                                      "pipe:0"};
  command.insert(command.end(), output.begin(), output.end());
  ffmpeg_.emplace(command, "", frames_.reading.number());
  fcntl(frames_.writing.number(), F_SETFL, O_NONBLOCK);  // So that a hung ffmpeg cannot hold up Ctrl-C.
  frames_.reading = Descriptor();
}

void Encoder::add(std::span<const std::uint8_t> frame) {
  while (!frame.empty()) {
    check_interrupt();
    pollfd room{frames_.writing.number(), POLLOUT, 0};
    poll(&room, 1, 50);
    const ssize_t written = write(frames_.writing.number(), frame.data(), frame.size());
    if (written < 0 && errno != EINTR && errno != EAGAIN) {
      finish();
      throw std::runtime_error("ffmpeg stopped reading frames");
    }
    if (written > 0) frame = frame.subspan(written);
  }
}

void Encoder::finish() {
  frames_.writing = Descriptor();
  if (const auto failure = ffmpeg_->finish())
    throw std::runtime_error(fmt::format("ffmpeg {}", split(*failure, '\n')[0]));
}

}  // namespace kinofleet
