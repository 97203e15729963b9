#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

struct Option {
  const char* name;
  const char* value;  ///< What the help calls its value; empty for a flag.
  const char* help;
  bool repeats = false;
};

/// What a command accepts, and its help.
struct Syntax {
  const char* name;
  const char* purpose;
  const char* operand;  ///< Such as "CONFIG", or "[CONFIG]" if it may be left out; empty if it takes none.
  std::vector<Option> options;
  const char* example;
  std::size_t most_operands = 1;
};

std::string help_text(const Syntax& syntax);

/// A parsed command line. Whatever is wrong with it throws InputError.
class Arguments {
 public:
  Arguments(const Syntax& syntax, std::span<const std::string> words);

  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  [[nodiscard]] const std::vector<std::string>& words() const { return words_; }
  [[nodiscard]] bool has(const std::string& option) const { return values_.contains(option); }
  [[nodiscard]] std::vector<std::string> all(const std::string& option) const;
  [[nodiscard]] std::optional<std::string> text(const std::string& option) const;
  [[nodiscard]] std::string required(const std::string& option) const;
  [[nodiscard]] std::optional<double> number(const std::string& option, Range range) const;
  [[nodiscard]] std::optional<std::int64_t> integer(const std::string& option, Range range) const;

  /// `count` whole numbers with `separator` between them, such as 1280x720.
  [[nodiscard]] std::optional<std::vector<int>> integers(const std::string& option, std::size_t count,
                                                         char separator, Range range) const;

 private:
  std::vector<std::string> words_;
  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>> values_;
};

}  // namespace kinofleet
