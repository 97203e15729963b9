#include "kinofleet/scenarios/files/workbook.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include <fmt/format.h>
#include <pugixml.hpp>
#include <zip.h>

#include "kinofleet/scenarios/files/dates.hpp"
#include "kinofleet/scenarios/files/numbers.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

constexpr int kMostSheetRows = 1 << 20;  // These are Excel's own limits.
constexpr std::size_t kMostSheetColumns = 1 << 14;

/// Without the prefix of its namespace, which only some programs write.
std::string_view tag_of(const pugi::xml_node& node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

pugi::xml_node child_of(const pugi::xml_node& parent, std::string_view tag) {
  return parent.find_child([&](const pugi::xml_node& node) { return tag_of(node) == tag; });
}

/// A text may be in runs of several fonts. Hints to its sound are no part of it.
std::string joined_runs(const pugi::xml_node& item) {
  std::string text;
  for (const pugi::xml_node part : item) {
    if (tag_of(part) == "t") text += part.child_value();
    if (tag_of(part) == "r") text += child_of(part, "t").child_value();
  }
  return text;
}

/// Calls `visit` for each element of that tag, which is not nested. The tree of a whole sheet would take ten
/// times the memory of its text, so they are parsed one by one. Returns whether all were sound.
template <typename Visit>
bool for_each_element(std::string_view xml, std::string_view tag, const Visit& visit) {
  pugi::xml_document element;
  for (std::size_t begin = xml.find('<'); begin != std::string_view::npos; begin = xml.find('<', begin + 1)) {
    const std::string_view name =
        xml.substr(begin + 1, xml.find_first_of(" \t\r\n/><", begin + 1) - begin - 1);
    if (name.substr(name.find(':') + 1) != tag) continue;
    std::size_t end = xml.find('>', begin);
    if (end != std::string_view::npos && xml[end - 1] != '/')
      end = xml.find('>', xml.find(fmt::format("</{}", name), end));
    if (end == std::string_view::npos ||
        !element.load_buffer(&xml[begin], end + 1 - begin,
                             pugi::parse_default | pugi::parse_ws_pcdata_single))
      return false;
    visit(element.first_child());
    begin = end;
  }
  return true;
}

/// From a reference such as "AB12", counted from 1. It is 0 for none.
std::size_t column_of(std::string_view reference) {
  std::size_t column = 0;
  for (const char letter : reference.substr(0, 3)) {
    if (letter >= 'A' && letter <= 'Z') column = 26 * column + (letter - 'A' + 1);
  }
  return std::min(column, kMostSheetColumns);
}

/// As #RRGGBB, or by its number in the old palette. Empty for no fill.
std::string colour_of_fill(const pugi::xml_node& pattern, const std::vector<std::string>& theme) {
  if (std::string_view(pattern.attribute("patternType").as_string("none")) == "none") return "";
  const pugi::xml_node colour = child_of(pattern, "fgColor");
  std::string hex = colour.attribute("rgb").value();
  // Styles count the theme's first two pairs of colours the other way round.
  if (const std::size_t index = colour.attribute("theme").as_uint(~0U);
      index < theme.size() && theme.size() >= 4)
    hex = theme[index < 4 ? index ^ 1 : index];
  if (hex.size() < 6) return fmt::format("#palette-{}", colour.attribute("indexed").as_int());
  const auto rgb = std::strtoul(hex.substr(hex.size() - 6).c_str(), nullptr, 16);
  std::array<double, 3> parts{};
  for (int shift = 24; double& part : parts) part = static_cast<double>(rgb >> (shift -= 8) & 0xFF) / 255;
  // A tint changes the lightness, and keeps hue and saturation.
  const double tint = std::clamp(colour.attribute("tint").as_double(), -1.0, 1.0);
  const double light = (std::ranges::min(parts) + std::ranges::max(parts)) / 2;
  const double tinted = light + tint * (tint < 0 ? light : 1 - light);
  const double spread = (1 - std::abs(2 * tinted - 1)) / std::max(1e-9, 1 - std::abs(2 * light - 1));
  std::string name = "#";
  for (const double part : parts)
    name += fmt::format("{:02X}", std::lround(255 * (tinted + (part - light) * spread)));
  return name;
}

std::string text_of_number(double value) {
  constexpr double kFirstRounded = 1e15;  // Spreadsheets keep 15 digits.
  if (std::abs(value) >= kFirstRounded) return fmt::format("{:E}", value);
  const std::string text = fmt::format("{:.15g}", value);
  return text.find('.') != std::string::npos && decimal_mark_in(text) == 0 ? text + '0' : text;
}

}  // namespace

