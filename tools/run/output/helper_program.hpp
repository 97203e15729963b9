#pragma once

#include "kinofleet/sim/system/process.hpp"

namespace kinofleet {

/// A program that draws or encodes for us. It ends when this object goes, and Ctrl-C ends any wait for it.
class HelperProgram {
 public:
  explicit HelperProgram(const std::vector<std::string>& command, const std::filesystem::path& folder = {},
                         int input = -1);

  /// Waits for its end. Returns how it failed, with what it printed; nothing if it succeeded.
  std::optional<std::string> finish();

 private:
  Descriptor messages_;
  ChildProcess process_;
};

}  // namespace kinofleet
