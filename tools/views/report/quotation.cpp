#include "kinofleet/tools/views/report/quotation.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/left_out.hpp"
#include "kinofleet/tools/run/output/discretion.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/studies/compare/run_store.hpp"
#include "kinofleet/tools/views/page/chart.hpp"
#include "kinofleet/tools/views/page/run_page.hpp"
#include "kinofleet/tools/views/page/sections.hpp"
#include "kinofleet/tools/views/report/answer_words.hpp"

namespace kinofleet {
namespace {

/// The keys under "cheaper", each with its words for a table and for a sentence.
constexpr std::array<std::array<const char*, 3>, 4> kFates = {
    {{"by_arithmetic", "ruled out by arithmetic", "ruled out by arithmetic"},
     {"by_runs", "ruled out by runs", "ruled out by runs"},
     {"not_shown", "tried, and not shown to be enough", "tried without being shown to be enough"},
     {"not_tried", "not tried", "not tried, as a design with at least as much of everything fell short"}}};

std::string design_in_words(const Json& values) {
  std::vector<std::string> parts;
  for (const auto& each : values.items()) parts.push_back(count_of(each.key(), each.value()));
  const std::string last = parts.at(parts.size() - 1);
  parts.pop_back();
  return parts.empty() ? last : fmt::format("{} and {}", fmt::join(parts, ", "), last);
}

std::string name_of_part(const Json& part) {
  const std::map<std::string, std::string> names = {
      {"robot", "Robots"}, {"station", "Pick stations"}, {"charger", "Chargers"}, {"shelf", "Shelves"}};
  return names.at(part.at("part")) + (part.contains("kind") ? ": " + part["kind"].get<std::string>() : "");
}

/// The answer of a design, put into words and pictures.
class Quotation {
 public:
  Quotation(const Json& design, const std::filesystem::path& folder)
      : design_(design), words_(design), is_met_(design.at("met")) {
    const std::filesystem::path run = design.at("typical_run").get<std::string>();
    run_folder_ = folder / "runs" / run.filename();
    const auto found = std::ranges::find(design.at("points"), design.at("answer"),
                                         [](const Json& each) { return each.at("design"); });
    if (found == design["points"].end())
      throw InputError("the answer of this design is not among its points");
    point_ = *found;
  }

  [[nodiscard]] std::string headline() const {
    const std::string what = design_in_words(design_.at("answer"));
    const std::string price = money(design_.at("cost"));
    const Json result = read_result(run_folder_);
    const std::string left_out = result.is_null() ? "" : left_out_of_run(result);
    const std::string rest = left_out.empty() ? "" : " Left out of the order file: " + left_out + ".";
    if (is_met_) return fmt::format("For {} you get {}, with {}.{}", price, words_.all(), what, rest);
    if (design_.contains("hopeless"))
      return fmt::format(
          "No design was found that gives {}, as {}. To show how far off that is, one was run with {}, for "
          "{}.{}",
          words_.all(), design_["hopeless"].get<std::string>(), what, price, rest);
    if (design_.at("undecided") == true)
      return fmt::format("The runs cannot tell which design gives {}. The likeliest has {}, for {}.{}",
                         words_.all(), what, price, rest);
    return fmt::format("No design was found that gives {}. The nearest has {}, for {}.{}", words_.all(), what,
                       price, rest);
  }

  /// It calls the answer the cheapest only if every cheaper design is ruled out.
  [[nodiscard]] std::string claim() const {
    const Json& cheaper = design_.at("cheaper");
    std::vector<std::string> parts;
    int all = 0;
    for (const auto& [key, in_table, in_sentence] : kFates) {
      const int count = cheaper.at(key);
      all += count;
      if (count > 0)
        parts.push_back(
            fmt::format("{} {} {}", readable_number(count), count == 1 ? "was" : "were", in_sentence));
    }
    if (all == 0) return "No design in the given ranges costs less.";
    const bool is_proven = cheaper["not_shown"] == 0 && cheaper["not_tried"] == 0;
    const char* opening = !is_met_    ? ""
                          : is_proven ? "It is the cheapest in the given ranges. "
                                      : "No cheaper design was shown to be enough. ";
    return fmt::format("{}Of {}, {}.", opening, counted(all, is_met_ ? "cheaper design" : "design"),
                       fmt::join(parts, "; "));
  }

  [[nodiscard]] std::vector<std::string> details() const {
    std::vector<std::string> lines;
    words_.add_outcomes(lines, point_, "this design");
    if (design_["undecided"] == true) lines.push_back(words_.why_undecided(point_));
    if (const Json& limit = design_.at("limit"); !is_met_ && limit.is_string())
      lines.push_back(fmt::format("Its limit is {}.", limit.get<std::string>()));
    return lines;
  }

