#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "kinofleet/sim/model/time.hpp"

namespace kinofleet {

/// A bucket queue of entries with a `key`. Within a bucket, a few hundredths of a second wide, the newest
/// entry comes first, which follows one of many equally good routes to its end. A search that reopens states
/// and drains the list below its best result is still optimal. Memory is kept from search to search.
template <typename Entry>
class OpenList {
 public:
  /// Keys are at least `lowest`, and mostly within `span` of it. `resolution` is the bucket width wanted.
  void reset(Time lowest, Time span, Time resolution) {
    // Not sooner, as reading a config makes many planners that never search.
    newest_.resize(kBuckets);
    filled_.resize(kWords);
    if (first_word_ <= last_word_) std::fill(&filled_[first_word_], &filled_[last_word_] + 1, 0);
    first_word_ = kWords;
    last_word_ = 0;
    links_.clear();
    lowest_ = lowest;
    shift_ = static_cast<int>(
        std::bit_width(static_cast<std::uint64_t>(std::max(resolution / 2, span / kBuckets))));
  }

  void push(const Entry& entry) {
    const auto bucket = static_cast<int>(std::clamp<Time>((entry.key - lowest_) >> shift_, 0, kBuckets - 1));
    const int word = bucket / 64;
    const std::uint64_t bit = std::uint64_t{1} << (bucket % 64);
    links_.push_back({entry, (filled_[word] & bit) != 0 ? newest_[bucket] : -1});
    newest_[bucket] = static_cast<int>(links_.size()) - 1;
    filled_[word] |= bit;
    first_word_ = std::min(first_word_, word);
    last_word_ = std::max(last_word_, word);
  }

  /// The next entry with a key below `bound`, which must not rise from call to call.
  std::optional<Entry> pop_below(Time bound) {
    while (first_word_ <= last_word_) {
      std::uint64_t& word = filled_[first_word_];
      if (word == 0) {
        ++first_word_;
        continue;
      }
      const int bucket = first_word_ * 64 + std::countr_zero(word);
      if (lowest_ + (Time{bucket} << shift_) >= bound) break;
      const Link& link = links_[newest_[bucket]];
      newest_[bucket] = link.older;
      word &= word - (link.older < 0 ? 1 : 0);
      if (link.entry.key < bound) return link.entry;
    }
    return std::nullopt;
  }

  /// The highest key that shares a bucket with this one.
  [[nodiscard]] Time bucket_end(Time key) const {
    return lowest_ + ((key - lowest_) | ((Time{1} << shift_) - 1));
  }

 private:
  static constexpr int kBuckets = 1 << 16;
  static constexpr int kWords = kBuckets / 64;

  struct Link {
    Entry entry;
    int older;
  };

  std::vector<Link> links_;
  std::vector<int> newest_;
  std::vector<std::uint64_t> filled_;  ///< A bit for each bucket.
  int first_word_ = kWords;
  int last_word_ = 0;
  Time lowest_ = 0;
  int shift_ = 0;
};

}  // namespace kinofleet
