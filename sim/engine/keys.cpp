#include "kinofleet/sim/engine/keys.hpp"

#include <map>
#include <stdexcept>

#include <nlohmann/json.hpp>

namespace kinofleet::keys {

extern const char* const kSchemaText;  // The build writes it.

namespace {

struct Declarations {
  Json schema = Json::parse(kSchemaText);
  std::vector<std::string> names;
  std::map<std::string, const Json*> by_name;

  Declarations() { add(schema, ""); }

  void add(const Json& object, const std::string& prefix) {
    const Json& holder = object.contains("items") ? object["items"] : object;
    if (!holder.contains("properties")) return;
    for (const auto& item : holder["properties"].items()) {
      names.push_back(prefix + item.key());
      by_name[names.back()] = &item.value();
      add(item.value(), prefix + item.key() + ".");
    }
  }
};

const Declarations& declarations() {
  static const Declarations all;
  return all;
}

template <typename Value>
Value usual(const std::string& name, const std::optional<Value>& fallback) {
  return fallback ? *fallback : declaration(name).at("default").get<Value>();
}

}  // namespace

const Json& schema() { return declarations().schema; }

const Json& declaration(const std::string& name) {
  const auto found = declarations().by_name.find(name);
  if (found == declarations().by_name.end()) throw std::logic_error("the key " + name + " is not declared");
  return *found->second;
}

const std::vector<std::string>& all() { return declarations().names; }

std::string own_name(const std::string& name) { return name.substr(name.rfind('.') + 1); }

std::vector<std::string> in_section(const std::string& section) {
  const std::string prefix = section.empty() ? "" : section + ".";
  std::vector<std::string> names;
  for (const std::string& name : all()) {
    if (name == prefix + own_name(name)) names.push_back(own_name(name));
  }
  return names;
}

Range range(const std::string& name) {
  const Json* key = &declaration(name);
  if (key->contains("$ref"))
    key = &declarations().schema.at(Json::json_pointer(key->at("$ref").get<std::string>().substr(1)));
  return {key->at("minimum"), key->at("maximum")};
}

double usual_number(const std::string& name) { return usual<double>(name, std::nullopt); }

double number(const Options& options, const std::string& name, std::optional<double> fallback) {
  return options.number(own_name(name), usual(name, fallback), range(name));
}

std::int64_t integer(const Options& options, const std::string& name, std::optional<std::int64_t> fallback) {
  return options.integer(own_name(name), usual(name, fallback), range(name));
}

bool flag(const Options& options, const std::string& name, std::optional<bool> fallback) {
  return options.flag(own_name(name), usual(name, fallback));
}

std::optional<double> number_unless_word(const Options& options, const std::string& name) {
  return options.number_unless_word(own_name(name), range(name), declaration(name).at("default"));
}

std::string choice(const Options& options, const std::string& name, const char* fallback) {
  return choice_among(options, name, declaration(name).at("enum"), fallback);
}

std::string choice_among(const Options& options, const std::string& name,
                         const std::vector<std::string>& entries, const char* fallback) {
  return options.choice(own_name(name),
                        fallback != nullptr ? fallback : declaration(name).at("default").get<std::string>(),
                        entries);
}

}  // namespace kinofleet::keys
