#include "kinofleet/scenarios/files/foreign_kinds.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

using namespace std::string_view_literals;

constexpr const char* kWhatIsRead =
    "kinofleet reads configs as JSON; maps as layouts, or as MovingAI, the League of Robot Runners, RHCR and "
    "LSMART "
    "write them; and tasks, orders and stock as CSV";

struct Signature {
  std::string_view start;
  const char* kind;
  const char* advice = kWhatIsRead;
};

constexpr std::array kBinaryKinds = {
    Signature{"PK\x03\x04", "a ZIP archive or a workbook such as .xlsx or .ods",
              "unpack it, or save the sheet as CSV"},
    Signature{"\xD0\xCF\x11\xE0", "an Excel workbook or another old Office file", "save the sheet as CSV"},
    Signature{"PAR1\x15", "a Parquet table", "export it as CSV"},
    Signature{"SQLite format 3", "an SQLite database", "export the table as CSV"},
    Signature{"\x1F\x8B", "compressed with gzip", "unpack it"},
    Signature{"\xFD"
              "7zXZ",
              "compressed with xz", "unpack it"},
    Signature{"\x28\xB5\x2F\xFD", "compressed with zstd", "unpack it"},
    Signature{"BZh91AY", "compressed with bzip2", "unpack it"},
    Signature{"%PDF-", "a PDF document"},
    Signature{"\x89PNG", "a PNG picture"},
    Signature{"\xFF\xD8\xFF", "a JPEG picture"},
    Signature{"\xFF\xFE\0\0"sv, "text in UTF-32", "save it as UTF-8"},
    Signature{"version https://git-lfs", "a pointer of Git LFS", "fetch the file itself with git lfs pull"}};

/// In lower case.
constexpr std::array kTextKinds = {
    Signature{"<!doctype html", "a web page", "if it was downloaded, get the raw file"},
    Signature{"<html", "a web page", "if it was downloaded, get the raw file"}, Signature{"<?xml", "XML"},
    Signature{"{\\rtf", "rich text", "save it as plain text"}, Signature{"%yaml", "YAML"}};

[[noreturn]] void refuse_as(const Signature& signature, const std::string& name) {
  throw InputError(
      fmt::format("{}: this is {}, which is not read; {}", name, signature.kind, signature.advice));
}

/// Whether the line begins with a plain word, which this mark follows.
bool has_key(std::string_view line, std::string_view mark) {
  const auto is_in_word = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter == '-';
  };
  const auto length = static_cast<std::size_t>(std::ranges::find_if_not(line, is_in_word) - line.begin());
  return length > 0 && trim(line.substr(length)).starts_with(mark);
}

}  // namespace

void refuse_foreign_bytes(std::string_view bytes, const std::string& name) {
  for (const Signature& signature : kBinaryKinds) {
    if (bytes.starts_with(signature.start)) refuse_as(signature, name);
  }
}

void refuse_foreign_text(std::string_view text, const std::string& name) {
  // A title above a table may hold a colon, so several lines must agree.
  std::vector<std::string_view> first;
  LineReader lines(text, name, '#');
  while (const auto line = first.size() < 4 ? lines.next() : std::nullopt) first.push_back(line->text);
  if (first.empty()) return;
  for (const Signature& signature : kTextKinds) {
    if (lower_case(first[0].substr(0, signature.start.size())) == signature.start) refuse_as(signature, name);
  }
  const auto is_yaml = [](std::string_view line) {
    return has_key(line, ":") || line.starts_with("- ") || line == "---";
  };
  const auto is_toml = [](std::string_view line) {
    return has_key(line, "=") || (line[0] == '[' && has_key(line.substr(1), "]"));
  };
  // Arrows in a layout may look like a tag, but never like a closing one.
  if (first[0][0] == '<' && text.find("</") != std::string_view::npos) refuse_as({"", "XML"}, name);
  if (std::ranges::all_of(first, is_yaml)) refuse_as({"", "YAML"}, name);
  if (first.size() > 1 && std::ranges::all_of(first, is_toml)) refuse_as({"", "TOML or an INI file"}, name);
}

}  // namespace kinofleet
