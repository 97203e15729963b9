#include "kinofleet/tools/views/report/sizing_report.hpp"

#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/output/discretion.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/studies/sizing/need.hpp"
#include "kinofleet/tools/studies/sizing/trial.hpp"
#include "kinofleet/tools/views/page/chart.hpp"
#include "kinofleet/tools/views/page/html.hpp"

namespace kinofleet {
namespace {

/// "1 robot", "23 robots", or "orders.backlog 23".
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
  if (!things.contains(key)) return key + " " + text;
  return fmt::format("{} {}{}", text, things.at(key), value == 1 ? "" : "s");
}

std::string amount_of(const Need& need, const Json& number) {
  if (!number.is_number()) return "none";
  return need.amount(need.key == kLateShare ? std::min(1.0, number.get<double>()) : number.get<double>());
}

/// `figures` are the need's mean and bound over so many runs.
std::string outcome(const Need& need, const Json& figures, int runs) {
  const Json& mean = figures.at("mean");
  const Json& bound = figures.at("bound");
  if (!bound.is_number()) return "the runs gave no such figure";
  if (runs == 1) return amount_of(need, mean) + " in the one run";
  const std::string ending = need.allows(bound) ? "that leaves a margin of " + need.amount(need.slack(bound))
                             : need.allows(mean)
                                 ? "that may do, but the runs do not show it"
                                 : "the average misses the need by " + need.amount(-need.slack(mean));
  return fmt::format("{} on average in {} runs, and with 95% confidence at {} {}; {}", amount_of(need, mean),
                     runs, need.is_upper() ? "most" : "least", amount_of(need, bound), ending);
}

/// One answer of a sizing, put into words and pictures.
class SizingAnswer {
 public:
  SizingAnswer(const Json& sizing, const Json& own)
      : sizing_(sizing), own_(own), key_(sizing.at("key")), value_(own.at("answer").at(key_)) {
    for (const Json& text : sizing.at("needs")) needs_.push_back(Need::parse(text));
    if (point(value_) == nullptr) throw InputError("the answer of this sizing is not among its points");
  }

  [[nodiscard]] bool is_met() const { return own_.at("met"); }
  [[nodiscard]] bool is_undecided() const { return own_.value("undecided", false); }
  [[nodiscard]] std::string size() const { return count_of(key_, value_); }

  /// Empty if there is no second key.
  [[nodiscard]] std::string condition() const {
    const std::string second = sizing_.value("second_key", "");
    return second.empty() ? "" : count_of(second, own_.at("answer").at(second));
  }

  [[nodiscard]] std::string sentence() const {
    std::vector<std::string> needs;
    std::ranges::transform(needs_, std::back_inserter(needs), &Need::in_words);
    const std::string with = condition().empty() ? "" : " with " + condition();
    if (is_met()) return fmt::format("You need {}{} for {}.", size(), with, fmt::join(needs, " and "));
    if (is_undecided())
      return fmt::format("The runs cannot tell what you need for {}. The likeliest is {}{}.",
                         fmt::join(needs, " and "), size(), with);
    return fmt::format(
        "Nothing from {} to {} gives {}. The best is {}{}.", own_.at("points").front().at("value").dump(),
        count_of(key_, own_.at("points").back().at("value")), fmt::join(needs, " and "), size(), with);
  }

  /// The margin, what one fewer would do, and the limit.
  [[nodiscard]] std::vector<std::string> details() const {
    std::vector<std::string> lines;
    add_outcomes(lines, *point(value_));
    if (is_met() && point(value_ - 1) != nullptr) add_outcomes(lines, *point(value_ - 1));
    if (is_undecided()) lines.push_back(why_undecided());
    if (is_met() && value_ > 1 && point(value_ - 1) == nullptr)
      lines.emplace_back("This is the least of the range, so fewer may do.");
    if (const Json& limit = own_.at("limit"); limit.is_string())
      lines.push_back(fmt::format("With {}, the limit is {}.", size(), limit.get<std::string>()));
    else if (!is_met() && !is_undecided())
      lines.emplace_back(point(value_ + 1) == nullptr && value_ == own_.at("points").back().at("value")
                             ? "That is the most of the range, so more may do."
                             : "More than that gave no better result, so the limit lies elsewhere: in the "
                               "floor, the stations or the work.");
    if (own_.value("leaves_orders_unfinished", false))
      lines.emplace_back(
          "Some orders were unfinished when a run ended, and count as late only if they were overdue.");
    return lines;
  }

  [[nodiscard]] std::string charts_html() const {
    std::string html;
    for (std::size_t need = 0; need < needs_.size(); ++need) html += chart_html(need);
    return html + note_html(
                      "Dots are means over the seeds, filled where all needs are met. The band reaches to "
                      "the one-sided 95% bound.");
  }

  [[nodiscard]] Table table() const {
    Table table{{{key_}, {"seeds"}}, {}};
    for (const Need& need : needs_)
      table.columns.insert(table.columns.end(), {{need.title()}, {"its bound"}});
    table.columns.push_back({"enough", true});
    for (const Json& each : own_.at("points")) {
      auto& row = table.rows.emplace_back(std::vector{each.at("value").dump(), each.at("seeds").dump()});
      for (std::size_t need = 0; need < needs_.size(); ++need)
        row.insert(row.end(), {amount(each, need, "mean"), amount(each, need, "bound")});
      row.emplace_back(each.at("met") == true                   ? "yes"
                       : each.value("verdict", "") == "unclear" ? "not shown"
                                                                : "no");
    }
    return table;
  }

