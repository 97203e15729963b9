#include "kinofleet/tools/views/timeline/video_file.hpp"

#include <cstring>
#include <fstream>

#include <boost/endian/conversion.hpp>
#include <fmt/core.h>
#include <unistd.h>
#include <zlib.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/run/output/files.hpp"

namespace kinofleet {
namespace {

std::string four_bytes(std::size_t number) {
  const auto big_endian = boost::endian::native_to_big(static_cast<std::uint32_t>(number));
  return {reinterpret_cast<const char*>(&big_endian), 4};
}

std::size_t checksum_of(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

/// What a whole file of this kind ends with.
std::string_view ending_of(VideoKind kind) {
  using namespace std::string_view_literals;
  return std::array{""sv, ";"sv, "\0\0\0\0IEND\xAE\x42\x60\x82"sv, "</svg>\n"sv}[static_cast<int>(kind)];
}

/// A comment with the checksum of all before it, as the format frames one, and then the file's ending.
std::string seal_for(std::string_view body, VideoKind kind) {
  const std::string text = fmt::format("kinofleet {:08x}", checksum_of(body));
  if (kind == VideoKind::mp4) return four_bytes(text.size() + 8) + "free" + text;
  if (kind == VideoKind::svg) return "<!-- " + text + " --></svg>\n";
  if (kind == VideoKind::gif) return fmt::format("!\xFE{:c}{}{:c};", text.size(), text, 0);
  const std::string chunk = fmt::format("tEXtSoftware{:c}{}", 0, text);
  return four_bytes(chunk.size() - 4) + chunk + four_bytes(checksum_of(chunk)) + std::string(ending_of(kind));
}

bool is_sealed(std::string_view bytes, VideoKind kind) {
  const std::size_t size = seal_for("", kind).size();
  return bytes.size() > size && bytes.ends_with(seal_for(bytes.substr(0, bytes.size() - size), kind));
}

VideoKind kind_of(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".png") return VideoKind::png;
  if (extension == ".svg") return VideoKind::svg;
  if (extension != ".mp4" && extension != ".gif")
    throw InputError(path.string() + ": the name must end in .mp4, .gif, .png or .svg");
  return extension == ".gif" ? VideoKind::gif : VideoKind::mp4;
}

void seal_video_file(const std::filesystem::path& path) {
  const VideoKind kind = kind_of(path);
  const std::string bytes = read_bytes(path);
  const char* const start = std::array{"moov", "GIF8", "\x89PNG", "<svg"}[static_cast<int>(kind)];
  constexpr std::size_t kLatestStart = 64;  // An MP4 has its type before its index.
  if (bytes.find(start) > kLatestStart || !bytes.ends_with(ending_of(kind)))
    throw std::runtime_error(kind >= VideoKind::png ? "cannot write the picture"
                                                    : "ffmpeg wrote no whole video");
  const std::string_view body = std::string_view(bytes).substr(0, bytes.size() - ending_of(kind).size());
  std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
  if (!(file.seekp(std::ssize(body)) << seal_for(body, kind)).flush())
    throw std::system_error(errno, std::generic_category(), "cannot write the picture");
}

}  // namespace

VideoKind check_video_file(const std::filesystem::path& path, bool force) {
  if (is_directory(path)) throw InputError(path.string() + ": this is a folder, not a file");
  const VideoKind kind = kind_of(path);
  if (kind < VideoKind::png && !is_on_path("ffmpeg"))
    throw InputError("videos need the program ffmpeg; install the package ffmpeg");
  if (!force && exists(path) && !(is_regular_file(path) && is_sealed(read_bytes(path), kind)))
    throw InputError(
        path.string() +
        " is there already, and kinofleet did not write it or it was changed since; choose another "
        "name, or replace it with --force");
  return kind;
}

DraftFile::DraftFile(const std::filesystem::path& target, const std::string& extension)
    : path_(absolute(target).parent_path() / fmt::format(".kinofleet-{}.{}", getpid(), extension)) {
  if (!std::ofstream(path_))
    throw InputError(fmt::format("{}: cannot write there: {}", target.string(), std::strerror(errno)));
}

DraftFile::~DraftFile() { unlink(path_.c_str()); }

void DraftFile::keep_as(const std::filesystem::path& target) const {
  seal_video_file(path_);
  rename(path_, target);
}

}  // namespace kinofleet
