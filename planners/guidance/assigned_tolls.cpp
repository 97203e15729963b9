#include "kinofleet/planners/guidance/assigned_tolls.hpp"

namespace kinofleet {
namespace {

/// Or one for each robot, if that is more.
constexpr std::size_t kJourneysKept = 1000;

/// All robots begin by fetching a shelf, and tolls for that know nothing of the way to the stations. So they
/// are also renewed when the share of loaded journeys has changed by more than this.
constexpr double kShiftOfWork = 0.25;

/// On an emptier floor robots hardly meet, and tolls would cost far more than all the planning.
constexpr std::int64_t kMostCellsForARobot = 2000;

}  // namespace

/// Returns how many robots have work.
int AssignedTolls::note_journeys(const Episode& episode) {
  int working = 0;
  goals_.resize(episode.robots.size(), kNoCell);
  for (std::size_t id = 0; const RobotState& robot : episode.robots) {
    Cell& last = goals_[id++];
    if (robot.goals.empty() || robot.goals[0].kind == ActionKind::park) continue;
    ++working;
    const Goal& goal = robot.goals[0];
    if (goal.cell == last) continue;
    journeys_.push_back(
        {last == kNoCell ? robot.start.pose.cell : last, robot.start.bound_for(goal.cell), goal.duration});
    last = goal.cell;
    --journeys_to_wait_for_;
  }
  while (journeys_.size() > std::max(kJourneysKept, goals_.size())) journeys_.pop_front();
  return working;
}

const World& AssignedTolls::world(const Episode& episode, const std::function<void()>& release_tables) {
  const World& real = episode.world;
  const int working = note_journeys(episode);
  const auto loaded = std::ranges::count_if(journeys_, [](const Journey& each) { return each.to.loaded; });
  const double loaded_share =
      static_cast<double>(loaded) / std::max(1.0, static_cast<double>(journeys_.size()));
  const bool is_same_work = std::abs(loaded_share - loaded_share_) <= kShiftOfWork;
  if (tolled_.is_of(real.grid()) && journeys_to_wait_for_ > 0 && is_same_work)
    return tolled_.get(episode, release_tables);

  loaded_share_ = loaded_share;
  release_tables();
  tolled_ = {};  // Its tables would take up memory during the assignment.
  if (!assignment_) assignment_.emplace(real.grid(), weights_, threads_);
  Tolls::Table tolls;
  const bool robots_meet = std::ssize(episode.robots) * kMostCellsForARobot >= real.grid().free_count();
  if (const std::vector journeys(journeys_.begin(), journeys_.end());
      !journeys.empty() && weights_.strength > 0 && robots_meet)
    tolls = assignment_->settle(episode, journeys, working);
  blocking_costs_ = assignment_->blocking_costs(real);
  journeys_to_wait_for_ = std::max<std::int64_t>(1, 2 * std::ssize(journeys_));
  tolled_.set_own_tolls(std::move(tolls));
  return tolled_.get(episode, release_tables);
}

}  // namespace kinofleet
