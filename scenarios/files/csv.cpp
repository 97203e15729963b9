#include "kinofleet/scenarios/files/csv.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/numbers.hpp"
#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {
namespace {

constexpr int kMostTitleLines = 20;
constexpr std::size_t kMostColumns = 1000;
constexpr int kMostLinesInARow = 1000;

bool is_ruled_line(std::string_view line) {
  return line.find_first_not_of("-=+|,; \t") == std::string_view::npos;
}

}  // namespace

CsvReader::CsvReader(std::string_view text, const std::string& name, const Score& score, Dialect dialect)
    : dialect_(dialect), lines_(text, name), line_{1, {}} {
  if (dialect_.is_sheet) dialect_.quotes = false;
  CsvReader trial = *this;
  LineReader ahead = lines_;
  int best = -1;
  std::optional<Line> line;
  for (int above = 0; above < kMostTitleLines && (line = ahead.next_whole()); ++above) {
    for (const char separator : std::string_view(dialect_.is_sheet ? "\t" : ",;\t|")) {
      std::tie(trial.lines_, trial.separator_) = std::tie(ahead, separator);
      if (!trial.read_row(*line)) continue;
      std::vector<std::string> names(trial.row_.size());
      std::ranges::transform(trial.row_, names.begin(), lower_case);
      const int points = score(names);
      if (points <= best) continue;
      std::tie(best, lines_, line_, separator_, header_) =
          std::tie(points, trial.lines_, *line, separator, names);
      written_.assign(trial.row_.begin(), trial.row_.end());
      has_title_ = above > 0;
    }
  }
  decimals_.assign(header_.size(), dialect_.decimal);
}

CsvReader::Score CsvReader::has_all(const std::vector<std::string>& required) {
  return [required](const std::vector<std::string>& names) {
    const auto is_there = [&](const std::string& name) { return std::ranges::count(names, name) > 0; };
    return std::ranges::all_of(required, is_there) ? 0 : -1;
  };
}

CsvReader::CsvReader(std::string_view text, const std::string& name, const std::vector<std::string>& required,
                     Dialect dialect)
    : CsvReader(text, name, has_all(required), dialect) {
  required_ = required;
  if (header_.empty())
    refuse(fmt::format("there is no header with the columns {}", fmt::join(required, ", ")));
}

std::optional<std::size_t> CsvReader::column(const std::string& name) const {
  const auto found = std::ranges::find(header_, name);
  if (found == header_.end()) return std::nullopt;
  if (std::ranges::count(header_, name) > 1) refuse(fmt::format("the column {} is there twice", quote(name)));
  return found - header_.begin();
}

void CsvReader::note_unused(std::vector<std::string> columns, std::vector<std::string>& notes) const {
  const std::string place = fmt::format("{}:{}", name(), line());
  if (has_title_) notes.push_back(place + ": the text above this header is not used");
  columns.insert(columns.begin(), required_.begin(), required_.end());
  for (const std::string& each : header_) {
    if (!each.empty() && std::ranges::count(columns, each) == 0)
      notes.push_back(
          fmt::format("{}: the column {} is not used{}", place, quote(each), suggest(each, columns)));
  }
}

CsvReader::Split CsvReader::split_row(std::string_view text, bool has_quotes) {
  row_.clear();
  unquoted_.clear();
  unquoted_.reserve(text.size());  // So that the fields in it stay in place.
  for (std::size_t at = 0; row_.size() < kMostColumns; ++at) {
    while (at < text.size() && text[at] == ' ') ++at;
    const std::size_t begin = unquoted_.size();
    const bool is_quoted = has_quotes && text.substr(at).starts_with('"');
    while (is_quoted && text.substr(at).starts_with('"')) {
      const std::size_t close = text.find('"', at + 1);
      if (close == std::string_view::npos) return Split::quote_is_open;
      const bool is_doubled = text.substr(close + 1).starts_with('"');
      unquoted_ += text.substr(at + 1, close - at - (is_doubled ? 0 : 1));
      at = close + 1;
    }
    const std::size_t end = std::min(text.find(separator_, at), text.size());
    const std::string_view rest = text.substr(at, end - at);
    // Text after a quote that spans lines shows that the first quote was a stray one.
    if (is_quoted && !trim(rest).empty() && unquoted_.find('\n', begin) != std::string::npos)
      return Split::failed;
    row_.push_back(trim(is_quoted ? std::string_view(unquoted_.append(rest)).substr(begin) : rest));
    if (end == text.size()) return Split::done;
    at = end;
  }
  return Split::failed;
}

bool CsvReader::is_whole_row(std::string_view line) const {
  return std::ranges::count(line, separator_) + 1 == std::ssize(header_);
}

