#include "kinofleet/tools/replay/encoder.hpp"

#include <csignal>
#include <cstring>
#include <fstream>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {

DraftFile::DraftFile(const std::filesystem::path& target, const std::string& extension)
    : path_(absolute(target).parent_path() / fmt::format(".kinofleet-{}.{}", getpid(), extension)) {
  if (!std::ofstream(path_))
    throw InputError(fmt::format("{}: cannot write there: {}", target.string(), std::strerror(errno)));
}

DraftFile::~DraftFile() { unlink(path_.c_str()); }

Encoder::Encoder(unsigned width, unsigned height, double fps, const std::vector<std::string>& output)
    : messages_(memfd_create("ffmpeg", MFD_CLOEXEC)) {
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
  ffmpeg_.emplace(Launch{.command = command, .in = frames_.reading.number(), .err = messages_.number()});
  frames_.reading = Descriptor();
}

void Encoder::add(std::span<const std::uint8_t> frame) {
  while (!frame.empty()) {
    const ssize_t written = write(frames_.writing.number(), frame.data(), frame.size());
    if (written < 0 && errno != EINTR) {
      finish();
      throw std::runtime_error("ffmpeg stopped reading frames");
    }
    if (written > 0) frame = frame.subspan(written);
  }
}

void Encoder::finish() {
  frames_.writing = Descriptor();
  const auto failure = ffmpeg_->wait();
  if (!failure) return;
  lseek(messages_.number(), 0, SEEK_SET);
  throw std::runtime_error(fmt::format("ffmpeg {}: {}", *failure, split(messages_.read_all(), '\n')[0]));
}

}  // namespace kinofleet
