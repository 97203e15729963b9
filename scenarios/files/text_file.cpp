#include "kinofleet/scenarios/files/text_file.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <fstream>

#include <boost/locale/encoding_utf.hpp>
#include <fmt/core.h>

#include "kinofleet/scenarios/files/foreign_kinds.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

constexpr std::string_view kSpaces = " \t";

/// The bytes of the first letter. 0 if it is no UTF-8, or lies in a block of marks that are invisible or pass
/// for ASCII, as those are often the very cause of a refusal.
std::size_t plain_letter_length(std::string_view text) {
  const char* next = text.data();
  const auto code = boost::locale::utf::utf_traits<char>::decode(next, std::to_address(text.end()));
  const bool is_plain =
      (code >= ' ' && code <= '~') || (code >= 0xC0 && code < 0x2000) || (code >= 0x3040 && code < 0xD800);
  return is_plain ? next - text.data() : 0;
}

std::string from_utf16(std::string_view bytes, bool big_endian, const std::string& name) {
  std::u16string units;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    const auto byte = [&](bool high) {
      return static_cast<unsigned char>(bytes[high == big_endian ? at : at + 1]);
    };
    units.push_back(static_cast<char16_t>(byte(true) << 8 | byte(false)));
  }
  try {
    if (bytes.size() % 2 != 0) throw boost::locale::conv::conversion_error();
    return boost::locale::conv::utf_to_utf<char>(units, boost::locale::conv::stop);
  } catch (const boost::locale::conv::conversion_error&) {
    throw InputError(fmt::format("{}: the file begins as UTF-16 text but is not; save it as UTF-8", name));
  }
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
  refuse_foreign_bytes(bytes, name);
  // Without a byte-order mark, UTF-16 shows in the zero byte of its first character.
  const bool long_enough = bytes.size() >= 2;
  const bool little_endian = bytes.starts_with("\xFF\xFE") || (long_enough && bytes[0] != 0 && bytes[1] == 0);
  const bool big_endian = bytes.starts_with("\xFE\xFF") || (long_enough && bytes[0] == 0 && bytes[1] != 0);
  std::string text = little_endian || big_endian ? from_utf16(bytes, big_endian, name) : std::move(bytes);
  while (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  if (text.ends_with('\x1A')) text.pop_back();  // DOS tools end files with it.
  if (text.find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}: this is not a text file in UTF-8 or UTF-16", name));
  }
  unify_line_ends(text);
  return text;
}

std::string read_text(const std::filesystem::path& path, std::size_t most_bytes) {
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
  return decode_text(std::move(bytes), path.string());
}

LineReader::LineReader(std::string_view text, std::string name, char comment)
    : whole_(text), rest_(text), name_(std::move(name)), comment_(comment) {}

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
  refuse_foreign_text(whole_, name_);
  throw InputError(fmt::format("{}:{}: {}", name_, line.number, cause));
}

std::string_view trim(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kSpaces), text.size()));
  return text.substr(0, text.find_last_not_of(kSpaces) + 1);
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
