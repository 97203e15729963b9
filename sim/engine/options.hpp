#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <nlohmann/json_fwd.hpp>

namespace kinofleet {

using Json = nlohmann::ordered_json;

/// The values that a number may take, both ends included.
struct Range {
  double least = 0;
  double most = 0;
};

/// One object of a user's JSON file. Reading a key checks its value and notes it, default or not, for the
/// resolved config; a key that nobody reads is an unknown key. Every refusal throws InputError.
class Options {
 public:
  /// `source` is the file: it is named in messages, and paths are relative to it.
  Options(const Json& given, std::string source);

  [[nodiscard]] Options section(const std::string& key) const;

  /// The objects of a list, which may be missing.
  [[nodiscard]] std::vector<Options> sections(const std::string& key) const;

  [[nodiscard]] bool has(const std::string& key) const;

  double number(const std::string& key, double fallback, Range range) const;
  std::int64_t integer(const std::string& key, std::int64_t fallback, Range range) const;
  bool flag(const std::string& key, bool fallback) const;
  std::string choice(const std::string& key, const std::string& fallback,
                     const std::vector<std::string>& choices) const;
  std::optional<std::string> text(const std::string& key) const;

  /// A file or folder that exists, given relative to this file and returned as an absolute path.
  std::optional<std::filesystem::path> path(const std::string& key, const char* fallback = nullptr) const;

  /// None if it is the word.
  std::optional<double> number_or_word(const std::string& key, double fallback, Range range,
                                       const std::string& word) const;

  /// The same where the word is the default.
  std::optional<double> number_unless_word(const std::string& key, Range range,
                                           const std::string& word) const;

  /// Any value, unchecked; null if the key is missing.
  const Json& value(const std::string& key) const;

  /// Changes what the resolved config says for this key.
  void resolve_as(const std::string& key, const Json& value) const;

  [[noreturn]] void refuse(const std::string& key, const std::string& cause) const;

  /// Refuses the first key, here or in a section below, that has not been read.
  void refuse_unknown_keys() const;

  /// The keys of this object that have been read, whether or not they were given.
  [[nodiscard]] std::vector<std::string> known_keys() const;

  /// The whole file's keys that have been read, with defaults filled in.
  [[nodiscard]] const Json& resolved() const;

 private:
  struct File;
  struct Section;

  Options(std::shared_ptr<File> file, Section* section);
  const Json* read(const std::string& key) const;

  std::shared_ptr<File> file_;
  Section* section_;
};

/// `; did you mean "x"?` if a candidate is close to `word`, and otherwise a list of the candidates.
std::string suggest(const std::string& word, const std::vector<std::string>& candidates);

}  // namespace kinofleet
