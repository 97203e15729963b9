#pragma once

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

namespace kinofleet {

/// A trace on its way to disk.
class TraceFile {
 public:
  explicit TraceFile(std::filesystem::path path) : path_(std::move(path)), out_(path_, std::ios::binary) {
    flush();
  }

  std::ostream& stream() { return out_; }

  /// Throws if anything so far could not be written.
  void flush() {
    if (!out_.flush())
      throw std::system_error(errno, std::generic_category(), "cannot write " + path_.filename().string());
  }

 private:
  std::filesystem::path path_;
  std::ofstream out_;
};

}  // namespace kinofleet
