#include "kinofleet/tools/cli/examples.hpp"

#include "kinofleet/sim/system/process.hpp"

namespace kinofleet {

namespace fs = std::filesystem;

fs::path file_or_example(const std::string& name) {
  std::error_code ignored;
  if (fs::is_regular_file(name, ignored) || name.find('/') != std::string::npos) return name;
  // A user's program that links the library finds them by way of the installed kinofleet.
  for (const fs::path& program : {own_program(), find_on_path("kinofleet").value_or(own_program())}) {
    for (const char* folder : {"configs", "../share/kinofleet/configs"}) {
      const fs::path file =
          program.parent_path() / folder / (name.ends_with(".json") ? name : name + ".json");
      if (fs::is_regular_file(file, ignored)) return canonical(file);
    }
  }
  return name;
}

}  // namespace kinofleet
