#include "kinofleet/scenarios/files/names.hpp"

#include <algorithm>

#include <fmt/core.h>
#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

#include "kinofleet/scenarios/files/text_file.hpp"

namespace kinofleet {
namespace {

std::string normalised(const std::string& text, const icu::Normalizer2* (*form)(UErrorCode&)) {
  UErrorCode status = U_ZERO_ERROR;
  std::string result;
  icu::StringByteSink sink(&result);
  if (const icu::Normalizer2* normaliser = form(status))
    normaliser->normalizeUTF8(0, text, sink, nullptr, status);
  return status > U_ZERO_ERROR ? text : result;
}

}  // namespace

std::string composed(const std::string& text) { return normalised(text, icu::Normalizer2::getNFCInstance); }

std::string folded(const std::string& name) {
  if (std::ranges::all_of(name, [](unsigned char byte) { return byte < 0x80; })) return lower_case(name);
  return std::string(trim(normalised(name, icu::Normalizer2::getNFKCCasefoldInstance)));
}

void Lookalikes::add(const std::string& name, int line) {
  const auto [first, is_new] = seen_.try_emplace(folded(name), name, line);
  if (is_new || pairs_++ > 0) return;
  first_pair_ = fmt::format("{}:{}: {} and {} on line {}", file_, line, quote(name),
                            quote(first->second.first), first->second.second);
}

void Lookalikes::warn(std::vector<std::string>& notes) const {
  if (pairs_ == 0) return;
  notes.push_back(fmt::format("{} differ only in case or Unicode form, and are taken as two {}{}",
                              first_pair_, what_,
                              pairs_ > 1 ? fmt::format("; so are {} more pairs", pairs_ - 1) : ""));
}

}  // namespace kinofleet
