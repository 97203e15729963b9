#include "kinofleet/tools/run/wait_words.hpp"

#include <map>

#include <nlohmann/json.hpp>

#include "kinofleet/sim/dispatch/wait_reason.hpp"

namespace kinofleet {

std::string wait_in_words(const std::string& reason) {
  static const std::map<std::string, const char*> words = {
      {why::kTraffic, "in traffic"},
      {why::kAdmission, "for admission"},
      {why::kStationClosed, "for a closed station"},
      {why::kAreaClosed, "for a closed area"},
      {why::kCharger, "for a charger"},
      {why::kNoTask, "for a task"},
      {why::kOffDuty, "off duty"},
      {why::kPlanning, "for a plan"},
      {"halted", "in a halt"},
      {why::kCutOff, "cut off by a robot that is out for good"}};
  return words.contains(reason) ? words.at(reason) : "by the planner's choice (" + reason + ")";
}

std::vector<std::pair<std::string, double>> shares_of_waiting(const Json& result) {
  const Json seconds = result.value("waiting_by_reason", Json::object());
  std::vector<std::pair<std::string, double>> shares;
  double sum = 0;
  for (const auto& item : seconds.items()) {
    if (item.value().is_number() && item.value() > 0)
      sum += shares.emplace_back(wait_in_words(item.key()), item.value()).second;
  }
  for (auto& [words, share] : shares) share /= sum;
  std::ranges::stable_sort(shares, std::greater(), [](const auto& each) { return each.second; });
  return shares;
}

}  // namespace kinofleet