  [[nodiscard]] std::string html() const {
    std::string outcome;
    for (const std::string& line : details()) outcome += paragraph_html(line);
    std::string html =
        key_figures_html(key_figures()) +
        pair_html(section_html("What it is made of", bill_html()) + section_html("What it does", outcome)) +
        section_html("Cost against service", chart_html()) +
        section_html("With one fewer of each part", one_fewer_html()) +
        section_html("What it has in reserve", reserves_html());
    std::vector<std::string> notes = Discretion()(design_.at("warnings").get<std::vector<std::string>>());
    std::string assumptions;
    if (exists(run_folder_ / kResultFile)) {
      const StoredRun run(OutputFolder(run_folder_, false, OutputFolder::Access::shared));
      html += floor_section(run) +
              section_html("A typical run", paragraph_html(headline_of(run)) + trouble_in(run)) +
              course_section(run) + orders_section(run) + replay_section(run, kWholeRun);
      assumptions = assumptions_section(run);
      std::ranges::copy_if(notes_of(run), std::back_inserter(notes),
                           [&](const std::string& note) { return std::ranges::count(notes, note) == 0; });
    }
    return html + section_html("How it was found", search_html()) + assumptions + notes_html(notes) +
           script_html();
  }

 private:
  [[nodiscard]] std::vector<KeyFigure> key_figures() const {
    std::vector<KeyFigure> figures = {
        {"Price", money(design_["cost"]), "for the parts that are priced below"}};
    for (const Json& part : design_.at("bill")) {
      if (part.at("part") != "shelf")
        figures.push_back({name_of_part(part), readable_number(part.at("count"))});
    }
    for (std::size_t index = 0; const Need& need : words_.needs()) {
      if (need.key != "cost")
        figures.push_back(
            {need.title(), words_.amount(point_, index, "mean"), "you asked for " + need.in_words()});
      ++index;
    }
    return figures;
  }

  [[nodiscard]] std::string bill_html() const {
    Table table{{{"Part", true}, {"Number"}, {"Each"}, {"In all"}}, {}};
    for (const Json& part : design_["bill"]) {
      const Json& price = part.at("price");
      const double count = part["count"];
      table.rows.push_back({name_of_part(part), readable_number(count),
                            price.is_null() ? "not priced" : money(price),
                            price.is_null() ? "" : money(count * price.get<double>())});
    }
    table.rows.push_back({"Total", "", "", money(design_["cost"])});
    return "<div class=bill>" + table_html(table) + "</div>";
  }

  /// For the first need that takes runs. The line joins the designs that none beats on both.
  [[nodiscard]] std::string chart_html() const {
    const auto need = std::ranges::find(words_.needs(), false, &Need::is_fixed);
    if (need == words_.needs().end()) return "";
    const auto mean_of = [&](const Json& point) {
      return point.at("needs").at(need - words_.needs().begin()).at("mean");
    };
    std::vector<Json> points;
    std::ranges::copy_if(design_["points"], std::back_inserter(points), [&](const Json& each) {
      return mean_of(each).is_number() && !each.contains("flaw");
    });
    std::ranges::sort(points, {}, [&](const Json& each) {
      return std::pair(each.at("cost").get<double>(), -need->slack(mean_of(each)));
    });
    std::vector<Chart::Point> front;
    Range y{std::min(0.0, need->limit), need->limit};
    for (const Json& each : points) {
      if (front.empty() || need->slack(mean_of(each)) > need->slack(front.back().second))
        front.emplace_back(each["cost"], mean_of(each));
      y = {std::min(y.least, mean_of(each).get<double>()), std::max(y.most, mean_of(each).get<double>())};
    }
    if (points.size() < 2) return "";
    // Designs that are far off would squeeze those near the need into a line.
    constexpr double kMostTimesTheLimit = 10;
    if (is_met_ && need->is_upper() && need->limit > 0)
      y.most = std::min(y.most, kMostTimesTheLimit * need->limit);
    const Range x{0.97 * points.front()["cost"].get<double>(), 1.03 * points.back()["cost"].get<double>()};
    Chart chart(x, y, need->title() + ", by cost", 5, [&](double value) { return need->amount(value); });
    const double step = round_step(std::max(1e-6, x.most - x.least) / 7);
    chart.label_x(std::ceil(x.least / step) * step, step, readable_number);
    const auto is_off = [&](double value) { return value > chart.y_range().most; };
    std::erase_if(front, [&](const Chart::Point& at) { return is_off(at.second); });
    chart.line(front);
    chart.level(need->limit, "need: " + need->amount(need->limit));
    int off = 0;
    for (const Json& each : points) {
      const Chart::Point at(each["cost"], mean_of(each));
      const char* kind = each["design"] == design_["answer"] ? "met answer"
                         : std::ranges::count(front, at) > 0 ? "met"
                                                             : "beaten";
      off += is_off(at.second) ? 1 : 0;
      if (!is_off(at.second))
        chart.dot(at, kind,
                  fmt::format("{}: {} for {}", design_in_words(each["design"]), need->amount(at.second),
                              money(at.first)));
    }
    return chart.html(need->title() + " against cost") +
           note_html(fmt::format(
               "Each dot is the average of a design that was run, often only twice. The line joins those "
               "that none beats on both cost and service. The ring marks this design.{}",
               off > 0 ? fmt::format(" {} above the chart.",
                                     off == 1 ? "One more lies" : std::to_string(off) + " more lie")
                       : ""));
  }

