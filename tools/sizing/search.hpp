#pragma once

#include <map>

#include "kinofleet/tools/compare/statistics.hpp"
#include "kinofleet/tools/sizing/need.hpp"

namespace kinofleet {

/// Looks for the least value that meets all needs. It runs nothing itself, and what it asks for depends only
/// on what it has been told. It does not assume that more is always better.
class SizeSearch {
 public:
  /// By need: what one run gave. A run that failed gave none.
  using Sample = std::vector<std::optional<double>>;

  /// The seeds from `first` until before `end` are to be run with this value.
  struct Step {
    int value;
    int first;
    int end;
  };

  SizeSearch(std::vector<Need> needs, int least, int most, int seeds)
      : needs_(std::move(needs)), least_(least), most_(most), seeds_(seeds) {}

  /// None once it is done.
  [[nodiscard]] std::optional<Step> next() const;

  /// In the order of the seeds.
  void add(int value, Sample sample) { samples_[value].push_back(std::move(sample)); }

  /// The least value that meets the needs, or else the one that comes nearest.
  [[nodiscard]] int answer() const;

  /// Whether all its seeds have been run, and each need's one-sided 95% bound is within its limit.
  [[nodiscard]] bool meets(int value) const;

  [[nodiscard]] const std::map<int, std::vector<Sample>>& samples() const { return samples_; }
  [[nodiscard]] Estimate estimate_at(int value, std::size_t need) const;

  /// On the side of the mean that is worse for the need. With one run it is the mean.
  [[nodiscard]] std::optional<double> bound_at(int value, std::size_t need) const;

  /// The slack of the need that is furthest from being met, as a share of its limit.
  [[nodiscard]] double nearness(int value) const;

  [[nodiscard]] int runs() const;

 private:
  [[nodiscard]] int first_seeds() const;
  [[nodiscard]] bool is_hopeless(int value) const;
  [[nodiscard]] bool is_near(int value) const;
  [[nodiscard]] std::optional<int> first_met() const;
  [[nodiscard]] std::optional<int> next_needed() const;
  [[nodiscard]] std::optional<int> next_towards_peak() const;
  [[nodiscard]] std::optional<int> next_near_miss() const;
  [[nodiscard]] int runs_at(int value) const {
    return samples_.contains(value) ? static_cast<int>(samples_.at(value).size()) : 0;
  }

  std::vector<Need> needs_;
  int least_;
  int most_;
  int seeds_;
  std::map<int, std::vector<Sample>> samples_;
};

}  // namespace kinofleet
