#include "kinofleet/tools/run/output/discretion.hpp"

#include <algorithm>

#include <boost/algorithm/string/replace.hpp>
#include <nlohmann/json.hpp>

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

/// Shorter ones, such as "-c" or "10", would also be found in ordinary words and figures.
constexpr std::size_t kShortestSecret = 6;

/// More than this, and it is taken for the rest of the sentence.
constexpr int kMostSpacesInAName = 3;

bool is_command(const std::string& key, const Json& value) {
  return key == "command" && value.is_array() && !value.empty() && value[0].is_string();
}

bool is_absolute_path(const Json& value) {
  return value.is_string() && value.get<std::string>().starts_with('/');
}

/// For a path whose first slash is at `start`: just past its last slash.
std::size_t end_of_folders(const std::string& text, std::size_t start) {
  for (std::size_t next = 0;; start = next) {
    next = text.find_first_of("/:\"\n", start + 1);
    if (next == std::string::npos || text[next] != '/') return start + 1;
    const std::string name = text.substr(start + 1, next - start - 1);
    const std::size_t space = name.find(' ');
    const bool begins_with_a_file = space != std::string::npos && name.find('.') < space;
    if (begins_with_a_file || name.ends_with(' ') || std::ranges::count(name, ' ') > kMostSpacesInAName)
      return start + 1;
  }
}

}  // namespace

Json sendable(Json value, const std::string& key) {
  if (is_command(key, value)) return fs::path(value[0].get<std::string>()).filename().string();
  if (is_absolute_path(value)) return fs::path(value.get<std::string>()).filename().string();
  if (!value.is_structured()) return value;
  if (value.is_object()) value.erase("folder");
  for (const auto& item : value.items()) item.value() = sendable(std::move(item.value()), item.key());
  return value;
}

void Discretion::learn(const Json& value, const std::string& key) {
  if (is_absolute_path(value)) {
    const fs::path path = value.get<std::string>();
    learn_folder(key == "folder" ? path : path.parent_path());
  }
  if (!value.is_structured()) return;
  for (const auto& item : value.items()) learn(item.value(), item.key());
  for (std::size_t word = 1; is_command(key, value) && word < value.size(); ++word) {
    const std::string argument = value[word].is_string() ? value[word].get<std::string>() : "";
    for (const std::string& secret : {argument, argument.substr(argument.find('=') + 1)}) {
      if (secret.size() >= kShortestSecret) arguments_.insert(secret);
    }
  }
}

void Discretion::learn_folder(const fs::path& folder) {
  for (fs::path each = folder; each.has_relative_path(); each = each.parent_path()) folders_.insert(each);
}

std::string Discretion::operator()(std::string message) const {
  for (const std::string& argument : arguments_) boost::replace_all(message, argument, "...");
  const auto begins_path = [&](std::size_t at) {
    return at == 0 || std::string_view(" \"'([=").find(message[at - 1]) != std::string_view::npos;
  };
  for (std::size_t at = 0; at + 1 < message.size(); ++at) {
    if (!begins_path(at)) continue;
    const std::string_view rest = std::string_view(message).substr(at);
    const auto known = std::ranges::find_if(folders_, [&](const std::string& folder) {
      return rest.starts_with(folder + '/') || (folder[0] == '/' && rest == folder);
    });
    if (known != folders_.end() && rest == *known) {
      message.replace(at, rest.size(), "its folder");
    } else if (known != folders_.end() || (rest[0] == '/' && rest[1] != ' ')) {
      message.erase(at, end_of_folders(message, at + (known != folders_.end() ? known->size() : 0)) - at);
    }
  }
  return message;
}

std::vector<std::string> Discretion::operator()(std::vector<std::string> messages) const {
  for (std::string& message : messages) message = (*this)(std::move(message));
  return messages;
}

}  // namespace kinofleet
