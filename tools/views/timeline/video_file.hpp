#pragma once

#include <cstdint>
#include <filesystem>

namespace kinofleet {

enum class VideoKind : std::uint8_t { mp4, gif, png };

/// Throws InputError if no such file can be made. Without `force` it also refuses to replace a file, unless
/// that has an unbroken seal.
VideoKind check_video_file(const std::filesystem::path& path, bool force);

/// Adds a comment with the file's checksum. A video lies among the user's own files, so it carries this proof
/// of its maker itself. Throws if the file is not whole.
void seal_video_file(const std::filesystem::path& path);

}  // namespace kinofleet
