#pragma once

#include <filesystem>
#include <set>
#include <string>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {

// Pages, tables and figures are sent to others. They name files and programs, but no folder of this machine,
// and no argument of a program, which may be a licence key.

/// A config, or a part of one with this `key`, with only the names of its files and programs.
Json sendable(Json value, const std::string& key = "");

/// Takes folders and arguments out of messages. It knows those of the configs that it has been shown, and
/// tells other folders by their slashes.
class Discretion {
 public:
  void learn(const Json& value, const std::string& key = "");
  void learn_folder(const std::filesystem::path& folder);

  [[nodiscard]] std::string operator()(std::string message) const;
  [[nodiscard]] std::vector<std::string> operator()(std::vector<std::string> messages) const;

 private:
  /// In this order, a text comes before those that it begins with.
  std::set<std::string, std::greater<>> folders_;
  std::set<std::string, std::greater<>> arguments_;
};

}  // namespace kinofleet
