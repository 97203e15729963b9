#include "kinofleet/scenarios/formats/column_samples.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "kinofleet/scenarios/files/names.hpp"
#include "kinofleet/scenarios/files/numbers.hpp"

namespace kinofleet {

bool ColumnSample::is_mostly(const std::function<bool(const std::string&)>& passes) const {
  return 2 * std::ranges::count_if(values, passes) > std::ssize(values);
}

bool ColumnSample::counts_lines_of(const ColumnSample& orders) const {
  std::set<std::string_view> names;
  for (std::size_t at = 0; at < orders.values.size() && orders.lines[at] <= lines.back(); ++at)
    names.insert(orders.values[at]);
  const auto firsts = std::ranges::count_if(values, [](const std::string& value) {
    return read_number(value, '.') == 1.0 || read_number(value, '.') == 10.0;
  });
  return is_mostly(is_digits) && 2 * firsts > std::ssize(names);
}

bool ColumnSample::agrees_with(const ColumnSample& other, bool as_names) const {
  if (lines != other.lines || !as_names) return lines == other.lines && values == other.values;
  std::map<std::string_view, std::size_t> first_here;
  std::map<std::string_view, std::size_t> first_there;
  for (std::size_t at = 0; at < values.size(); ++at) {
    if (first_here.try_emplace(values[at], at).first->second !=
        first_there.try_emplace(other.values[at], at).first->second)
      return false;
  }
  return true;
}

std::vector<ColumnSample> sample_columns(CsvReader csv) {
  constexpr std::size_t kEnough = 2000;
  std::vector<ColumnSample> samples(csv.names().size());
  for (std::size_t full = 0; full < samples.size() && csv.next_row();) {
    for (std::size_t column = 0; column < samples.size(); ++column) {
      ColumnSample& sample = samples[column];
      if (sample.values.size() == kEnough || csv.text(column).empty()) continue;
      if (says_none(csv.text(column))) continue;
      sample.values.emplace_back(csv.text(column));
      sample.lines.push_back(csv.line());
      full += sample.values.size() == kEnough ? 1 : 0;
    }
  }
  return samples;
}

bool says_none(std::string_view text) {
  constexpr std::array kWords = {"",    "-",   "--",   "na",  "n/a",  "#n/a",
                                 "nat", "nan", "null", "\\n", "none", "never"};
  return text.size() <= 5 && std::ranges::count(kWords, lower_case(text)) > 0;
}

std::string letters_of(std::string_view name) {
  std::string letters = folded(std::string(name));
  std::erase_if(letters, [](unsigned char byte) { return byte < 0x80 && std::isalnum(byte) == 0; });
  return letters;
}

bool mentions(std::string_view name, std::string_view parts) {
  return std::ranges::any_of(words(parts), [letters = letters_of(name)](std::string_view part) {
    return letters.find(part) != std::string::npos;
  });
}

}  // namespace kinofleet
