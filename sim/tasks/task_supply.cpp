#include "kinofleet/sim/tasks/task_supply.hpp"

#include <numeric>
#include <stdexcept>
#include <utility>

namespace kinofleet {
namespace {

/// Takes the task's shelf, if it has one. False if the shelf is taken.
bool claim_shelf(const Task& task, std::set<Cell>& taken) {
  return task.goals.front().kind != ActionKind::attach || taken.insert(task.goals.front().cell).second;
}

}  // namespace

TaskSupply::TaskSupply(const World& world, const TaskRules& rules, std::size_t robots)
    : world_(world), rules_(rules), next_dealt_(robots) {
  std::iota(next_dealt_.begin(), next_dealt_.end(), 0);
}

std::vector<std::pair<int, Task>> TaskSupply::hand_out(std::span<const Applicant> applicants) {
  return rules_.assigner ? assign_from_pool(applicants) : deal(applicants);
}

std::vector<std::pair<int, Task>> TaskSupply::deal(std::span<const Applicant> applicants) {
  std::vector<std::pair<int, Task>> handed;
  for (const Applicant& applicant : applicants) {
    std::optional<Task> task = rules_.stream(next_dealt_[applicant.robot]);
    if (!task || !claim_shelf(*task, owned_shelves_)) continue;
    next_dealt_[applicant.robot] += next_dealt_.size();
    handed.emplace_back(applicant.robot, std::move(*task));
  }
  return handed;
}

std::vector<std::pair<int, Task>> TaskSupply::assign_from_pool(std::span<const Applicant> applicants) {
  while (std::ssize(pool_) < rules_.pool) {
    std::optional<Task> task = rules_.stream(next_pooled_);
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
  offer.tasks.assign(offered.begin(), offered.end());
  for (const Applicant& applicant : applicants) {
    // Travel takes as long either way, and the table to the robot's last goal is usually there already.
    const auto table = world_.travel_times().to({applicant.cell});
    offer.robots.push_back(applicant.robot);
    auto& times = offer.time_to_reach.emplace_back();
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
    claim_shelf(*offered[task], owned_shelves_);
    handed.emplace_back(applicants[robot].robot, std::exchange(*offered[task], {}));
  }
  std::erase_if(pool_, [](const Task& task) { return task.goals.empty(); });
  return handed;
}

}  // namespace kinofleet
