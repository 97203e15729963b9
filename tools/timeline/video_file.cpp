#include "kinofleet/tools/timeline/video_file.hpp"

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/process.hpp"

namespace kinofleet {

VideoKind check_video_file(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (is_directory(path)) throw InputError(path.string() + ": this is a folder, not a file");
  if (extension == ".png") return VideoKind::png;
  if (extension != ".mp4" && extension != ".gif")
    throw InputError(path.string() + ": the name must end in .mp4, .gif or .png");
  if (!is_on_path("ffmpeg")) throw InputError("videos need the program ffmpeg; install the package ffmpeg");
  return extension == ".gif" ? VideoKind::gif : VideoKind::mp4;
}

}  // namespace kinofleet
