#include "kinofleet/tools/run/calendar_result.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/record/trace_json.hpp"

namespace kinofleet {
namespace {

std::string describe_delay(const AreaClosure& closure, const Json& area, const std::string& name,
                           const Scenario& scenario) {
  const auto at = [&](Time time) { return name_of_time(scenario.clock, time); };
  const std::vector<int>& robots = closure.stragglers;
  const std::string cause = robots.empty()
                                ? "it was the way out of another"
                                : fmt::format("robot{} {} {} still in it", robots.size() > 1 ? "s" : "",
                                              fmt::join(robots, ", "), robots.size() > 1 ? "were" : "was");
  const std::string outcome = closure.began == kForever ? "never began, though no work went there"
                                                        : fmt::format("began late, at {}", at(closure.began));
  return fmt::format("the closure of {} from {} {}, as {}",
                     name.empty() ? "the area " + area.dump() : quote(name), at(closure.planned.begin),
                     outcome, cause);
}

Json spells_json(const Schedule& schedule, Time duration) {
  Json list = Json::array();
  for (const Interval spell : schedule.spells_in({0, duration}))
    list.push_back({to_seconds(spell.begin), to_seconds(std::min(spell.end, duration))});
  return list;
}

Json breaks_json(const Scenario& scenario) {
  Json list = Json::array();
  for (const auto& [name, cells, closed] : scenario.calendar().breaks) {
    Json& entry = list.emplace_back(Json{{"name", name}, {"spells", spells_json(closed, scenario.duration)}});
    for (const Station& station : scenario.tasks.stations) {
      if (std::ranges::count(cells, station.cell) > 0)
        entry["stations"].push_back(station.name_on(scenario.world->grid()));
    }
  }
  return list;
}

}  // namespace

void add_calendar(Json& result, const Metrics& metrics, const Scenario& scenario) {
  constexpr int kMostWarnings = 8;
  const Calendar& calendar = scenario.calendar();
  if (calendar.empty()) return;
  Json closures = Json::array();
  int late = 0;
  for (const AreaClosure& closure : metrics.closures) {
    const Calendar::Area& area = calendar.areas[closure.area];
    const Json sides = area_json(scenario.world->grid(), area.top_left, area.bottom_right);
    const auto seconds = [](Time time) { return time == kForever ? Json() : Json(to_seconds(time)); };
    closures.push_back({{"name", area.name},
                        {"area", sides},
                        {"from", seconds(closure.planned.begin)},
                        {"until", seconds(closure.planned.end)},
                        {"began", seconds(closure.began)},
                        {"robots_in_it", closure.stragglers}});
    if (closure.began > closure.planned.begin && ++late <= kMostWarnings)
      result["warnings"].push_back(describe_delay(closure, sides, area.name, scenario));
  }
  if (late > kMostWarnings)
    result["warnings"].push_back(fmt::format("{} more closures began late", late - kMostWarnings));

  for (std::size_t index = 0; const Station& station : scenario.tasks.stations)
    result["stations"][index++]["breaks"] = spells_json(calendar.breaks_of(station.cell), scenario.duration);
  const Interval span = metrics.measured().span();
  double off_duty = 0;
  for (const auto& [robot, schedule] : calendar.robots)
    off_duty += 1 - to_seconds(schedule.open_time(span)) / metrics.measured().seconds();
  result["calendar"] = {{"breaks", breaks_json(scenario)},
                        {"closures", closures},
                        {"late_closures", late},
                        {"off_duty_share", off_duty / static_cast<double>(metrics.robots.size())}};
}

}  // namespace kinofleet
