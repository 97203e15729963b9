#pragma once

#include <string>
#include <unordered_map>
#include <vector>

namespace kinofleet {

/// With each letter and its accents as one character, where Unicode has one.
std::string composed(const std::string& text);

/// Equal for names that differ only in case, in Unicode form, or in marks that cannot be seen.
std::string folded(const std::string& name);

/// Finds the names in a file that are different things to us and the same to a reader.
class Lookalikes {
 public:
  /// `what` they name, in the plural.
  Lookalikes(std::string file, const char* what) : file_(std::move(file)), what_(what) {}

  /// For each name that has not been seen in just this spelling.
  void add(const std::string& name, int line);

  /// Adds one warning if there are any, which names the first pair.
  void warn(std::vector<std::string>& notes) const;

 private:
  std::string file_;
  const char* what_;
  std::unordered_map<std::string, std::pair<std::string, int>>
      seen_;  ///< By folded name: as written, and its line.
  std::string first_pair_;
  int pairs_ = 0;
};

}  // namespace kinofleet
