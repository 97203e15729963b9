#include "kinofleet/scenarios/files/csv.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/sim/engine/options.hpp"

namespace kinofleet {
namespace {

constexpr int kMostTitleLines = 20;
constexpr std::size_t kMostColumns = 1000;

/// None if a quote is left open, or there are too many.
std::optional<std::vector<std::string>> split_row(std::string_view line, char separator) {
  std::vector<std::string> fields(1);
  bool quoted = false;
  for (std::size_t at = 0; at < line.size() && fields.size() <= kMostColumns; ++at) {
    if (line[at] == '"' && (quoted || trim(fields.back()).empty())) {
      const bool doubled = quoted && at + 1 < line.size() && line[at + 1] == '"';
      if (doubled) fields.back() += line[at++];
      quoted = doubled || !quoted;
    } else if (line[at] == separator && !quoted) {
      fields.emplace_back();
    } else {
      fields.back() += line[at];
    }
  }
  if (quoted || fields.size() > kMostColumns) return std::nullopt;
  for (std::string& field : fields) field = std::string(trim(field));
  return fields;
}

}  // namespace

CsvReader::CsvReader(std::string_view text, const std::string& name, const std::vector<std::string>& required)
    : required_(required), lines_(text, name), line_{1, {}} {
  for (std::optional<Line> line; title_lines_ < kMostTitleLines && (line = lines_.next_whole());
       ++title_lines_) {
    for (const char separator : {',', ';', '\t', '|'}) {
      header_ = split_row(line->text, separator).value_or(std::vector<std::string>());
      for (std::string& column : header_) column = lower_case(column);
      if (!std::ranges::all_of(required,
                               [&](const std::string& wanted) { return column(wanted).has_value(); }))
        continue;
      separator_ = separator;
      line_ = *line;
      for (const std::string& column : header_) {
        if (!column.empty() && std::ranges::count(header_, column) > 1)
          refuse(fmt::format("the column {} is there twice", quote(column)));
      }
      return;
    }
  }
  refuse(fmt::format("there is no header with the columns {}", fmt::join(required, ", ")));
}

std::optional<std::size_t> CsvReader::column(const std::string& name) const {
  const auto found = std::ranges::find(header_, name);
  if (found == header_.end()) return std::nullopt;
  return found - header_.begin();
}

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
  const std::string place = fmt::format("{}:{}", lines_.name(), line());
  if (title_lines_ > 0) notes.push_back(place + ": the text above this header is not used");
  columns.insert(columns.begin(), required_.begin(), required_.end());
  std::vector<std::string> known = columns;
  known.insert(known.end(), time_columns.begin(), time_columns.end());
  for (std::size_t index = 0; index < header_.size(); ++index) {
    const std::string& name = header_[index];
    const auto is_this = [&](const std::string& time) { return time_column(time) == index; };
    if (name.empty() || std::ranges::count(columns, name) > 0 || std::ranges::any_of(time_columns, is_this))
      continue;
    notes.push_back(fmt::format("{}: the column {} is not used{}", place, quote(name), suggest(name, known)));
  }
}

bool CsvReader::next_row() {
  while (const auto line = lines_.next_whole()) {
    line_ = *line;
    auto fields = split_row(line->text, separator_);
    if (!fields) refuse("a quote is not closed on this line, or there are too many fields");
    row_ = std::move(*fields);
    if (std::ranges::all_of(row_, &std::string::empty)) continue;
    if (row_.size() != header_.size())
      refuse(fmt::format("this row has {} fields, but the header has {}", row_.size(), header_.size()));
    for (std::size_t index = 0; index < row_.size(); ++index) {
      if (header_[index].empty() && !row_[index].empty())
        refuse(fmt::format("{} stands in a column with no name", quote(row_[index])));
    }
    return true;
  }
  return false;
}

double CsvReader::number(std::size_t column, double least, double most) const {
  std::string digits = row_[column].substr(row_[column].starts_with('+') ? 1 : 0);
  // Commas part the fields where points are decimal. With semicolons it is the other way round, and with tabs
  // either.
  const std::size_t mark = digits.find_first_of(separator_ == ',' ? "," : separator_ == ';' ? "." : ".,");
  if (mark >= 1 && mark <= 3 && digits[0] != '0' && digits.size() - mark == 4) {
    refuse(
        fmt::format("{} in the column {} may be a decimal or thousands; write it without grouping, or with "
                    "one more digit",
                    quote(row_[column]), header_[column]));
  }
  std::ranges::replace(digits, ',', '.');
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || end != digits.data() + digits.size() || !(value >= least && value <= most)) {
    refuse(fmt::format("{} must be a number from {} to {}, not {}", header_[column], least, most,
                       quote(row_[column])));
  }
  return value;
}

int CsvReader::whole_number(std::size_t column, int least, int most) const {
  const double value = number(column, least, most);
  if (value != std::floor(value))
    refuse(fmt::format("{} must be a whole number, not {}", header_[column], quote(row_[column])));
  return static_cast<int>(value);
}

}  // namespace kinofleet