Workbook::Workbook(std::string_view bytes, std::string name) : name_(std::move(name)) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr), zip_discard);
  if (!archive_) zip_source_free(source);
  if (!archive_ || zip_name_locate(archive_.get(), "xl/workbook.xml", 0) < 0)
    refuse("this is an archive, but no whole .xlsx workbook; unpack it, or save the sheet as .xlsx or CSV");
  std::uint64_t size = 0;
  zip_stat_t entry{};
  for (zip_uint64_t index = 0; zip_stat_index(archive_.get(), index, 0, &entry) == 0; ++index) {
    size += std::min<std::uint64_t>(entry.size, kMostGoodsFileBytes + 1);
    if (size > kMostGoodsFileBytes)
      refuse(fmt::format("unpacked, the workbook is over the limit of {} MB", kMostGoodsFileBytes >> 20));
  }

  std::map<std::string, std::string> parts;  // By id, and by the last word of their type.
  for_each_element(unpack("xl/_rels/workbook.xml.rels"), "Relationship", [&](const pugi::xml_node& link) {
    const auto part = (std::filesystem::path("/xl") / link.attribute("Target").value()).lexically_normal();
    parts[link.attribute("Id").value()] =
        parts[std::filesystem::path(link.attribute("Type").value()).filename()] = part.relative_path();
  });
  const std::string book = unpack("xl/workbook.xml");
  for_each_element(book, "workbookPr", [&](const pugi::xml_node& settings) {
    counts_from_1904_ = settings.attribute("date1904").as_bool(counts_from_1904_);
  });
  for_each_element(book, "sheet", [&](const pugi::xml_node& sheet) {
    const pugi::xml_attribute id = sheet.find_attribute(
        [](const pugi::xml_attribute& each) { return std::string_view(each.name()).ends_with(":id"); });
    const bool is_hidden = std::string_view(sheet.attribute("state").as_string("visible")) != "visible";
    sheets_.push_back({sheet.attribute("name").value(), is_hidden, parts[id.value()]});
  });
  if (parts.contains("styles")) read_styles(parts["styles"], parts["theme"]);
  if (parts.contains("sharedStrings"))
    for_each_element(unpack(parts["sharedStrings"]), "si",
                     [&](const pugi::xml_node& item) { strings_.push_back(joined_runs(item)); });
}

/// It reads no more than the archive states, which has been held against the limit.
std::string Workbook::unpack(const std::string& part) const {
  zip_stat_t entry{};
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen(archive_.get(), part.c_str(), 0),
                                                               zip_fclose);
  if (file && zip_stat(archive_.get(), part.c_str(), 0, &entry) == 0) {
    std::string xml(entry.size, '\0');
    char more = 0;  // Only a read past the end checks the sum.
    if (zip_fread(file.get(), xml.data(), xml.size()) == std::ssize(xml) &&
        zip_fread(file.get(), &more, 1) == 0)
      return xml;
  }
  refuse(fmt::format("the workbook is damaged: its part {} cannot be read", quote(part)));
}

