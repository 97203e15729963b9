#pragma once

#include <filesystem>
#include <string>

namespace kinofleet {

/// Twenty hexadecimal digits of a SHA-1 hash.
std::string digest(const std::string& bytes);
std::string file_digest(const std::filesystem::path& path);

}  // namespace kinofleet
