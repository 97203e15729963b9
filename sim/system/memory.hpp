#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <string>
#include <string_view>

#include "kinofleet/sim/system/machine.hpp"

namespace kinofleet {

/// Thrown beforehand, as Linux grants memory that it does not have and later kills without a word.
class NotEnoughMemory : public std::bad_alloc {
 public:
  explicit NotEnoughMemory(const std::string& cause) : cause_(std::make_shared<std::string>(cause)) {}
  [[nodiscard]] const char* what() const noexcept override { return cause_->c_str(); }

 private:
  std::shared_ptr<const std::string> cause_;  ///< Shared, so that a copy cannot throw.
};

/// Throws NotEnoughMemory if `what` would not leave room for the rest of a run.
void require_memory(std::size_t bytes, std::string_view what, std::string_view advice);

}  // namespace kinofleet