/// Most files with tabs know no quoting. That shows where quotes would spoil a row that is whole without
/// them, and so is the next.
bool CsvReader::has_stray_quote(Split split) const {
  if (separator_ != '\t' || dialect_.quotes || (split == Split::done && row_.size() == header_.size()))
    return false;
  const std::optional<Line> next = LineReader(lines_).next_whole();
  return is_whole_row(line_.text) && (!next || is_whole_row(next->text));
}

/// Text in quotes may go on over further lines.
bool CsvReader::read_row(Line line) {
  line_ = line;
  Split split = split_row(line_.text, dialect_.quotes.value_or(true));
  if (has_stray_quote(split)) split = split_row(line_.text, false);
  for (int lines = 1; split == Split::quote_is_open && lines < kMostLinesInARow && lines_.extend(line_);
       ++lines) {
    const std::string_view added = line_.text.substr(line_.text.rfind('\n'));
    if (added.find('"') != std::string_view::npos) split = split_row(line_.text, true);
  }
  return split == Split::done;
}

void CsvReader::require_no_rows_in_quotes() const {
  if (dialect_.quotes || line_.text.find('\n') == std::string_view::npos) return;
  if (std::ranges::all_of(split(line_.text, '\n'), [&](std::string_view line) { return is_whole_row(line); }))
    refuse(fmt::format("the text in quotes runs over what looks like further rows; {}",
                       dialect_.is_export ? "set orders.quotes to false if they are rows, and else to true"
                                          : "close the quote on this line"));
}

/// Columns with no name in front are an index. A value under no name further on shows that the row has
/// slipped.
void CsvReader::require_row_in_place() const {
  if (row_.size() != header_.size())
    refuse(fmt::format("this row has {} fields, but the header has {}", row_.size(), header_.size()));
  for (std::size_t index = std::ranges::find_if_not(header_, &std::string::empty) - header_.begin();
       index < row_.size(); ++index) {
    if (header_[index].empty() && !row_[index].empty())
      refuse(fmt::format("{} stands in a column with no name", quote(row_[index])));
  }
}

bool CsvReader::next_row() {
  bool is_set_apart = false;
  for (int expected = lines_.number() + 1; const auto line = lines_.next_whole();
       expected = lines_.number() + 1) {
    if (!read_row(*line))
      refuse(fmt::format(
          "a quote is not closed, or there are too many fields{}",
          dialect_.is_export ? "; if the file knows no quoting, set orders.quotes to false" : ""));
    if (dialect_.is_sheet) row_.resize(header_.size());
    const bool is_blank = is_ruled_line(line->text) || std::ranges::all_of(row_, &std::string_view::empty);
    is_set_apart = is_set_apart || is_blank || line->number > expected;
    if (is_blank || std::ranges::equal(row_, written_)) continue;
    const bool is_remark = row_.size() == 1 && row_[0].find(' ') != std::string_view::npos;
    if (dialect_.is_export && row_.size() < header_.size() && (is_set_apart || is_remark)) {
      footer_.push_back(line->number);
      continue;
    }
    if (!footer_.empty())
      refuse(footer_[0], fmt::format("this row has fewer fields than the {} of the header", header_.size()));
    require_no_rows_in_quotes();
    if (!dialect_.is_sheet) require_row_in_place();
    return true;
  }
  return false;
}

void CsvReader::settle_decimal(std::size_t column, std::span<const std::string> values) {
  for (const std::string& value : values) {
    if (decimals_[column] == 0) decimals_[column] = decimal_mark_in(value);
  }
}

std::optional<double> CsvReader::number_in(std::string_view text, std::size_t column, int line) const {
  char decimal = decimals_[column] != 0 ? decimals_[column] : decimal_mark_in(text);
  if (decimal != 0) return read_number(text, decimal);
  // Commas part the fields where points are decimal, and semicolons where commas are.
  decimal = separator_ == ';' ? ',' : '.';
  const bool is_sure = text.find_first_of(separator_ == ','   ? ","
                                          : separator_ == ';' ? "."
                                                              : ".,") == std::string_view::npos;
  if (!is_sure && read_number(text, decimal))
    refuse(line,
           fmt::format("{} in the column {} may be a decimal or thousands; {}", quote(text), header_[column],
                       dialect_.is_export ? R"(set orders.decimal to the file's decimal mark, "." or ",")"
                                          : "write it without grouping, or with one more digit"));
  return read_number(text, decimal);
}

double CsvReader::number(std::size_t column, double least, double most) const {
  const std::optional<double> value = number_in(row_[column], column, line());
  if (!value || *value < least || *value > most)
    refuse(fmt::format("{} must be a number from {} to {}, not {}", header_[column], least, most,
                       quote(row_[column])));
  return *value;
}

int CsvReader::whole_number(std::size_t column, int least, int most) const {
  const double value = number(column, least, most);
  if (value != std::floor(value))
    refuse(fmt::format("{} must be a whole number, not {}", header_[column], quote(row_[column])));
  return static_cast<int>(value);
}

}  // namespace kinofleet
