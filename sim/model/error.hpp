#pragma once

#include <stdexcept>

namespace kinofleet {

/// Bad input or usage. The message names the file, the line or key, and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace kinofleet
