#include "kinofleet/planners/reservations/safe_intervals.hpp"

#include <algorithm>

namespace kinofleet {

void SafeIntervals::reset(const Reservations& reservations, int robot, Time from,
                          std::span<const char> ignored, const Reservations* extra) {
  extra_ = extra;
  reservations_ = &reservations;
  robot_ = robot;
  from_ = from;
  ignored_ = ignored;
  used_ = 0;
  if (++search_ == 0 || std::ssize(slots_) != reservations.cell_count()) {
    slots_.assign(reservations.cell_count(), {});
    search_ = 1;
  }
  const std::size_t most =
      reservations.stay_count() + (extra != nullptr ? extra->stay_count() : 0) + 2 * slots_.size();
  if (intervals_.size() < most) intervals_.resize(most + most / 4);
}

void SafeIntervals::fill(Cell cell) {
  slots_[cell] = {search_, used_};
  Interval* next = &intervals_[used_];
  Time free_from = from_;
  const auto block = [&](Interval interval) {
    *next = {free_from, interval.begin};
    next += interval.begin > free_from ? 1 : 0;
    free_from = std::max(free_from, interval.end);
  };
  std::span<const Reservations::Stay> extra;
  if (extra_ != nullptr) extra = extra_->at(cell);
  for (const auto& [interval, robot, firm] : reservations_->at(cell)) {
    if (robot == robot_ || (!ignored_.empty() && ignored_[robot] != 0 && !firm)) continue;
    for (; !extra.empty() && extra[0].interval.begin < interval.begin; extra = extra.subspan(1))
      block(extra[0].interval);
    block(interval);
  }
  for (const Reservations::Stay& stay : extra) block(stay.interval);
  if (free_from < kForever) *next++ = {free_from, kForever};
  *next++ = {kForever, 4 * kForever};
  used_ = static_cast<std::uint32_t>(next - intervals_.data());
}

}  // namespace kinofleet
