#include "kinofleet/sim/tasks/task_supply.hpp"

#include <numeric>
#include <stdexcept>
#include <utility>

#include <fmt/core.h>

#include "kinofleet/sim/system/memory.hpp"

namespace kinofleet {
namespace {

constexpr int kMostSkipped = 16;

/// Takes the task's shelf, if it has one. False if the shelf is taken.
bool claim_shelf(const Task& task, std::set<Cell>& taken) {
  return task.goals.front().kind != ActionKind::attach || taken.insert(task.goals.front().cell).second;
}

}  // namespace

TaskSupply::TaskSupply(const TaskRules& rules, const Reach& reach, std::size_t robots)
    : reach_(reach), rules_(rules), next_dealt_(robots) {
  std::iota(next_dealt_.begin(), next_dealt_.end(), 0);
}

bool TaskSupply::gives_up(const Task& task) {
  const Goal& first = task.goals.front();
  if (reach_.allows(task.goals) && (first.kind != ActionKind::attach || !lost_shelves_.contains(first.cell)))
    return false;
  ++abandoned_;
  return true;
}

/// Moves `number` on past tasks that cannot be done, but by only so many, as none may be left that can.
std::optional<Task> TaskSupply::next_possible(std::uint64_t& number, std::uint64_t stride) {
  for (int skipped = 0; skipped < kMostSkipped; ++skipped, number += stride) {
    std::optional<Task> task = rules_.stream(number);
    if (task && task->release > now_) break;
    if (!task || !gives_up(*task)) return task;
  }
  return std::nullopt;
}

std::vector<std::pair<int, Task>> TaskSupply::hand_out(const World& world, Time now,
                                                       std::span<const Applicant> applicants) {
  now_ = now;
  std::erase_if(returned_, [&](const Task& task) {
    if (!gives_up(task)) return false;
    if (task.goals.front().kind == ActionKind::attach) release_shelf(task.goals.front().cell);
    finish_task();
    return true;
  });
  std::vector<std::pair<int, Task>> handed;
  for (; !returned_.empty() && handed.size() < applicants.size(); returned_.pop_front()) {
    handed.emplace_back(applicants[handed.size()].robot, std::move(returned_.front()));
  }
  if (!handed.empty()) return handed;
  return rules_.assigner ? assign_from_pool(world, applicants) : deal(applicants);
}

std::vector<std::pair<int, Task>> TaskSupply::deal(std::span<const Applicant> applicants) {
  std::vector<std::pair<int, Task>> handed;
  for (const Applicant& applicant : applicants) {
    std::uint64_t* number = &next_dealt_[applicant.robot];
    std::optional<Task> task = next_possible(*number, next_dealt_.size());
    for (auto retired = retired_.begin(); !task && retired != retired_.end(); ++retired) {
      number = &next_dealt_[*retired];
      task = next_possible(*number, next_dealt_.size());
    }
    if (!task || !claim_shelf(*task, owned_shelves_)) continue;
    *number += next_dealt_.size();
    handed.emplace_back(applicant.robot, std::move(*task));
  }
  return handed;
}

std::vector<std::pair<int, Task>> TaskSupply::assign_from_pool(const World& world,
                                                               std::span<const Applicant> applicants) {
  if (!retired_.empty()) std::erase_if(pool_, [&](const Task& task) { return gives_up(task); });
  while (std::ssize(pool_) + (rules_.pool_counts_assigned ? in_hand_ : 0) < rules_.pool) {
    std::optional<Task> task = next_possible(next_pooled_, 1);
    if (!task) break;
    pool_.push_back(std::move(*task));
    ++next_pooled_;
  }
  Offer offer;
  std::vector<Task*> offered;
  std::set<Cell> unavailable = owned_shelves_;
  for (Task& task : pool_) {
    if (claim_shelf(task, unavailable)) offered.push_back(&task);
  }
  if (offered.empty() || applicants.empty()) return {};
  require_memory(applicants.size() * offered.size() * sizeof(Time),
                 fmt::format("the times from {} robots to {} open tasks", applicants.size(), offered.size()),
                 "use a smaller tasks.pool, or the assigner round-robin");
  offer.tasks.assign(offered.begin(), offered.end());
  for (const Applicant& applicant : applicants) {
    // Travel takes as long either way, and the table to the robot's last goal is usually there already.
    const auto table = world.travel_times().to({applicant.cell});
    offer.robots.push_back(applicant.robot);
    auto& times = offer.time_to_reach.emplace_back();
    times.reserve(offered.size());
    for (const Task* task : offered)
      times.push_back(applicant.free_in + table->from_cell(task->goals[0].cell));
  }

  std::vector<std::pair<int, Task>> handed;
  std::vector<bool> served(applicants.size());
  for (const auto [robot, task] : rules_.assigner->assign(offer)) {
    if (robot < 0 || robot >= std::ssize(served) || served[robot] || task < 0 ||
        task >= std::ssize(offered) || offered[task]->goals.empty()) {
      throw std::logic_error("the assigner named a robot or task twice, or one that was not on offer");
    }
    served[robot] = true;
    ++in_hand_;
    claim_shelf(*offered[task], owned_shelves_);
    handed.emplace_back(applicants[robot].robot, std::exchange(*offered[task], {}));
  }
  std::erase_if(pool_, [](const Task& task) { return task.goals.empty(); });
  return handed;
}

}  // namespace kinofleet
