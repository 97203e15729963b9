#pragma once

#include <istream>
#include <memory>
#include <string>

namespace kinofleet {

/// Opens a trace for reading as UTF-8. Throws InputError if it cannot.
std::unique_ptr<std::istream> open_trace(const std::string& path);

}  // namespace kinofleet
