#include "kinofleet/tools/views/report/answer_words.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/tools/run/output/discretion.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/studies/sizing/trial.hpp"

namespace kinofleet {
namespace {

std::string amount_of(const Need& need, const Json& number) {
  if (!number.is_number()) return "none";
  return need.amount(need.key == kLateShare ? std::min(1.0, number.get<double>()) : number.get<double>());
}

/// `figures` are the need's mean and bound over so many runs.
std::string outcome(const Need& need, const Json& figures, int runs) {
  const Json& mean = figures.at("mean");
  const Json& bound = figures.at("bound");
  if (!bound.is_number()) return "the runs gave no such figure";
  if (need.is_fixed()) return amount_of(need, mean);
  if (runs == 1) return amount_of(need, mean) + " in the one run";
  const std::string ending = need.allows(bound) ? "that leaves a margin of " + need.amount(need.slack(bound))
                             : need.allows(mean)
                                 ? "that may do, but the runs do not show it"
                                 : "the average misses the need by " + need.amount(-need.slack(mean));
  return fmt::format("{} on average in {} runs, and with 95% confidence at {} {}; {}", amount_of(need, mean),
                     runs, need.is_upper() ? "most" : "least", amount_of(need, bound), ending);
}

}  // namespace

std::string count_of(const std::string& key, const Json& value) {
  const std::map<std::string, const char*> things = {{"robots.count", "robot"},
                                                     {"battery.chargers", "charger"},
                                                     {"orders.slots", "slot"},
                                                     {"orders.pick_stations", "pick station"}};
  const Json shown = sendable(value, keys::own_name(key));
  const std::string text = !shown.is_string() ? compact_json(shown)
                           : is_path_key(key)
                               ? std::filesystem::path(shown.get<std::string>()).filename().string()
                               : shown.get<std::string>();
  if (is_count_of_kind(key)) {
    const std::size_t name = std::string_view("robots.kinds.").size();
    return fmt::format("{} robot{} of the kind {}", text, value == 1 ? "" : "s",
                       key.substr(name, key.rfind('.') - name));
  }
  if (key == "map" || key == "map.hall") return "the floor " + (shown.is_string() ? text : "as drawn");
  if (key == "map.block" && value.size() == 2)
    return fmt::format("blocks of {} by {} shelves", value[0].dump(), value[1].dump());
  if (key == "orders.split")
    return value.is_number() ? "orders shared above " + readable_seconds(value) + " of picking"
                             : "orders kept whole";
  if (!things.contains(key)) return key + " " + text;
  return fmt::format("{} {}{}", text, things.at(key), value == 1 ? "" : "s");
}

NeedWords::NeedWords(const Json& answer) {
  for (const Json& text : answer.at("needs")) needs_.push_back(Need::parse(text));
}

std::string NeedWords::all() const {
  std::vector<std::string> words;
  std::ranges::transform(needs_, std::back_inserter(words), &Need::in_words);
  return fmt::format("{}", fmt::join(words, " and "));
}

std::string NeedWords::amount(const Json& point, std::size_t need, const char* what) const {
  return amount_of(needs_[need], point.at("needs").at(need).at(what));
}

void NeedWords::add_outcomes(std::vector<std::string>& lines, const Json& point,
                             const std::string& with) const {
  const auto add_figures = [&](const Json& runs, const std::vector<Need>& needs, const std::string& where) {
    for (std::size_t index = 0; const Need& need : needs)
      lines.push_back(fmt::format("{} with {}{}: {}.", need.title(), with, where,
                                  outcome(need, runs.at("needs").at(index++), runs.at("seeds"))));
  };
  add_figures(point, needs_,
              point.value("scaled_to_chargers", false) ? ", at the pace that charging can sustain" : "");
  if (point.contains("long_runs"))
    add_figures(point["long_runs"], Trial::needs_for_long_runs(needs_),
                " over " + readable_seconds(point["long_runs"].at("duration")));
  if (point.contains("flaw"))
    lines.push_back(fmt::format("With {}, {}.", with, point["flaw"].get<std::string>()));
}

std::string NeedWords::why_undecided(const Json& point) const {
  for (std::size_t index = 0; const Need& need : needs_) {
    const Json& figures = point.at("needs").at(index++);
    if (figures.at("bound").is_number() && need.allows(figures["bound"])) continue;
    if (need.is_upper() && need.limit == 0)
      return "No number of runs can show that something never happens, so allow a little more than 0.";
    if (figures.contains("orders"))
      return fmt::format("The {} orders of these runs are too few to tell; more --seeds may decide.",
                         readable_number(figures["orders"]));
  }
  return "That is too near the limit to tell; more --seeds may decide.";
}

const char* NeedWords::verdict(const Json& point) const {
  const std::string known = point.value("verdict", "");
  if (point.value("met", known == "meets")) return "yes";
  if (known != "unclear" && known != "unconfirmed") return "no";
  for (std::size_t index = 0; const Need& need : needs_) {
    const Json& mean = point.at("needs").at(index++).at("mean");
    if (!mean.is_number() || !need.allows(mean)) return "probably not";
  }
  return "perhaps; the runs do not show it";
}

Table NeedWords::table(std::vector<Table::Column> first, const std::vector<Row>& rows) const {
  Table table{std::move(first), {}};
  for (const Need& need : needs_) {
    table.columns.push_back({need.title()});
    if (!need.is_fixed()) table.columns.push_back({"At worst"});
  }
  table.columns.insert(table.columns.end(), {{"Runs"}, {"Enough?", true}});
  for (const auto& [cells, point] : rows) {
    std::vector<std::string>& row = table.rows.emplace_back(cells);
    for (std::size_t need = 0; need < needs_.size(); ++need) {
      row.push_back(amount(point, need, "mean"));
      // A bound from two runs is very wide, and says nothing.
      if (!needs_[need].is_fixed()) row.push_back(point.at("seeds") > 2 ? amount(point, need, "bound") : "");
    }
    row.push_back(point.at("seeds").dump());
    row.push_back(point.contains("flaw") ? "no: " + point["flaw"].get<std::string>() : verdict(point));
  }
  return table;
}

std::string NeedWords::method(const Json& answer) {
  if (!answer.contains("undecided"))
    return fmt::format(
        "Release 1.2 judged this by Student's t over {} runs, which is too sure of small late shares. Ask "
        "again before you rely on it.",
        answer.at("seeds").dump());
  return fmt::format(
      "A need counts as met only if the average meets it with 95% confidence, first in the search and then "
      "in new runs. This took {} runs.",
      answer.at("runs").dump());
}

}  // namespace kinofleet
