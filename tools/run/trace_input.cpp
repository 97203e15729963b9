#include "kinofleet/tools/run/trace_input.hpp"

#include <fstream>
#include <sstream>

#include "kinofleet/scenarios/files/text_file.hpp"

namespace kinofleet {

std::unique_ptr<std::istream> open_trace(const std::string& path) {
  // Traces can be larger than memory, so one as we write it is streamed. Any other is decoded whole.
  auto file = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (file->get() == '{' && file->peek() != '\0' && file->unget()) return file;
  return std::make_unique<std::istringstream>(read_text(path));
}

}  // namespace kinofleet
