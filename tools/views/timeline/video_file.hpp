#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace kinofleet {

enum class VideoKind : std::uint8_t { mp4, gif, png, svg };

/// Throws InputError if no such file can be made. Without `force` it also refuses to replace a file, unless
/// that has an unbroken seal.
VideoKind check_video_file(const std::filesystem::path& path, bool force);

/// A file that is removed again unless it is kept. It lies beside its target, so that keeping it is one
/// rename.
class DraftFile {
 public:
  DraftFile(const std::filesystem::path& target, const std::string& extension);
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  ~DraftFile();

  [[nodiscard]] std::string path() const { return path_.string(); }

  /// It adds a comment with the file's checksum. A video lies among the user's own files, so it carries this
  /// proof of its maker itself. Throws if the file is not whole.
  void keep_as(const std::filesystem::path& target) const;

 private:
  std::filesystem::path path_;
};

}  // namespace kinofleet