 private:
  [[nodiscard]] const Json* point(int value) const {
    for (const Json& each : own_.at("points")) {
      if (each.at("value") == value) return &each;
    }
    return nullptr;
  }

  [[nodiscard]] std::string amount(const Json& point, std::size_t need, const char* what) const {
    return amount_of(needs_[need], point.at("needs").at(need).at(what));
  }

  void add_outcomes(std::vector<std::string>& lines, const Json& point) const {
    const std::string with = count_of(key_, point.at("value"));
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

  [[nodiscard]] std::string why_undecided() const {
    const Json& best = *point(value_);
    for (std::size_t index = 0; const Need& need : needs_) {
      const Json& figures = best.at("needs").at(index++);
      if (figures.at("bound").is_number() && need.allows(figures["bound"])) continue;
      if (need.is_upper() && need.limit == 0)
        return "No number of runs can show that something never happens, so allow a little more than 0.";
      if (figures.contains("orders"))
        return fmt::format("The {} orders of these runs are too few to tell; more --seeds may decide.",
                           readable_number(figures["orders"]));
    }
    return "That is too near the limit to tell; more --seeds may decide.";
  }

  [[nodiscard]] std::string chart_html(std::size_t index) const {
    const Need& need = needs_[index];
    std::vector<Chart::Point> means;
    std::vector<Chart::Point> bounds;
    Range y{std::min(0.0, need.limit), need.limit};
    for (const Json& each : own_.at("points")) {
      const Json& figures = each.at("needs").at(index);
      if (!figures.at("mean").is_number()) continue;
      const auto [x, mean] = means.emplace_back(each.at("value"), figures.at("mean"));
      // A bound from the first few seeds is very wide, and was not used.
      bounds.emplace_back(x, each.at("seeds") >= sizing_.at("seeds") && figures.at("bound").is_number()
                                 ? figures["bound"].get<double>()
                                 : mean);
      y = {std::min(y.least, mean), std::max(y.most, 1.05 * mean)};
    }
    if (means.empty()) return "";
    const Range x{means.front().first - 0.5, means.back().first + 0.5};
    Chart chart(x, y, fmt::format("{}, by {}", need.title(), key_ == "robots.count" ? "robots" : key_), 5,
                [&](double value) { return need.amount(value); });
    const double step = std::max(1.0, round_step((x.most - x.least) / 10));
    chart.label_x(std::ceil(x.least / step) * step, step, readable_number);
    chart.area(means, bounds);
    chart.line(means);
    chart.level(need.limit, "need: " + need.amount(need.limit));
    for (const auto& [at, mean] : means) {
      const int value = static_cast<int>(at);
      const bool meets = point(value)->at("met");
      chart.dot({at, mean},
                value == value_ ? (meets ? "met answer" : "answer")
                : meets         ? "met"
                                : "",
                fmt::format("{}: {}", count_of(key_, value), need.amount(mean)));
    }
    return chart.html(need.title() + " against " + key_);
  }

  const Json& sizing_;
  const Json& own_;
  std::string key_;
  int value_;
  std::vector<Need> needs_;
};

Table answers_table(const Json& sizing) {
  Table table{{{"with", true}, {"least that is enough", true}}, {}};
  for (const Json& own : sizing.at("answers")) {
    const SizingAnswer answer(sizing, own);
    table.rows.push_back(
        {answer.condition(),
         answer.is_met()
             ? answer.size()
             : (answer.is_undecided() ? "cannot tell; perhaps " : "none; the best is ") + answer.size()});
  }
  return table;
}

std::string method_of(const Json& sizing) {
  if (!sizing.contains("undecided"))
    return fmt::format(
        "Release 1.2 judged this by Student's t over {} seeds, which is too sure of small late shares. Ask "
        "again before you rely on it.",
        sizing.at("seeds").dump());
  return fmt::format(
      "A need counts as met if its one-sided 95% bound does, both in the search and on fresh seeds. This "
      "took {} runs.",
      sizing.at("runs").dump());
}

}  // namespace

std::string sizing_summary(const Json& sizing) {
  const SizingAnswer answer(sizing, sizing);
  std::string text = on_one_line(answer.sentence()) + '\n';
  for (const std::string& line : answer.details()) text += "  " + on_one_line(line) + '\n';
  if (sizing.contains("answers")) text += '\n' + answers_table(sizing).plain() + '\n';
  return text + method_of(sizing) + '\n';
}

std::string sizing_page(const Json& sizing) {
  std::string html = sizing.contains("answers")
                         ? section_html("The answer for each", table_html(answers_table(sizing)))
                         : "";
  for (const Json& own : sizing.value("answers", Json::array({sizing}))) {
    const SizingAnswer answer(sizing, own);
    std::string body = answer.charts_html();
    for (const std::string& line : answer.details()) body += paragraph_html(line);
    body += "<details><summary>All that were tried</summary>" + table_html(answer.table()) + "</details>\n";
    html += section_html(answer.condition().empty() ? "How sure it is" : "With " + answer.condition(), body);
  }
  html += notes_html(Discretion()(sizing.at("warnings").get<std::vector<std::string>>()));
  return page_html({"Sizing of " + sizing.at("title").get<std::string>(),
                    SizingAnswer(sizing, sizing).sentence(), method_of(sizing)},
                   html);
}

}  // namespace kinofleet
