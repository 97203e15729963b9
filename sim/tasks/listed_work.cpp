#include "kinofleet/sim/tasks/listed_work.hpp"

#include <numeric>
#include <utility>

namespace kinofleet {
namespace {

/// A robot that would have to wait for a halted one is no quicker than that.
bool can_take_over(const Situation& situation, const Applicant& applicant, const Trip& trip) {
  return situation.floor.reach().is_clear_of_halts(situation.episode.robots[applicant.robot].start.pose.cell,
                                                   trip.goals);
}

}  // namespace

ListedWork::ListedWork(const TaskRules& rules, std::size_t robots)
    : rules_(rules), list_(rules.list->copy()), next_dealt_(robots) {
  std::iota(next_dealt_.begin(), next_dealt_.end(), 0);
}

void ListedWork::end(const Trip& trip) {
  --in_hand_;
  list_->end(trip);
}

void ListedWork::take_back(Trip trip) {
  end(trip);
  rules_.has_assigner ? pool_.add(std::move(trip)) : returned_.push_back(std::move(trip));
}

Time ListedWork::idle_until() const {
  if (rules_.is_endless || pool_.size() > 0 || !returned_.empty()) return 0;
  Time first = kForever;
  for (const std::uint64_t number : rules_.has_assigner ? std::vector{next_pooled_} : next_dealt_) {
    if (const std::optional<Trip> trip = list_->trip(TaskId{number})) first = std::min(first, trip->release);
  }
  return first;
}

/// The trip of this number or, if obstacles rule it out, a later one by `stride`. It gives up after a few, as
/// an endless stream may have none left that can be done. A trip that the calendar cuts off waits, but in an
/// endless stream it is as good as never made.
std::optional<Trip> ListedWork::next_possible(const Situation& situation, std::uint64_t& number,
                                              std::uint64_t stride) {
  constexpr int kMostSkipped = 16;
  for (int skipped = 0; skipped < kMostSkipped; number += stride) {
    std::optional<Trip> trip = list_->trip(TaskId{number});
    if (!trip || trip->release > situation.episode.now) break;
    trip->offered = rules_.is_endless ? situation.episode.now : trip->release;
    if (!is_possible(*trip, situation)) {
      ++abandoned_;
      ++skipped;
    } else if (may_begin(*trip, situation)) {
      return trip;
    } else if (rules_.is_endless) {
      ++skipped;
    } else {
      deferred_.push_back(std::move(*trip));
    }
  }
  return std::nullopt;
}

void ListedWork::sort_out_deferred(const Situation& situation) {
  if (std::exchange(floor_revision_, situation.floor.revision()) != situation.floor.revision()) {
    std::ranges::sort(deferred_, {}, &Trip::id);
    std::ranges::move(std::exchange(deferred_, {}), std::back_inserter(returned_));
  }
  if (!situation.floor.access().is_restricted()) return;
  for (Trip& trip : std::exchange(returned_, {}))
    may_begin(trip, situation) ? returned_.push_back(std::move(trip)) : deferred_.push_back(std::move(trip));
  std::ranges::move(pool_.take_closed(situation), std::back_inserter(deferred_));
}

std::vector<Handout> ListedWork::hand_out(const Situation& situation, std::span<const Applicant> applicants) {
  sort_out_deferred(situation);
  if (rules_.has_assigner) {
    fill_pool(situation);
    return {};
  }
  std::vector<Handout> handed = hand_on_returned(situation, applicants);
  return handed.empty() ? deal(situation, applicants) : handed;
}

void ListedWork::start(Handout& handout, const World& world) {
  list_->start(handout.trip, world, handout.to.cell);
  const auto dealt_to = static_cast<int>(index_of(handout.trip.id) % next_dealt_.size());
  handed_on_ += !rules_.has_assigner && handout.to.robot != dealt_to ? 1 : 0;
  ++in_hand_;
}

std::vector<Handout> ListedWork::hand_on_returned(const Situation& situation,
                                                  std::span<const Applicant> applicants) {
  std::vector<Handout> handed;
  std::set<ShelfId> shelves;
  for (Trip& trip : std::exchange(returned_, {})) {
    if (!is_possible(trip, situation)) {
      ++abandoned_;
    } else if (handed.size() < applicants.size() &&
               situation.shelves.state_for(trip) == Shelves::State::free &&
               can_take_over(situation, applicants[handed.size()], trip) &&
               (!trip.shelf || shelves.insert(*trip.shelf).second)) {
      handed.push_back({applicants[handed.size()], std::move(trip)});
    } else {
      returned_.push_back(std::move(trip));
    }
  }
  return handed;
}

/// A robot that has no trip of its own takes one that would have been dealt to an absent robot.
std::vector<Handout> ListedWork::deal(const Situation& situation, std::span<const Applicant> applicants) {
  std::vector<Handout> handed;
  std::set<ShelfId> shelves;
  for (const Applicant& applicant : applicants) {
    std::uint64_t* number = &next_dealt_[applicant.robot];
    std::optional<Trip> trip = next_possible(situation, *number, next_dealt_.size());
    for (auto absent = situation.absent.begin(); !trip && absent != situation.absent.end(); ++absent) {
      number = &next_dealt_[*absent];
      trip = next_possible(situation, *number, next_dealt_.size());
      if (trip && !can_take_over(situation, applicant, *trip)) trip.reset();
    }
    if (!trip || situation.shelves.state_for(*trip) != Shelves::State::free) continue;
    if (trip->shelf && !shelves.insert(*trip->shelf).second) continue;
    *number += next_dealt_.size();
    handed.push_back({applicant, std::move(*trip)});
  }
  return handed;
}

void ListedWork::fill_pool(const Situation& situation) {
  const auto has_room = [&] {
    return pool_.size() + (rules_.pool_counts_assigned ? in_hand_ : 0) <
           static_cast<std::size_t>(rules_.pool);
  };
  for (; !returned_.empty() && has_room(); returned_.pop_front()) pool_.add(std::move(returned_.front()));
  abandoned_ += std::ssize(pool_.take_impossible(situation));
  while (has_room()) {
    std::optional<Trip> trip = next_possible(situation, next_pooled_, 1);
    if (!trip) break;
    pool_.add(std::move(*trip));
    ++next_pooled_;
  }
}

}  // namespace kinofleet
