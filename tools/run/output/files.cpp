#include "kinofleet/tools/run/output/files.hpp"

#include <array>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <random>
#include <sstream>

#include <fmt/core.h>
#include <unistd.h>

#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {

namespace fs = std::filesystem;

void write_file(const fs::path& path, std::string_view content) {
  // Nodes of a cluster share folders, but not process numbers.
  const std::string draft = fmt::format("{}.{}-{:x}.part", path.string(), getpid(), std::random_device()());
  std::FILE* file = std::fopen(draft.c_str(), "wb");
  bool written = file != nullptr && std::fwrite(content.data(), 1, content.size(), file) == content.size() &&
                 std::fflush(file) == 0 && fsync(fileno(file)) == 0;
  if (file != nullptr) written = std::fclose(file) == 0 && written;
  if (written && std::rename(draft.c_str(), path.c_str()) == 0) return;
  const int cause = errno;
  unlink(draft.c_str());
  throw std::system_error(cause, std::generic_category(), "cannot write " + path.string());
}

std::string read_bytes(const fs::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return std::move(bytes).str();
}

bool ends_with(const fs::path& path, std::string_view mark) {
  std::string end(mark.size() + 4, ' ');
  std::ifstream(path, std::ios::binary)
      .seekg(-std::ssize(end), std::ios::end)
      .read(end.data(), std::ssize(end));
  return end.substr(0, end.find_last_not_of("\r\n") + 1).ends_with(mark);
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  create_directories(folder, error);
  if (error)
    throw InputError(fmt::format("{}: cannot make this folder: {}", folder.string(), error.message()));
}

fs::path make_new_run_folder(const std::string& stem) {
  const std::time_t now = std::time(nullptr);
  std::tm local{};
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "%Y%m%d-%H%M%S", localtime_r(&now, &local));
  make_folder("runs");
  const std::string name = fmt::format("runs/{}-{}", stem, stamp.data());
  fs::path folder = name;
  for (int copy = 2; !create_directory(folder); ++copy) folder = fmt::format("{}-{}", name, copy);
  return folder;
}

}  // namespace kinofleet
