#include "kinofleet/scenarios/plans/coded_grid.hpp"

#include <algorithm>

#include <boost/algorithm/string/case_conv.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/model/grid.hpp"

namespace kinofleet {
namespace {

constexpr std::size_t kMostCodedCells = 1 << 21;
constexpr std::size_t kMostCodes = 1000;  ///< A JSON object holds no more.
constexpr std::string_view kSigns = ".@S_PIRC^>v<";

struct Meaning {
  char sign = '.';
  Ways exits = kAllWays;
};

/// None for an entry that has not been filled in.
std::optional<Meaning> read_meaning(const std::string& code, const Json& entry, const std::string& source) {
  const Json with_keys = entry.is_object() ? entry : Json{{"sign", entry}};
  const Options options(with_keys, fmt::format("{}, for the code {}", source, quote(code)));
  const std::string sign = options.text("sign").value_or("");
  const std::string ways = options.text("exits").value_or("NESW");
  for (const char* key : {"count", "first"}) options.value(key);
  options.refuse_unknown_keys();
  if (sign.empty()) return std::nullopt;
  if (sign.size() > 1 || kSigns.find(sign) == std::string_view::npos)
    options.refuse("sign", fmt::format("{} is no sign of a layout, which has only {}", quote(sign), kSigns));
  Meaning meaning{sign[0], 0};
  for (const char letter : ways) {
    const auto way = parse_heading(std::string(1, letter));
    if (!way) options.refuse("exits", R"(expected some of the letters N, E, S and W, as in "NE")");
    meaning.exits |= way_bit(*way);
  }
  return meaning;
}

/// Fills match in either case.
std::string key_for(const std::string& code) {
  return code.starts_with('#') ? boost::to_upper_copy(code) : code;
}

using Rows = std::vector<std::vector<std::string>>;

/// As a spreadsheet reads it: a field in quotes may hold the separator, a line break or a doubled quote.
Rows fields_of(std::string_view text, char separator) {
  Rows rows = {{""}};
  bool is_quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    std::string& field = rows.back().back();
    if (text[at] == '"' && (is_quoted || trim(field).empty())) {
      const bool is_doubled = is_quoted && text.substr(at + 1, 1) == "\"";
      if (is_doubled) field += text[at++];
      is_quoted = is_doubled || !is_quoted;
    } else if (!is_quoted && text[at] == separator) {
      rows.back().emplace_back();
    } else if (!is_quoted && text[at] == '\n') {
      rows.emplace_back(1);
    } else {
      field += text[at];
    }
  }
  return rows;
}

/// Commas come last, as they may be decimal. With no separator, words or else letters are the cells.
Rows cells_of(std::string_view text) {
  for (const char separator : std::string_view("\t;|,")) {
    Rows rows = fields_of(text, separator);
    const auto is_split = [](const std::vector<std::string>& row) { return row.size() > 1; };
    if (2 * std::ranges::count_if(rows, is_split) >= std::ssize(rows)) return rows;
  }
  Rows rows;
  const bool has_words = words(text.substr(0, text.find('\n'))).size() > 1;
  for (const std::string_view line : split(text, '\n')) {
    std::vector<std::string>& cells = rows.emplace_back();
    for (const std::string_view word : words(has_words ? line : "")) cells.emplace_back(word);
    for (const char letter : has_words ? "" : line) {
      if ((letter & 0xC0) != 0x80 || cells.empty()) cells.emplace_back();
      cells.back() += letter;
    }
  }
  return rows;
}

}  // namespace

CodedGrid::CodedGrid(const std::filesystem::path& file, const std::optional<std::string>& sheet,
                     const std::optional<std::string>& range)
    : name_(file.string()) {
  std::string bytes = read_bytes(file, kMostFileBytes);
  if (sheet && !Workbook::is_archive(bytes)) throw InputError(name_ + " is no workbook, so it has no sheet");
  const bool is_sheet = Workbook::is_archive(bytes);
  is_sheet ? read_sheet(bytes, sheet)
           : read_delimited(decode_text(std::move(bytes), name_), range.has_value());
  if (marks_.empty()) throw InputError(name_ + ": no cell has text or a fill");
  if (range) {
    const std::string corners = boost::to_upper_copy(*range);
    std::tie(top_, left_) = Workbook::place_of(corners.substr(0, corners.find(':')));
    const auto [bottom, right] = Workbook::place_of(corners.substr(corners.find(':') + 1));
    if (top_ < 0 || left_ < 0 || bottom < top_ || right < left_)
      throw InputError("--range: expected two corners, as in B2:AK26");
    if (!is_sheet && (right >= width_ || bottom >= height_))
      throw InputError(fmt::format("--range: {} has only {} columns and {} rows", name_, width_, height_));
    std::tie(width_, height_) = std::pair(right - left_ + 1, bottom - top_ + 1);
  }
  if (std::max(width_, height_) > kLongestMapSide)
    throw InputError(fmt::format("{}: {} by {} cells are over the limit of {} a side; choose a --range",
                                 name_, width_, height_, kLongestMapSide));
}

