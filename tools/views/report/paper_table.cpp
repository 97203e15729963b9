#include "kinofleet/tools/views/report/paper_table.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/tools/views/text/latex_text.hpp"

namespace kinofleet {
namespace {

/// In points. The narrowest of the usual two-column styles has 229.
constexpr double kColumnOfPrint = 226;
constexpr double kBetweenColumns = 6;
constexpr double kMarginPoints = 7;
constexpr double kWrappedLabel = 75;

/// Of Computer Modern, which is wider than Times.
double width_in_print(std::string_view text, double points) {
  double ems = 0;
  for (const char letter : text) {
    const bool is_narrow = std::string_view(" .,:;()'ijlft-").find(letter) != std::string_view::npos;
    const bool is_wide = (letter >= 'A' && letter <= 'Z') ||
                         std::string_view("+%&#@=<>mw").find(letter) != std::string_view::npos;
    ems += is_narrow ? 0.37 : is_wide ? 0.82 : 0.55;
  }
  // pdflatex spells out the number of a letter that it lacks.
  const std::string source = latex_text(std::string(text));
  for (auto at = source.find("(U+"); at != std::string::npos; at = source.find("(U+", at + 1)) ems += 3.6;
  return ems * points;
}

std::string typeset(const std::string& text) { return latex_text(on_one_line(text)); }

/// Such as "Window" over "(s)".
std::vector<std::string> word_by_word(const std::string& text) {
  const std::vector<std::string_view> parts = words(text);
  return {parts.begin(), parts.end()};
}

std::string latex_stack(std::vector<std::string> lines, char align) {
  for (std::string& line : lines) line = typeset(line);
  if (lines.size() < 2) return lines.empty() ? "" : lines[0];
  return fmt::format(R"(\begin{{tabular}}[b]{{@{{}}{}@{{}}}}{}\end{{tabular}})", align,
                     fmt::join(lines, R"(\\)"));
}

/// A row of text across all columns. It wraps where it would make the table too wide.
std::string latex_across(const std::string& text, const char* style, std::size_t columns) {
  const bool is_long = width_in_print(text, 8) > kColumnOfPrint;
  return fmt::format("\\multicolumn{{{}}}{{@{{}}{}@{{}}}}{{{{{}{} {}{}}}}} \\\\\n", columns,
                     is_long ? fmt::format("p{{{}pt}}", kColumnOfPrint) : "l", is_long ? "\\raggedright" : "",
                     style, typeset(text), is_long ? "\\par" : "");
}

}  // namespace

int decimals_for(double value, int least) {
  return value == 0 ? least
                    : std::clamp(1 - static_cast<int>(std::floor(std::log10(std::abs(value)))), least, 9);
}

PaperTable::Entry PaperTable::entry_of(const GroupResults& own, const GroupResults* best,
                                       const Metric& measure) {
  const Estimate value = own.mean_of(measure.key);
  if (!value.mean) return {};
  const int decimals = decimals_for(*value.mean, measure.decimals);
  Entry entry{fmt::format("{:.{}f}", *value.mean, decimals)};
  if (value.margin && measure.key != "solved") entry.margin = fmt::format("{:.{}f}", *value.margin, decimals);
  if (value.count < std::ssize(own.rows)) entry.runs = value.count;
  if (best == nullptr) return entry;
  const Estimate top = best->mean_of(measure.key);
  entry.is_best = value.mean == top.mean && value.count == top.count;
  entry.is_tied =
      !entry.is_best && value.margin && value.count == top.count && !own.differs_from(*best, measure.key);
  return entry;
}

PaperTable::PaperTable(const TableRequest& request, const Presentation& presentation,
                       const std::vector<GroupResults>& results) {
  std::map<int, std::size_t> column_of_value;
  int any_group = 0;  // Of the last column.
  for (const std::vector<int>& groups : presentation.split(request.only, {request.columns})) {
    column_of_value[presentation.choice(any_group = groups[0], request.columns)] = heads_.size();
    heads_.push_back(request.columns < 0 ? "" : presentation.value_words(groups[0], request.columns));
  }
  std::vector<int> shown = request.rows;
  std::erase_if(shown,
                [&](int axis) { return request.only.contains(axis) && request.only.at(axis).size() == 1; });
  for (const int axis : shown) label_heads_.push_back(presentation.axis_words(axis));
  if (request.values.size() > 1) label_heads_.emplace_back();
  if (request.values.size() == 1) title_ = presentation.words(request.values[0]);
  if (request.columns >= 0 && presentation.title(any_group, {request.columns}) != heads_.back())
    title_ += (title_.empty() ? "" : ", by ") + presentation.axis_words(request.columns);
  for (const std::vector<int>& groups : presentation.split(request.only, request.rows)) {
    for (const Metric& measure : request.values) {
      Row& row = rows_.emplace_back(Row{{}, std::vector<Entry>(heads_.size())});
      for (const int axis : shown) row.labels.push_back(presentation.value_words(groups[0], axis));
      if (request.values.size() > 1) row.labels.push_back(presentation.words(measure));
      const GroupResults* const best =
          groups.size() > 1 ? best_of(results_of(groups, results), measure) : nullptr;
      for (const int group : groups) {
        const Entry entry = entry_of(results[group], best, measure);
        row.entries[column_of_value[presentation.choice(group, request.columns)]] = entry;
        has_ties_ = has_ties_ || entry.is_tied;
        has_gaps_ = has_gaps_ || entry.runs > 0;
        has_blanks_ = has_blanks_ || entry.mean == Entry().mean;
      }
    }
  }
}

std::size_t PaperTable::first_label(const Form& form) const {
  return form.has_headings && !label_heads_.empty() ? label_heads_.size() - 1 : 0;
}

/// Its lines.
std::vector<std::string> PaperTable::head(std::size_t column, const Form& form) const {
  if (form.is_numbered) return {fmt::format("({})", column + 1)};
  return form.is_stacked ? word_by_word(heads_[column]) : std::vector{heads_[column]};
}

double PaperTable::width(const Form& form) const {
  const auto widest = [&](const std::vector<std::string>& lines) {
    double most = 0;
    for (const std::string& line : lines) most = std::max(most, width_in_print(line, form.points));
    return most;
  };
  double sum = -kBetweenColumns;
  for (std::size_t column = first_label(form); column < label_heads_.size(); ++column) {
    std::vector<std::string> lines = word_by_word(label_heads_[column]);
    for (const Row& row : rows_) lines.push_back(row.labels[column]);
    sum += (form.wraps_labels ? kWrappedLabel : widest(lines)) + kBetweenColumns;
  }
  for (std::size_t column = 0; column < heads_.size(); ++column) {
    double most = widest(head(column, form));
    for (const Row& row : rows_) {
      const Entry& entry = row.entries[column];
      const double mean = 1.1 * widest({entry.mean}) + (entry.is_tied ? 4 : 0) + (entry.runs > 0 ? 13 : 0);
      const double margin = entry.margin.empty() ? 0 : width_in_print("+ " + entry.margin, kMarginPoints);
      most = std::max(most, form.is_stacked ? std::max(mean, margin) : mean + margin);
    }
    sum += most + kBetweenColumns;
  }
  return sum;
}

std::string PaperTable::latex_rows(const Form& form) const {
  const std::size_t first = first_label(form);
  std::string text;
  for (const Row* above = nullptr; const Row& row : rows_) {
    // A label is not repeated.
    const std::size_t same =
        above == nullptr ? 0 : std::ranges::mismatch(row.labels, above->labels).in1 - row.labels.begin();
    if (above == nullptr || (same == 0 && row.labels.size() > 1)) text += "\\midrule\n";
    above = &row;
    std::vector<std::string> heading;
    std::vector<std::string> labels;
    for (std::size_t column = 0; column < row.labels.size(); ++column) {
      const std::string& label = row.labels[column];
      const bool is_number = label.find_first_not_of("0123456789.-") == std::string::npos;
      if (column < first) heading.push_back(is_number ? label_heads_[column] + ": " + label : label);
      if (column >= first) labels.push_back(column < same ? "" : typeset(label));
    }
    if (same < first)
      text += latex_across(fmt::format("{}", fmt::join(heading, ", ")), "\\itshape",
                           labels.size() + heads_.size());
    text += latex_row(std::move(labels), row, form);
  }
  return text;
}

/// `cells` come with its labels.
std::string PaperTable::latex_row(std::vector<std::string> cells, const Row& row, const Form& form) {
  if (form.wraps_labels) cells[0].insert(0, "\\raggedright ");
  std::vector<std::string> margins(cells.size());
  bool has_margins = false;
  for (const Entry& entry : row.entries) {
    std::string& mean =
        cells.emplace_back(entry.is_best ? "\\textbf{" + entry.mean + "}" : typeset(entry.mean));
    if (entry.is_tied) mean += "$^\\dagger$";
    if (entry.runs > 0) mean += fmt::format("\\textsuperscript{{({})}}", entry.runs);
    margins.push_back(entry.margin.empty() ? "" : "{\\scriptsize$\\pm$" + entry.margin + "}");
    has_margins = has_margins || !entry.margin.empty();
    if (!form.is_stacked && !entry.margin.empty()) mean += "\\," + margins.back();
  }
  return fmt::format(
      "{} \\\\{}\n", fmt::join(cells, " & "),
      form.is_stacked && has_margins ? fmt::format("[-2pt]\n{} \\\\[1pt]", fmt::join(margins, " & ")) : "");
}

std::string PaperTable::latex() const {
  const Form form = best_form();
  std::vector<std::string> heads;
  for (std::size_t column = first_label(form); column < label_heads_.size(); ++column)
    heads.push_back(latex_stack(word_by_word(label_heads_[column]), 'l'));
  const std::size_t labels = heads.size();
  for (std::size_t column = 0; column < heads_.size(); ++column)
    heads.push_back(latex_stack(head(column, form), 'c'));
  std::string text = fmt::format(
      "% Needs \\usepackage{{booktabs}}.{}\n% Means and 95% intervals. The best of a row is in bold.\n"
      "{{\\{}\\setlength{{\\tabcolsep}}{{{}pt}}\n\\begin{{tabular}}{{@{{}}{}{}@{{}}}}\n\\toprule\n",
      width(form) > kColumnOfPrint ? " It is wider than a column, so put it in a table*." : "",
      form.points == 9 ? "small" : "footnotesize", kBetweenColumns / 2,
      form.wraps_labels ? fmt::format("p{{{}pt}}", kWrappedLabel) : std::string(labels, 'l'),
      std::string(heads_.size(), 'c'));
  if (width_in_print(title_, form.points) > 0.6 * width(form)) {
    text += latex_across(title_, "", heads.size());
  } else if (!title_.empty()) {
    text += fmt::format("{}\\multicolumn{{{}}}{{c@{{}}}}{{{}}} \\\\\n\\cmidrule{{{}-{}}}\n",
                        std::string(labels, '&'), heads_.size(), typeset(title_), labels + 1, heads.size());
  }
  text += fmt::format("{} \\\\\n{}\\bottomrule\n", fmt::join(heads, " & "), latex_rows(form));
  std::vector<std::string> notes;
  for (std::size_t column = 0; column < heads_.size() && form.is_numbered; ++column)
    notes.push_back(fmt::format("({}) {}", column + 1, heads_[column]));
  if (has_ties_) notes.emplace_back("† Tied with the best, at 95%.");
  if (has_gaps_) notes.emplace_back("(n) Only n runs have a figure.");
  if (has_blanks_) notes.emplace_back("– No figure: its runs failed, or lack it.");
  for (const std::string& note : notes) text += latex_across(note, "\\scriptsize", heads.size());
  return text + "\\end{tabular}}\n";
}

PaperTable::Form PaperTable::best_form() const {
  for (const Form& form : {Form{9}, Form{8}, Form{8, true}, Form{8, true, true}, Form{8, true, true, true},
                           Form{8, true, true, true, !label_heads_.empty()}}) {
    if (width(form) <= kColumnOfPrint) return form;
  }
  return {8, true};
}

bool PaperTable::fits_a_column() const { return width(best_form()) <= kColumnOfPrint; }

Table PaperTable::plain() const {
  Table table;
  for (const std::string& head : label_heads_) table.columns.push_back({head, true});
  for (const std::string& head : heads_) table.columns.push_back({head});
  for (const Row& row : rows_) {
    std::vector<std::string>& cells = table.rows.emplace_back(row.labels);
    for (const Entry& entry : row.entries)
      cells.push_back(fmt::format("{}{}{}{}",
                                  entry.is_best   ? "* "
                                  : entry.is_tied ? "† "
                                                  : "",
                                  entry.mean, entry.margin.empty() ? "" : " ± " + entry.margin,
                                  entry.runs > 0 ? fmt::format(" ({})", counted(entry.runs, "run")) : ""));
  }
  return table;
}

std::string PaperTable::note() const {
  return fmt::format("{}* marks the best of a row{}.", title_.empty() ? "" : title_ + ". ",
                     has_ties_ ? ", and † those within the noise of it" : "");
}

}  // namespace kinofleet
