// Keeps the published JSON Schemas true, by asking the real readers about everything that they state.

#include <set>
#include <sstream>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/tools/studies/compare/experiment.hpp"
#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

/// Each property by its dotted key.
void flatten(const Json& schema, const std::string& prefix, std::map<std::string, Json>& properties) {
  for (const auto& item : schema["properties"].items()) {
    properties[prefix + item.key()] = item.value();
    if (item.value().contains("properties")) flatten(item.value(), prefix + item.key() + ".", properties);
  }
}

/// Checks a schema against `read`, given files that between them use every key.
void check_schema(const std::string& name, const std::vector<Json>& files,
                  const std::function<void(const Json&)>& read) {
  std::map<std::string, Json> properties;
  const Json schema = read_json(source_path("configs/schema/" + name));
  flatten(schema, "", properties);
  for (auto& [key, property] : properties) {
    if (!property.contains("$ref")) continue;
    property = schema.at(Json::json_pointer(property["$ref"].get<std::string>().substr(1)));
    property.erase("properties");  // Those of a time have tests of their own.
  }
  const auto refusal = [&](Json file, const std::string& key, const Json& value) -> std::string {
    try {
      set_dotted_key(file, key, value, "");
      read(file);
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  };
  const auto any_refusal_has = [&](const std::string& key, const Json& value, const std::string& words) {
    return std::ranges::any_of(
        files, [&](const Json& file) { return refusal(file, key, value).find(words) != std::string::npos; });
  };
  std::set<std::string> sections = {""};
  for (const auto& [key, property] : properties) {
    CAPTURE(key);
    if (property.contains("properties")) sections.insert(key + ".");
    if (key != "$schema")
      CHECK(any_refusal_has(key, property["type"] == "boolean" ? Json(1) : Json(true), key + ": "));
    if (property.contains("minimum")) {
      CHECK(any_refusal_has(key, -1,
                            fmt::format("from {} to {},", property["minimum"].get<double>(),
                                        property["maximum"].get<double>())));
    }
    for (const Json& choice : property.value("enum", property.value("examples", Json::array()))) {
      // Each is accepted by a file that reads the key, or refused there for another reason.
      CHECK(std::ranges::any_of(files, [&](const Json& file) {
        const auto is_unknown = [&](const Json& value) {
          return refusal(file, key, value).find(key + ": unknown value") != std::string::npos;
        };
        return is_unknown("zzzzzzzz") && !is_unknown(choice);
      }));
    }
  }
  // The refusal of an unknown key lists those that are known.
  std::set<std::string> listed;
  for (const Json& file : files) {
    for (const std::string& section : sections) {
      const std::string message = refusal(file, section + "zzzzzzzzzzzzzzzz", 0);
      const std::size_t list = message.find("one of: ", message.find("zzzz"));
      std::istringstream keys(list == std::string::npos ? "" : message.substr(list + 8));
      for (std::string key; std::getline(keys >> std::ws, key, ',');) listed.insert(section + key);
    }
  }
  std::set<std::string> stated;
  for (const auto& [key, property] : properties) stated.insert(key);
  std::vector<std::string> differences;
  std::ranges::set_symmetric_difference(listed, stated, std::back_inserter(differences));
  CHECK(differences == std::vector<std::string>{"$schema"});
}

TEST_CASE("the schema of configs is true") {
  const Sandbox sandbox;
  sandbox.write("f.layout", "R.S.P\n");
  sandbox.write("hall.layout", "R....\n.....\n.....\n....P\n");
  sandbox.write("s.scen", "version 1\n0 m 5 1 0 0 1 0 1\n");
  sandbox.write("o.csv", "order,sku\na,x\n");
  std::vector<Json> files = {
      Json::parse(
          R"({"map": "f.layout", "start": "2026-03-02", "orders": {"file": "o.csv", "due": "12:00"}})"),
      Json::parse(R"({"map": "f.layout", "scen": "s.scen", "agents": 1})"),
      Json::parse(R"({"map": {"hall": "hall.layout"}})"),
      Json::parse(R"({"map": "f.layout", "draw": 1, "agents": 1})"),
      Json::parse(
          R"({"map": "f.layout", "orders": {}, "battery": {}, "tasks": {"assigner": "external", "command": ["sh"]}})"),
      Json::parse(R"({"map": "f.layout", "planner": {"variant": "paper"}})"),
      Json::parse(R"({"map": "f.layout", "tasks": {"kind": "random"}, "planner": {"coordinator": "pbs"}})")};
  for (const auto& [name, entry] : builtin_registry().planners)
    files.push_back({{"map", "f.layout"}, {"planner", {{"name", name}, {"command", {"sh"}}}}});
  check_schema("config.schema.json", files, [&](const Json& file) {
    if (is_one_shot(file)) {
      load_instance(file, sandbox.path("c"), builtin_registry());
    } else {
      load_config(file, sandbox.path("c"), builtin_registry());
    }
  });
  CHECK(sandbox.load("R.\n", {"$schema=config.schema.json"}).warnings.empty());
}

TEST_CASE("the schema of experiments is true") {
  check_schema("experiment.schema.json",
               {Json::parse(R"({"instances": {"folder": ".", "maps": {"m": [1]}}})")},
               [](const Json& file) { parse_experiment(file, "e", {}); });
}

}  // namespace
}  // namespace kinofleet
