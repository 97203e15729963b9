#pragma once

#include <cstdint>
#include <filesystem>

namespace kinofleet {

enum class VideoKind : std::uint8_t { mp4, gif, png };

/// Tells the kind from the name. Throws InputError if there is none, or if ffmpeg is needed and missing.
VideoKind check_video_file(const std::filesystem::path& path);

}  // namespace kinofleet
