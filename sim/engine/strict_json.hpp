#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "kinofleet/sim/engine/options.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {

inline constexpr int kDeepestJson = 32;

/// The message is the cause alone; the caller knows the file.
class JsonError : public InputError {
 public:
  JsonError(const std::string& cause, std::size_t bytes_read, bool breaks_syntax)
      : InputError(cause), offset(bytes_read), is_syntax(breaks_syntax) {}

  std::size_t offset;  ///< Just past the fault.
  bool is_syntax;      ///< Otherwise it is JSON, but ambiguous or past a limit.
};

struct JsonRules {
  std::size_t most_values = 10'000'000;  ///< They take up to about 800 MB.
  std::size_t most_keys = 1000;  ///< In one object. Looking one up takes time in proportion to their number.
  bool allows_comments = false;
};

/// Throws JsonError if the text has too many.
void require_few_values(std::string_view text, JsonRules rules);

/// All JSON from outside is parsed here. A key given twice is refused, and so is what would overflow the
/// stack or take quadratic time.
Json parse_strict_json(std::string_view text, JsonRules rules = {});

}  // namespace kinofleet
