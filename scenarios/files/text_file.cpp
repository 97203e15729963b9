#include "kinofleet/scenarios/files/text_file.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <fstream>

#include <boost/locale/utf.hpp>
#include <fmt/core.h>
#include <unicode/ucnv.h>
#include <unicode/unistr.h>
#include <unicode/ustring.h>

#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

std::function<void(const std::filesystem::path&)> reading_guard;

constexpr std::string_view kSpaces = " \t";

/// The bytes of the first letter. 0 if it is no UTF-8, or lies in a block of marks that are invisible or pass
/// for ASCII, as those are often the very cause of a refusal.
std::size_t plain_letter_length(std::string_view text) {
  const char* next = text.data();
  const auto code = boost::locale::utf::utf_traits<char>::decode(next, std::to_address(text.end()));
  const bool is_plain =
      (code >= ' ' && code <= '~') || (code >= 0xB0 && code < 0x2000) || (code >= 0x3040 && code < 0xD800);
  return is_plain ? next - text.data() : 0;
}

/// What a byte-order mark names. Spreadsheets write none for Windows-1252, which is then told from UTF-8 by
/// being invalid as such. Null for UTF-8.
const char* encoding_of(const std::string& bytes) {
  const auto length = static_cast<std::int32_t>(std::min<std::size_t>(bytes.size(), INT32_MAX));
  UErrorCode status = U_ZERO_ERROR;
  const char* marked = ucnv_detectUnicodeSignature(bytes.data(), length, nullptr, &status);
  if (marked != nullptr && std::string_view(marked).starts_with("UTF-16")) return marked;
  u_strFromUTF8(nullptr, 0, nullptr, bytes.data(), length, &status);
  return status != U_INVALID_CHAR_FOUND ? nullptr : marked != nullptr ? marked : "windows-1252";
}

void unify_line_ends(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool is_return = text[at] == '\r';
    if (!is_return || text[at + 1] != '\n') text[kept++] = is_return ? '\n' : text[at];
  }
  text.resize(kept);
}

}  // namespace

std::string decode_text(std::string bytes, const std::string& name) {
  if (const char* encoding = encoding_of(bytes)) {
    const icu::UnicodeString letters(bytes.data(), static_cast<std::int32_t>(bytes.size()), encoding);
    bytes.clear();
    letters.toUTF8String(bytes);
  }
  while (bytes.starts_with("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (bytes.ends_with('\x1A')) bytes.pop_back();  // DOS tools end files with it.
  if (bytes.find('\0') != std::string::npos)
    throw InputError(name + ": this is not a text file; unpack it, or save it as UTF-8 text or CSV");
  unify_line_ends(bytes);
  return bytes;
}

std::string read_text(const std::filesystem::path& path, std::size_t most_bytes) {
  return decode_text(read_bytes(path, most_bytes), path.string());
}

void guard_reading(std::function<void(const std::filesystem::path&)> guard) {
  reading_guard = std::move(guard);
}

std::string read_bytes(const std::filesystem::path& path, std::size_t most_bytes) {
  if (reading_guard) reading_guard(path);
  std::error_code ignored;
  if (is_directory(path, ignored))
    throw InputError(fmt::format("{}: this is a folder, not a file", path.string()));
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw InputError(fmt::format("{}: cannot open the file: {}", path.string(), std::strerror(errno)));
  // A pipe or a device has no size to go by, and may have no end.
  const std::uintmax_t size = is_regular_file(path, ignored) ? file_size(path, ignored) : 0;
  if (size == 0) most_bytes = std::min(most_bytes, kMostFileBytes);
  const auto require_at_most = [&](std::uintmax_t count) {
    if (count > most_bytes)
      throw InputError(
          fmt::format("{}: the file is over the limit of {} MB", path.string(), most_bytes >> 20));
  };
  require_at_most(size);
  std::string bytes;
  bytes.reserve(size);
  std::array<char, 1 << 16> block{};
  while (file.read(block.data(), block.size()) || file.gcount() > 0)
    require_at_most(bytes.append(block.data(), file.gcount()).size());
  if (file.bad()) throw InputError(fmt::format("{}: cannot read the file", path.string()));
  return bytes;
}

LineReader::LineReader(std::string_view text, std::string name, char comment)
    : rest_(text), name_(std::move(name)), comment_(comment) {}

std::optional<Line> LineReader::next() {
  std::optional<Line> line = next_whole();
  if (line) line->text = trim(line->text);
  return line;
}

std::optional<Line> LineReader::next_whole() {
  while (!rest_.empty()) {
    const std::size_t length = std::min(rest_.find('\n'), rest_.size());
    const Line line{++number_, rest_.substr(0, length)};
    rest_.remove_prefix(std::min(length + 1, rest_.size()));
    if (const std::string_view content = trim(line.text); !content.empty() && content.front() != comment_)
      return line;
  }
  return std::nullopt;
}

bool LineReader::extend(Line& last) {
  if (rest_.empty()) return false;
  const std::size_t length = std::min(rest_.find('\n'), rest_.size());
  last.text = {last.text.data(), last.text.size() + 1 + length};
  rest_.remove_prefix(std::min(length + 1, rest_.size()));
  ++number_;
  return true;
}

Line LineReader::expect(const std::string& what) {
  if (const auto line = next()) return *line;
  refuse({std::max(number_, 1), {}}, "the file ends before " + what);
}

int LineReader::integer(const Line& line, std::string_view word, const std::string& what, int least,
                        int most) const {
  int value = 0;
  const char* const last = std::to_address(word.end());
  const auto [end, error] = std::from_chars(std::to_address(word.begin()), last, value);
  if (error != std::errc() || end != last || value < least || value > most) {
    refuse(line,
           fmt::format("{} must be a whole number from {} to {}, not {}", what, least, most, quote(word)));
  }
  return value;
}

void LineReader::refuse(const Line& line, const std::string& cause) const {
  throw InputError(fmt::format("{}:{}: {}", name_, line.number, cause));
}

std::string_view trim(std::string_view text) {
  const auto is_space = [](char letter) { return letter == ' ' || letter == '\t'; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return lower;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    parts.push_back(trim(text.substr(0, end)));
  }
  return parts;
}

std::vector<std::string_view> words(std::string_view text) {
  std::vector<std::string_view> parts;
  for (text = trim(text); !text.empty(); text = trim(text.substr(parts.back().size()))) {
    parts.push_back(text.substr(0, text.find_first_of(kSpaces)));
  }
  return parts;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kLongest = 40;
  std::string shown = "\"";
  for (std::string_view rest = text.substr(0, kLongest); !rest.empty();) {
    const std::size_t length = plain_letter_length(rest);
    shown += length > 0 ? std::string(rest.substr(0, length))
                        : fmt::format("\\x{:02X}", static_cast<unsigned char>(rest[0]));
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return shown + (text.size() > kLongest ? "...\"" : "\"");
}

}  // namespace kinofleet
