#include "kinofleet/tools/run/output/json_text.hpp"

#include <nlohmann/json.hpp>

namespace kinofleet {
namespace {

void append(std::string& text, const Json& value, const std::string& indent) {
  if (!value.is_structured() || value.empty() || (value.is_array() && !value.front().is_structured())) {
    text += compact_json(value);
    return;
  }
  const std::string deeper = indent + "  ";
  char separator = value.is_array() ? '[' : '{';
  for (const auto& item : value.items()) {
    text += separator;
    text += '\n' + deeper;
    separator = ',';
    if (value.is_array()) {
      text += compact_json(item.value());
    } else {
      text += compact_json(item.key()) + ": ";
      append(text, item.value(), deeper);
    }
  }
  text += '\n' + indent + (value.is_array() ? ']' : '}');
}

}  // namespace

std::string compact_json(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string readable_json(const Json& value) {
  std::string text;
  append(text, value, "");
  return text + '\n';
}

}  // namespace kinofleet
