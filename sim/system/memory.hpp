#pragma once

#include <cstddef>
#include <new>
#include <stdexcept>
#include <string>

namespace kinofleet {

/// The bytes that this process may use: the least of the machine's memory, its control group's and `ulimit
/// -v`.
std::size_t usable_memory();

/// Thrown beforehand, as Linux grants memory that it does not have and later kills without a word.
class NotEnoughMemory : public std::bad_alloc {
 public:
  explicit NotEnoughMemory(const std::string& cause) : cause_(cause) {}
  [[nodiscard]] const char* what() const noexcept override { return cause_.what(); }

 private:
  std::runtime_error cause_;  ///< A string that can be copied without throwing.
};

}  // namespace kinofleet