  [[nodiscard]] std::string one_fewer_html() const {
    std::vector<NeedWords::Row> rows = {{{"this design"}, point_}};
    for (const Json& each : design_.value("one_fewer", Json::array()))
      rows.push_back({{count_of(each.at("key"), each.at("value"))}, each});
    return rows.size() == 1 ? "" : table_html(words_.table({{"With", true}}, rows)) + note_html(kAtWorst);
  }

  [[nodiscard]] std::string reserves_html() const {
    std::vector<NeedWords::Row> rows;
    for (const Json& each : design_.value("more_demand", Json::array()))
      rows.push_back({{percent(each.at("factor").get<double>() - 1) + " more orders"}, each});
    std::string html;
    for (std::size_t index = 0; const Need& need : words_.needs()) {
      const Json& bound = point_["needs"][index++].at("bound");
      if (is_met_ && !need.is_upper() && !need.is_fixed() && need.limit > 0)
        html += paragraph_html(
            fmt::format("{}: the need could be {} higher, and the same runs would still show it to be met.",
                        need.title(), percent(std::floor(100 * need.slack(bound) / need.limit) / 100)));
    }
    if (const Json out = design_.value("robot_out", Json()); !out.is_null())
      rows.push_back({{"one robot out of service"}, out});
    return rows.empty() ? html : html + table_html(words_.table({{"With", true}}, rows));
  }

  [[nodiscard]] std::string search_html() const {
    Table cheaper{{{"Designs", true}, {"What is known", true}}, {}};
    for (const Json& group : design_["cheaper"].at("groups")) {
      Json values = group.at("from");
      if (Json& first = values.at(design_.at("keys").at(0).get<std::string>()); group.at("designs") > 1)
        first = fmt::format("{} to {}", first.dump(), first.get<int>() + group["designs"].get<int>() - 1);
      const auto* fate = std::ranges::find(kFates, group.at("fate").get<std::string>(),
                                           [](const auto& each) { return std::string(each[0]); });
      cheaper.rows.push_back(
          {design_in_words(values),
           (fate != kFates.end() ? (*fate)[1] : "") +
               (group.contains("reason") ? ": " + group["reason"].get<std::string>() : "")});
    }
    std::vector<NeedWords::Row> tried;
    for (const Json& each : design_["points"])
      tried.push_back({{design_in_words(each["design"]), money(each.at("cost"))}, each});
    std::ranges::stable_sort(tried, {},
                             [](const NeedWords::Row& row) { return row.second["cost"].get<double>(); });
    const auto folded = [](const char* summary, const Table& table) {
      return table.rows.empty()
                 ? ""
                 : fmt::format("<details><summary>{}</summary>{}</details>\n", summary, table_html(table));
    };
    return paragraph_html(claim()) + paragraph_html(NeedWords::method(design_)) +
           folded("The designs that were run", words_.table({{"Design", true}, {"Cost"}}, tried)) +
           folded(is_met_ ? "The cheaper designs" : "All designs", cheaper);
  }

  static constexpr const char* kAtWorst =
      "Figures are averages over the runs. With 95% confidence, the true average is no worse than the figure "
      "beside it.";

  const Json& design_;
  NeedWords words_;
  bool is_met_;
  Json point_;
  std::filesystem::path run_folder_;
};

}  // namespace

std::string design_summary(const Json& design, const std::filesystem::path& folder) {
  const Quotation quotation(design, folder);
  std::string text = on_one_line(quotation.headline()) + '\n';
  for (const std::string& line : quotation.details()) text += "  " + on_one_line(line) + '\n';
  return fmt::format("{}  {}\n{}\n", text, quotation.claim(), NeedWords::method(design));
}

std::string design_page(const Json& design, const std::filesystem::path& folder) {
  const Quotation quotation(design, folder);
  return page_html({"Quotation: " + design.at("title").get<std::string>(), quotation.headline()},
                   quotation.html());
}

}  // namespace kinofleet
