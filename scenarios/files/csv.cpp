#include "kinofleet/scenarios/files/csv.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/names.hpp"
#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {
namespace {

constexpr int kMostTitleLines = 20;
constexpr std::size_t kMostColumns = 1000;

constexpr int kMostLinesInARow = 1000;

enum class Split : std::uint8_t { done, quote_is_open, failed };

/// Fields past the last that can be are left out.
Split split_row(std::string_view line, char separator, std::vector<std::string>& fields) {
  fields.assign(1, {});
  bool quoted = false;
  bool must_end = false;  // Text after a quote that spans lines shows that the first quote was a stray one.
  for (std::size_t at = 0; at < line.size() && fields.size() <= kMostColumns; ++at) {
    if (line[at] == '"' && (quoted || trim(fields.back()).empty())) {
      const bool doubled = quoted && at + 1 < line.size() && line[at + 1] == '"';
      if (doubled) fields.back() += line[at++];
      quoted = doubled || !quoted;
    } else if (line[at] == separator && !quoted) {
      fields.emplace_back();
      must_end = false;
    } else if (must_end && !quoted && line[at] != ' ') {
      return Split::failed;
    } else {
      fields.back() += line[at];
      must_end = must_end || line[at] == '\n';
    }
  }
  for (std::string& field : fields) {
    if (trim(field).size() < field.size()) field = std::string(trim(field));
  }
  return fields.size() > kMostColumns ? Split::failed : quoted ? Split::quote_is_open : Split::done;
}

std::vector<std::string> in_lower_case(std::vector<std::string> names) {
  for (std::string& name : names) name = lower_case(name);
  return names;
}

}  // namespace

CsvReader::CsvReader(std::string_view text, const std::string& name, const Score& score)
    : lines_(text, name), line_{1, {}} {
  LineReader ahead = lines_;
  int best = -1;
  std::optional<Line> line;
  for (int above = 0; above < kMostTitleLines && (line = ahead.next_whole()); ++above) {
    for (const char separator : {',', ';', '\t', '|'}) {
      if (split_row(line->text, separator, row_) != Split::done) continue;
      const int points = score(in_lower_case(row_));
      if (points <= best) continue;
      std::tie(best, lines_, line_, separator_, title_lines_) =
          std::tie(points, ahead, *line, separator, above);
      written_ = row_;
    }
  }
  header_ = in_lower_case(written_);
}

CsvReader::CsvReader(std::string_view text, const std::string& name, const std::vector<std::string>& required)
    : CsvReader(text, name, Score([&](const std::vector<std::string>& names) {
                  return std::ranges::all_of(
                             required,
                             [&](const std::string& wanted) { return std::ranges::count(names, wanted) > 0; })
                             ? 0
                             : -1;
                })) {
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

std::string CsvReader::place() const { return fmt::format("{}:{}", lines_.name(), line()); }

std::optional<std::size_t> CsvReader::time_column(const std::string& name) const {
  std::optional<std::size_t> found;
  for (const char* ending : {"", "_time", " time", " (s)"}) {
    if (found && column(name + ending)) refuse(fmt::format("there are two columns of {} times", name));
    if (!found) found = column(name + ending);
  }
  return found;
}

void CsvReader::note_unused(std::vector<std::string> columns, const std::vector<std::string>& time_columns,
                            std::vector<std::string>& notes) const {
  if (title_lines_ > 0) notes.push_back(place() + ": the text above this header is not used");
  columns.insert(columns.begin(), required_.begin(), required_.end());
  std::vector<std::string> known = columns;
  known.insert(known.end(), time_columns.begin(), time_columns.end());
  for (std::size_t index = 0; index < header_.size(); ++index) {
    const std::string& name = header_[index];
    const auto is_this = [&](const std::string& time) { return time_column(time) == index; };
    if (name.empty() || std::ranges::count(columns, name) > 0 || std::ranges::any_of(time_columns, is_this))
      continue;
    notes.push_back(
        fmt::format("{}: the column {} is not used{}", place(), quote(name), suggest(name, known)));
  }
}

void CsvReader::note_guesses(std::vector<std::string>& notes) const {
  if (first_swallowing_)
    notes.push_back(fmt::format(
        "{}:{}: the text in quotes runs over what looks like further rows; if they are rows, close the quote",
        lines_.name(), *first_swallowing_));
}

/// Text in quotes may go on over further lines.
void CsvReader::read_row(Line line) {
  line_ = line;
  Split split = split_row(line_.text, separator_, row_);
  for (int lines = 1; split == Split::quote_is_open && lines < kMostLinesInARow && lines_.extend(line_);
       ++lines) {
    const std::string_view added = line_.text.substr(line_.text.rfind('\n'));
    if (added.find('"') != std::string_view::npos) split = split_row(line_.text, separator_, row_);
  }
  if (split != Split::done) refuse("a quote is not closed, or there are too many fields");
  for (std::string& field : row_) {
    const bool may_hold_row = line_.text.size() > line.text.size() && field.find('\n') != std::string::npos;
    if (may_hold_row && std::ranges::count(field, separator_) + 1 >= std::ssize(header_) &&
        !first_swallowing_)
      first_swallowing_ = line.number;
  }
}

bool CsvReader::next_row() {
  while (const auto line = lines_.next_whole()) {
    read_row(*line);
    if (std::ranges::all_of(row_, &std::string::empty)) continue;
    if (row_.size() != header_.size())
      refuse(fmt::format("this row has {} fields, but the header has {}", row_.size(), header_.size()));
    // Those in front are an index. A value under no name further on shows that the row has slipped.
    for (std::size_t index = std::ranges::find_if_not(header_, &std::string::empty) - header_.begin();
         index < row_.size(); ++index) {
      if (header_[index].empty() && !row_[index].empty())
        refuse(fmt::format("{} stands in a column with no name", quote(row_[index])));
    }
    return true;
  }
  return false;
}

std::optional<double> CsvReader::any_number(std::size_t column) const {
  std::string digits = row_[column].substr(row_[column].starts_with('+') ? 1 : 0);
  // Commas part the fields where points are decimal. With semicolons it is the other way round, and with tabs
  // either.
  const std::size_t mark = digits.find_first_of(separator_ == ',' ? "," : separator_ == ';' ? "." : ".,");
  if (mark >= 1 && mark <= 3 && digits[0] != '-' && digits[0] != '0' && digits.size() - mark == 4) {
    refuse(
        fmt::format("{} in the column {} may be a decimal or thousands; write it without grouping, or with "
                    "one more digit",
                    quote(row_[column]), header_[column]));
  }
  std::ranges::replace(digits, ',', '.');
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || end != digits.data() + digits.size() || !std::isfinite(value))
    return std::nullopt;
  return value;
}

double CsvReader::number(std::size_t column, double least, double most) const {
  const std::optional<double> value = any_number(column);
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
