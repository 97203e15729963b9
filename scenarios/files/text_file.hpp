#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kinofleet/scenarios/input_limits.hpp"

namespace kinofleet {

/// The whole of a user's file as UTF-8 with "\n" line ends, whatever it was saved as. All readers start here.
std::string read_text(const std::filesystem::path& path, std::size_t most_bytes = kMostFileBytes);

/// The same for bytes in memory. `name` names them in messages.
std::string decode_text(std::string bytes, const std::string& name);

/// The file as it is.
std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes);

/// From now on `guard` is shown each file before these read it, and may throw. It holds for the whole
/// process.
void guard_reading(std::function<void(const std::filesystem::path&)> guard);

struct Line {
  int number = 0;
  std::string_view text;
};

/// Walks the lines of a text that are not blank, each without the spaces around it.
class LineReader {
 public:
  /// The text must outlive the reader and its lines. Lines that begin with `comment` are passed over.
  LineReader(std::string_view text, std::string name, char comment = '\0');

  std::optional<Line> next();

  /// The same with its spaces, as tabs at its ends may part empty fields.
  std::optional<Line> next_whole();

  /// Makes the last line take in the one after it, blank or not. Returns false at the end.
  bool extend(Line& last);

  /// The next line, which must exist; `what` says what it should hold.
  Line expect(const std::string& what);

  /// A whole number from `least` to `most`; `what` names it in the refusal.
  [[nodiscard]] int integer(const Line& line, std::string_view word, const std::string& what, int least,
                            int most) const;

  /// Throws InputError as "file:line: cause".
  [[noreturn]] void refuse(const Line& line, const std::string& cause) const;

  /// Of the last line that was read.
  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  std::string_view rest_;
  std::string name_;
  char comment_;
  int number_ = 0;
};

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

/// The parts between separators, trimmed. Empty parts are kept.
std::vector<std::string_view> split(std::string_view text, char separator);

/// The parts between runs of spaces and tabs.
std::vector<std::string_view> words(std::string_view text);

/// A short, printable form of a user's text, in quotes.
std::string quote(std::string_view text);

}  // namespace kinofleet
