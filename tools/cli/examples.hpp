#pragma once

#include <filesystem>
#include <string>

namespace kinofleet {

/// The file of this name if there is one, or else the shipped example, such as "congest".
std::filesystem::path file_or_example(const std::string& name);

}  // namespace kinofleet