/// The floor is the smallest rectangle round all marks.
void CodedGrid::read_sheet(std::string_view bytes, const std::optional<std::string>& name) {
  const Workbook book(bytes, name_);
  std::vector<std::string> names;
  std::vector<const Workbook::Sheet*> meant;
  for (const Workbook::Sheet& sheet : book.sheets()) {
    names.push_back(quote(sheet.name));
    if (name ? lower_case(sheet.name) == lower_case(*name) : !sheet.is_hidden) meant.push_back(&sheet);
  }
  if (meant.size() != 1)
    throw InputError(
        fmt::format("{}: choose one of its sheets with --sheet: {}", name_, fmt::join(names, ", ")));
  marks_ = book.marks_of(*meant[0], kMostCodedCells);
  if (marks_.empty()) return;
  const auto [leftmost, rightmost] =
      std::ranges::minmax_element(marks_, {}, [](const auto& mark) { return mark.first.second; });
  left_ = leftmost->first.second;
  top_ = marks_.begin()->first.first;
  width_ = rightmost->first.second - left_ + 1;
  height_ = marks_.rbegin()->first.first - top_ + 1;
}

void CodedGrid::read_delimited(std::string text, bool may_be_ragged) {
  if (text.starts_with("sep=")) text.erase(0, text.find('\n') + 1);
  std::erase(text, '\r');
  text.erase(text.find_last_not_of('\n') + 1);
  if (text.size() > 4 * kMostCodedCells) throw InputError(name_ + ": the grid is over the limit of 8 MB");
  const Rows rows = cells_of(text);
  for (const std::vector<std::string>& cells : rows) {
    if (cells.size() != rows[0].size() && !may_be_ragged)
      throw InputError(fmt::format(
          "{}: row {} has {} cells, but the first has {}; if the floor is only a part, choose a --range",
          name_, height_ + 1, cells.size(), rows[0].size()));
    width_ = std::max(width_, static_cast<int>(cells.size()));
    for (int x = 0; x < std::ssize(cells); ++x) {
      if (!trim(cells[x]).empty()) marks_[{height_, x}] = {std::string(trim(cells[x])), ""};
    }
    ++height_;
  }
}

Workbook::Mark CodedGrid::mark_at(int x, int y) const {
  const auto found = marks_.find({top_ + y, left_ + x});
  return found == marks_.end() ? Workbook::Mark() : found->second;
}

std::string CodedGrid::reference(int x, int y) const {
  std::string letters;
  for (int column = left_ + x + 1; column > 0; column = (column - 1) / 26)
    letters.insert(letters.begin(), static_cast<char>('A' + (column - 1) % 26));
  return letters + std::to_string(top_ + y + 1);
}

Json CodedGrid::blank_legend() const {
  Json legend = Json::object();
  const auto count = [&](const std::string& code, int x, int y) {
    Json& entry = legend[code];
    if (entry.is_null()) entry = {{"sign", ""}, {"count", 0}, {"first", reference(x, y)}};
    entry["count"] = entry["count"].get<int>() + 1;
    if (legend.size() > kMostCodes)
      throw InputError(
          fmt::format("{} has over {} different codes; write a legend of its fills, or choose a --range",
                      name_, kMostCodes));
  };
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      const auto [text, fill] = mark_at(x, y);
      if (!text.empty() || fill.empty()) count(text, x, y);
      if (!fill.empty()) count(fill, x, y);
    }
  }
  return legend;
}

ImportedFloor CodedGrid::decoded(const Json& legend, const std::string& source, bool is_draft) const {
  if (!legend.is_object())
    throw InputError(source + R"(: expected each code with its sign, as in {"1": "S", "#FFC000": "P"})");
  std::map<std::string, Meaning> meanings;
  for (const auto& entry : legend.items()) {
    if (const auto meaning = read_meaning(entry.key(), entry.value(), source))
      meanings[key_for(entry.key())] = *meaning;
  }
  ImportedFloor floor{std::vector<std::string>(height_), std::vector<std::string>(height_)};
  std::map<std::string, std::pair<int, std::string>> unknown;  // Each with its count and its first cell.
  bool has_exits = false;
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      const auto [text, fill] = mark_at(x, y);
      const bool goes_by_fill =
          !fill.empty() &&
          (text.empty() || (!meanings.contains(key_for(text)) && meanings.contains(key_for(fill))));
      const std::string& code = goes_by_fill ? fill : text;
      const auto found = meanings.find(key_for(code));
      if (found == meanings.end()) ++unknown.try_emplace(code, 0, reference(x, y)).first->second.first;
      const Meaning meaning = found == meanings.end() ? Meaning() : found->second;
      floor.rows[y] += meaning.sign;
      floor.exits[y] += "0123456789ABCDEF"[meaning.exits];
      has_exits = has_exits || meaning.exits != kAllWays;
    }
  }
  std::vector<std::string> faults;
  faults.reserve(unknown.size());
  for (const auto& [code, cells] : unknown)
    faults.push_back(fmt::format("{} has no sign for the code {}{}; {} has it {} times, first in {}", source,
                                 quote(code), code.empty() ? " of a blank cell" : "", name_, cells.first,
                                 cells.second));
  if (!faults.empty() && !is_draft)
    throw InputError(fmt::format(
        "{}", fmt::join(std::span(faults).first(std::min<std::size_t>(faults.size(), 100)), "\n")));
  if (!has_exits) floor.exits.clear();
  return floor;
}

}  // namespace kinofleet
