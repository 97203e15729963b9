#pragma once

#include "kinofleet/sim/model/owned.hpp"
#include "kinofleet/sim/tasks/task_rules.hpp"
#include "kinofleet/sim/tasks/work_source.hpp"

namespace kinofleet {

/// Hands out the trips of a list: through a pool if there is an assigner, and otherwise dealt in turn.
class ListedWork final : public WorkSource {
 public:
  /// The rules must outlive it.
  ListedWork(const TaskRules& rules, std::size_t robots);

  std::vector<Handout> hand_out(const Situation& situation, std::span<const Applicant> applicants) override;
  void start(Handout& handout, const World& world) override;
  void end(const Trip& trip) override;
  void take_back(Trip trip) override;
  [[nodiscard]] Tally tally() const override { return {abandoned_, handed_on_}; }
  [[nodiscard]] Time idle_until() const override;

 private:
  std::optional<Trip> next_possible(const Situation& situation, std::uint64_t& number, std::uint64_t stride);
  std::vector<Handout> hand_on_returned(const Situation& situation, std::span<const Applicant> applicants);
  std::vector<Handout> deal(const Situation& situation, std::span<const Applicant> applicants);
  void sort_out_deferred(const Situation& situation);
  void fill_pool(const Situation& situation);

  const TaskRules& rules_;
  Owned<TaskList> list_;
  std::uint64_t next_pooled_ = 0;
  std::vector<std::uint64_t> next_dealt_;  ///< By robot: its next trip's number.
  std::deque<Trip>
      returned_;  ///< Dealt trips that robots gave back, and any that have waited. They go first.
  std::vector<Trip> deferred_;  ///< Those that wait for something to open.
  int floor_revision_ = 0;      ///< With which they were last looked at.
  std::size_t in_hand_ = 0;     ///< Trips that robots have.
  std::int64_t abandoned_ = 0;
  std::int64_t handed_on_ = 0;
};

}  // namespace kinofleet
