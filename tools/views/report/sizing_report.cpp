#include "kinofleet/tools/views/report/sizing_report.hpp"

#include <cmath>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/output/discretion.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/views/page/chart.hpp"
#include "kinofleet/tools/views/page/html.hpp"
#include "kinofleet/tools/views/report/answer_words.hpp"

namespace kinofleet {
namespace {

/// One answer of a sizing, put into words and pictures.
class SizingAnswer {
 public:
  SizingAnswer(const Json& sizing, const Json& own)
      : sizing_(sizing),
        own_(own),
        key_(sizing.at("key")),
        value_(own.at("answer").at(key_)),
        words_(sizing) {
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
    const std::string with = condition().empty() ? "" : " with " + condition();
    if (is_met()) return fmt::format("You need {}{} for {}.", size(), with, words_.all());
    if (is_undecided())
      return fmt::format("The runs cannot tell what you need for {}. The likeliest is {}{}.", words_.all(),
                         size(), with);
    return fmt::format("Nothing from {} to {} gives {}. The best is {}{}.",
                       own_.at("points").front().at("value").dump(),
                       count_of(key_, own_.at("points").back().at("value")), words_.all(), size(), with);
  }

  /// The margin, what one fewer would do, and the limit.
  [[nodiscard]] std::vector<std::string> details() const {
    std::vector<std::string> lines;
    words_.add_outcomes(lines, *point(value_), size());
    if (is_met() && point(value_ - 1) != nullptr)
      words_.add_outcomes(lines, *point(value_ - 1), count_of(key_, value_ - 1));
    if (is_undecided()) lines.push_back(words_.why_undecided(*point(value_)));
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
    for (std::size_t need = 0; need < words_.needs().size(); ++need) html += chart_html(need);
    return html + note_html(
                      "Dots are averages, filled where all needs are shown to be met. The band reaches to "
                      "the worst that the average may be, with 95% confidence.");
  }

  [[nodiscard]] Table table() const {
    std::vector<NeedWords::Row> rows;
    for (const Json& each : own_.at("points")) rows.push_back({{count_of(key_, each.at("value"))}, each});
    return words_.table({{"With", true}}, rows);
  }

 private:
  [[nodiscard]] const Json* point(int value) const {
    for (const Json& each : own_.at("points")) {
      if (each.at("value") == value) return &each;
    }
    return nullptr;
  }

  [[nodiscard]] std::string chart_html(std::size_t index) const {
    const Need& need = words_.needs()[index];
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
  NeedWords words_;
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

}  // namespace

std::string sizing_summary(const Json& sizing) {
  const SizingAnswer answer(sizing, sizing);
  std::string text = on_one_line(answer.sentence()) + '\n';
  for (const std::string& line : answer.details()) text += "  " + on_one_line(line) + '\n';
  if (sizing.contains("answers")) text += '\n' + answers_table(sizing).plain() + '\n';
  return text + NeedWords::method(sizing) + '\n';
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
  std::vector<std::string> notes = Discretion()(sizing.at("warnings").get<std::vector<std::string>>());
  // An answer of release 1.2 needs its caution first.
  const bool is_old = !sizing.contains("undecided");
  if (!is_old) notes.push_back(NeedWords::method(sizing));
  html += notes_html(notes);
  return page_html({"Sizing of " + sizing.at("title").get<std::string>(),
                    SizingAnswer(sizing, sizing).sentence(), is_old ? NeedWords::method(sizing) : ""},
                   html);
}

}  // namespace kinofleet
