#pragma once

#include <cstddef>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>

namespace kinofleet {

/// Bytes: the least of the machine's memory, the control group's limit and `ulimit -v`.
std::size_t usable_memory();

/// Thrown beforehand, as Linux grants memory that it does not have and later kills without a word.
class NotEnoughMemory : public std::bad_alloc {
 public:
  explicit NotEnoughMemory(const std::string& cause) : cause_(cause) {}
  [[nodiscard]] const char* what() const noexcept override { return cause_.what(); }

 private:
  std::runtime_error cause_;  ///< A string that can be copied without throwing.
};

/// Throws NotEnoughMemory if `what` would not leave room for the rest of a run.
void require_memory(std::size_t bytes, std::string_view what, std::string_view advice);

}  // namespace kinofleet
