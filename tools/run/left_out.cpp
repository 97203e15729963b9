#include "kinofleet/tools/run/left_out.hpp"

#include <map>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/tools/run/wording.hpp"

namespace kinofleet {

std::string why_left_out(const std::string& reason) {
  const std::map<std::string, const char*> words = {{"no_shipping", "no shipping needed"},
                                                    {"where", "by orders.where"},
                                                    {"return", "returned"},
                                                    {"zero", "quantity 0"},
                                                    {"no_line", "no line of an order"},
                                                    {"undated", "no release time"}};
  return words.contains(reason) ? words.at(reason) : reason;
}

std::string left_out_of_run(const Json& result) {
  const Json orders = result.value("orders", Json::object());
  const Json file = orders.value("file", Json::object());
  const Json rows = file.value("left_out", Json::object());
  std::vector<std::string> parts;
  const auto add = [&](double count, const char* thing, const std::string& why) {
    if (count > 0) parts.push_back(fmt::format("{} ({})", counted(count, thing), why));
  };
  add(orders.value("released_before_start", 0.0), "order", "before the start");
  add(orders.value("released_after_end", 0.0), "order", "after the end");
  for (const auto& [reason, each] : rows.items()) add(each.value("rows", 0.0), "row", why_left_out(reason));
  if (rows.empty())
    add(file.value("skipped_rows", 0.0), "row", "returns, zeros or totals");  // Release 1.2 gave no reasons.
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace kinofleet
