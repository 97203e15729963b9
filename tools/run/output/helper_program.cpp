#include "kinofleet/tools/run/output/helper_program.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include "kinofleet/tools/run/output/interrupt.hpp"

namespace kinofleet {

HelperProgram::HelperProgram(const std::vector<std::string>& command, const std::filesystem::path& folder,
                             int input)
    : messages_(memfd_create("messages", MFD_CLOEXEC)),
      process_(Launch{command, folder, input, messages_.number(), messages_.number()}) {}

std::optional<std::string> HelperProgram::finish() {
  while (!process_.wait_for(0.02)) check_interrupt();
  const auto failure = process_.wait();
  if (!failure) return std::nullopt;
  lseek(messages_.number(), 0, SEEK_SET);
  return *failure + ": " + messages_.read_all();
}

}  // namespace kinofleet
