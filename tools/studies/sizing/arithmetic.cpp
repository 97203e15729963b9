#include "kinofleet/tools/studies/sizing/arithmetic.hpp"

#include <set>

#include <nlohmann/json.hpp>

namespace kinofleet {
namespace {

/// Times that are drawn may by luck add up to this share of their means.
constexpr double kLuckyShare = 0.8;

/// With more due times than this, only some are looked at. That can only rule out less.
constexpr std::size_t kMostTimes = 12;

double least_seconds(const GoalTime& time) {
  return time.mean * (time.shape == GoalTime::Shape::fixed ? 1 : kLuckyShare);
}

std::vector<Time> some_of(const std::set<Time>& times) {
  std::vector<Time> chosen;
  const std::size_t step = times.size() / kMostTimes + 1;
  for (std::size_t index = 0; const Time time : times) {
    if (index % step == 0 || index + 1 == times.size()) chosen.push_back(time);
    ++index;
  }
  return chosen;
}

}  // namespace

Arithmetic::Arithmetic(std::span<const LoadedConfig> configs, std::vector<Need> needs)
    : needs_(std::move(needs)), floor_({{"floor", configs[0].floor}}), scenario_(configs[0].scenario) {
  std::ranges::copy_if(scenario_.tasks.stations, std::back_inserter(stations_),
                       [](const Station& station) { return station.share > 0 && !station.replenishes; });
  for (const LoadedConfig& config : configs) {
    const OrderSetup* setup = config.scenario.orders();
    if (setup == nullptr || !setup->source || scenario_.warm_up > 0) continue;
    const PickerTimes& times = setup->goods.times;
    const double hold = times.pick.shape == GoalTime::Shape::fixed ? to_seconds(times.hold) : 0;
    std::vector<Job>& jobs = days_.emplace_back();
    for (const Demand demand = setup->demand; const auto order = demand.next(0);) {
      double picks = 0;
      for (const Order::Line& line : order->lines)
        picks += std::ceil(1.0 * line.units / setup->goods.units_per_pick);
      const double lines = static_cast<double>(order->lines.size()) * least_seconds(times.per_line);
      jobs.push_back({std::max<Time>(0, order->release), order->due,
                      picks * least_seconds(times.pick) + lines, picks * hold + lines});
    }
  }
}

/// The orders that come in after one time and are due by another must fit between the two. If they do not, it
/// would be best to let the largest be late.
double Arithmetic::least_late(const std::vector<Job>& jobs, Time end, double Job::*work,
                              const Capacity& capacity) {
  std::set<Time> releases;
  std::set<Time> dues;
  for (const Job& job : jobs) {
    releases.insert(job.release);
    if (job.due <= end) dues.insert(job.due);
  }
  int most = 0;
  for (const Time from : some_of(releases)) {
    for (const Time until : some_of(dues)) {
      if (until <= from) continue;
      std::vector<double> seconds;
      for (const Job& job : jobs) {
        if (job.release >= from && job.due <= until) seconds.push_back(job.*work);
      }
      std::ranges::sort(seconds);
      int late = 0;
      for (double room = capacity({from, until}); const double each : seconds) {
        room -= each;
        late += room < 0 ? 1 : 0;
      }
      most = std::max(most, late);
    }
  }
  return most;
}

/// Where the seeds draw different orders, it must hold for each.
bool Arithmetic::is_too_late(double Job::*work, const Capacity& capacity) const {
  return !days_.empty() && std::ranges::all_of(days_, [&](const std::vector<Job>& jobs) {
    const double late = least_late(jobs, scenario_.duration, work, capacity);
    return late > 0 && std::ranges::any_of(needs_, [&](const Need& need) {
             const double share = late / static_cast<double>(jobs.size());
             return need.is_upper() && ((need.key == kLateShare && !need.allows(share)) ||
                                        (need.key == "orders.late" && !need.allows(late)));
           });
  });
}

bool Arithmetic::is_too_slow(const char* key, double most) const {
  return std::ranges::any_of(
      needs_, [&](const Need& need) { return need.key == key && !need.is_upper() && !need.allows(most); });
}

const char* Arithmetic::why_too_few_stations(int count) const {
  const Goods* goods = scenario_.goods();
  if (goods == nullptr) return nullptr;
  // A picker finishes the pick in hand when a break begins.
  const double overtime = goods->times.pick.mean + goods->times.per_line.mean;
  const auto capacity = [&](Interval span) {
    double seconds = 0;
    for (const Station& station :
         std::span(stations_).first(std::min<std::size_t>(count, stations_.size()))) {
      const Schedule& breaks = scenario_.calendar().breaks_of(station.cell);
      seconds += station.pace * to_seconds(breaks.open_time(span)) +
                 overtime * static_cast<double>(1 + breaks.spells_in(span).size());
    }
    return seconds;
  };
  if (is_too_late(&Job::picking, capacity)) return "the pickers have too few hours before the orders are due";
  const Interval run{scenario_.warm_up, scenario_.duration};
  const double most_units = capacity(run) / least_seconds(goods->times.pick) * goods->units_per_pick;
  const bool is_slow =
      !scenario_.ends_with_orders &&
      is_too_slow("orders.units_per_hour", 3600 * most_units / to_seconds(run.end - run.begin));
  return is_slow ? "the pickers cannot pick so fast" : nullptr;
}

const char* Arithmetic::why_too_few_robots(int count) const {
  if (scenario_.orders() == nullptr || stations_.empty()) return nullptr;
  const double pace = std::ranges::max(stations_, {}, &Station::pace).pace;
  const auto capacity = [&](Interval span) { return count * pace * to_seconds(span.end - span.begin); };
  return is_too_late(&Job::standing, capacity)
             ? "the robots could not even stand at the stations for as long as the picks take"
             : nullptr;
}

const char* Arithmetic::why_floor_fails() const {
  const auto fails = [&](const Need& need) {
    return need.key.starts_with("floor.") && !need.allows(need.figure_in(floor_));
  };
  return std::ranges::any_of(needs_, fails) ? "the floor does not meet the need" : nullptr;
}

}  // namespace kinofleet