/// Excel knows some formats by their `id` alone. In the `code` of others, letters stand for parts of a date,
/// except in quotes, in brackets or after a mark.
Workbook::Shows Workbook::what_format_shows(int id, std::string_view code) {
  const auto is_in = [id](int first, int last) { return id >= first && id <= last; };
  if (code.empty() && (is_in(18, 21) || is_in(32, 35) || is_in(45, 47))) return Shows::time;
  if (code.empty() && id == 22) return Shows::both;
  if (code.empty()) return is_in(14, 17) || is_in(27, 36) || is_in(50, 58) ? Shows::date : Shows::number;
  std::string letters;
  for (std::size_t at = 0; at < code.size(); ++at) {
    if (code[at] == '"' || code[at] == '[') {
      at = std::min(code.find(code[at] == '"' ? '"' : ']', at + 1), code.size());
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else {
      letters += code[at];
    }
  }
  if (letters.find_first_of("dDyY") != std::string::npos)
    return letters.find_first_of("hH") != std::string::npos ? Shows::both : Shows::date;
  return letters.find_first_of("hHmMsS") != std::string::npos ? Shows::time : Shows::number;
}

void Workbook::read_styles(const std::string& part, const std::string& theme_part) {
  const std::string xml = unpack(part);
  std::map<int, std::string> codes;
  for_each_element(xml, "numFmts", [&](const pugi::xml_node& formats) {
    for (const pugi::xml_node format : formats)
      codes[format.attribute("numFmtId").as_int()] = format.attribute("formatCode").value();
  });
  std::vector<std::string> theme;
  const bool has_theme = zip_name_locate(archive_.get(), theme_part.c_str(), 0) >= 0;
  for_each_element(has_theme ? unpack(theme_part) : "", "clrScheme", [&](const pugi::xml_node& scheme) {
    for (const pugi::xml_node entry : scheme)
      theme.emplace_back(
          entry.first_child().attribute("lastClr").as_string(entry.first_child().attribute("val").value()));
  });
  std::vector<std::string> fills;
  for_each_element(xml, "fills", [&](const pugi::xml_node& list) {
    for (const pugi::xml_node fill : list)
      fills.push_back(colour_of_fill(child_of(fill, "patternFill"), theme));
  });
  for_each_element(xml, "cellXfs", [&](const pugi::xml_node& styles) {
    for (const pugi::xml_node style : styles) {
      const int id = style.attribute("numFmtId").as_int();
      styles_.push_back(what_format_shows(id, codes[id]));
      const std::size_t fill = style.attribute("fillId").as_uint();
      fills_.push_back(fill < fills.size() ? fills[fill] : "");
    }
  });
}

std::string Workbook::text_of_cell(const pugi::xml_node& cell) const {
  const std::string_view type = cell.attribute("t").as_string("n");
  const pugi::xml_text value = child_of(cell, "v").text();
  if (type == "inlineStr") return joined_runs(child_of(cell, "is"));
  if (value.empty()) return "";
  if (type == "s" && value.as_uint() >= strings_.size())
    refuse("the workbook is damaged: a cell's text is missing");
  if (type == "s") return strings_[value.as_uint()];
  if (type == "b") return value.as_bool() ? "true" : "false";
  if (type != "n") return value.get();

  const std::size_t style = cell.attribute("s").as_uint();
  const Shows shows = style < styles_.size() ? styles_[style] : Shows::number;
  const double days = value.as_double();
  if (shows == Shows::number || !(days >= 0 && days < kLastSheetDay + 1)) return text_of_number(days);
  constexpr double kDaysTo1904 = 1462;
  const Time time = time_of_sheet_days(days + (counts_from_1904_ ? kDaysTo1904 : 0));
  const std::string stamp = WallClock{time, days >= 1 || shows == Shows::date}.stamp(0);
  return shows == Shows::date && time % kDay == 0 ? stamp.substr(0, stamp.find(' ')) : stamp;
}

std::string Workbook::text_of(const Sheet& sheet) const {
  std::string text;
  int rows = 0;
  const bool is_sound = for_each_element(unpack(sheet.part), "row", [&](const pugi::xml_node& row) {
    while (++rows < std::min(row.attribute("r").as_int(), kMostSheetRows)) text += '\n';
    std::size_t column = 0;
    std::size_t tabs = 0;
    for (const pugi::xml_node cell : row) {
      column = std::max(column + 1, column_of(cell.attribute("r").value()));
      std::string shown = text_of_cell(cell);
      if (shown.empty()) continue;
      std::ranges::replace_if(
          shown, [](unsigned char byte) { return byte < ' '; }, ' ');
      text.append(column - 1 - std::exchange(tabs, column - 1), '\t').append(shown);
      if (text.size() > kMostGoodsFileBytes)
        refuse(fmt::format("as text, the sheet is over the limit of {} MB", kMostGoodsFileBytes >> 20));
    }
    text += '\n';
  });
  if (!is_sound)
    refuse(fmt::format("the workbook is damaged: its sheet {} cannot be read", quote(sheet.name)));
  return decode_text(std::move(text), name_);
}

std::pair<int, int> Workbook::place_of(std::string_view reference) {
  const std::string_view digits =
      reference.substr(std::min(reference.size(), reference.find_first_of("0123456789")));
  int row = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), row);
  return {std::min(row, kMostSheetRows) - 1, static_cast<int>(column_of(reference)) - 1};
}

Workbook::Marks Workbook::marks_of(const Sheet& sheet, std::size_t most) const {
  Marks marks;
  std::size_t left = 2 * most;  // Merges may come back to a cell.
  const auto add_mark = [&](std::pair<int, int> place, const Mark& mark) {
    marks[place] = mark;
    if (marks.size() > most || left-- == 0)
      refuse(fmt::format("the sheet has over {} cells with text or a fill", most));
  };
  const std::string xml = unpack(sheet.part);
  int y = -1;
  const bool is_sound = for_each_element(xml, "row", [&](const pugi::xml_node& row) {
    y = std::max(y + 1, std::clamp(row.attribute("r").as_int(), 0, kMostSheetRows) - 1);
    for (int x = -1; const pugi::xml_node cell : row) {
      x = std::max(x + 1, place_of(cell.attribute("r").value()).second);
      const std::size_t style = cell.attribute("s").as_uint();
      const Mark mark{std::string(trim(text_of_cell(cell))), style < fills_.size() ? fills_[style] : ""};
      if (!mark.text.empty() || !mark.fill.empty()) add_mark({y, x}, mark);
    }
  });
  if (!is_sound)
    refuse(fmt::format("the workbook is damaged: its sheet {} cannot be read", quote(sheet.name)));
  for_each_element(xml, "mergeCell", [&](const pugi::xml_node& merged) {
    const std::string_view range = merged.attribute("ref").value();
    const auto first = place_of(range.substr(0, range.find(':')));
    const auto last = place_of(range.substr(range.find(':') + 1));
    for (int row = first.first; marks.contains(first) && row <= last.first; ++row) {
      for (int column = first.second; column <= last.second; ++column) add_mark({row, column}, marks[first]);
    }
  });
  return marks;
}

void Workbook::refuse(const std::string& cause) const { throw InputError(name_ + ": " + cause); }

}  // namespace kinofleet
