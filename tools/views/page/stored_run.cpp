#include "kinofleet/tools/views/page/stored_run.hpp"

#include <cmath>
#include <fstream>

#include <fmt/format.h>

#include "kinofleet/scenarios/files/csv.hpp"
#include "kinofleet/scenarios/files/dates.hpp"
#include "kinofleet/sim/record/violation.hpp"
#include "kinofleet/tools/run/order_table.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/trace_input.hpp"
#include "kinofleet/tools/views/page/chart.hpp"

namespace kinofleet {
namespace {

constexpr double kLatestTime = 4 * kLongestDuration;

/// Without the apostrophe that keeps a spreadsheet from taking it for a formula.
std::string unguarded(std::string_view text) {
  return std::string(text.substr(text.starts_with('\'') && text.find_first_of("=+-@") == 1 ? 1 : 0));
}

std::vector<StoredRun::Order> orders_in_table(const std::filesystem::path& file) {
  const std::string text = read_text(file, SIZE_MAX);
  CsvReader csv(text, file.string(),
                std::vector<std::string>{"order", "station", "release", "finished", "due", "late"},
                {.quotes = true});
  const auto [order, station, release, finished, due, late] = csv.required_columns<6>();
  const auto time_in = [&](std::size_t column) {
    return csv.text(column).empty() ? std::nullopt
                                    : std::optional(csv.number(column, -kLatestTime, kLatestTime));
  };
  std::vector<StoredRun::Order> orders;
  while (csv.next_row())
    orders.push_back({unguarded(csv.text(order)), unguarded(csv.text(station)), time_in(release).value_or(0),
                      time_in(finished), time_in(due), csv.text(late) == "1"});
  return orders;
}

std::vector<StoredRun::Order> orders_in_trace(const TraceHeader& header, const OrderHistory& history,
                                              double duration) {
  std::vector<StoredRun::Order> orders;
  for (const auto& [name, course] : history.courses()) {
    const std::size_t station = std::ranges::find(header.stations, course.station) - header.stations.begin();
    const bool has_name = station < header.station_names.size() && !header.station_names[station].empty();
    orders.push_back(
        {name, has_name ? header.station_names[station] : point_name(course.station), course.release,
         course.finished <= duration ? course.finished : std::nullopt, course.due,
         std::min(course.finished.value_or(duration), duration) > course.due.value_or(HUGE_VAL)});
  }
  return orders;
}

/// Such as "3 Mar " or "day 2 ". It is empty in a run that lies within one day.
std::string day_of(const WallClock& clock, Time time, double duration) {
  if (clock.shown_at(from_seconds(duration)) <= midnight_of(clock.start) + kDay) return "";
  if (!clock.has_date) return fmt::format("day\u00A0{} ", clock.shown_at(time) / kDay + 1);
  const std::string stamp = clock.stamp(time);
  const std::string_view months = "JanFebMarAprMayJunJulAugSepOctNovDec";
  return fmt::format("{}\u00A0{} ", std::stoi(stamp.substr(8, 2)),
                     months.substr(3 * (std::stoul(stamp.substr(5, 2)) - 1), 3));
}

void read_waits(StoredRun& run, const std::filesystem::path& file) {
  run.waits.resize(run.timeline->robot_count());
  std::ifstream in(file);
  for (std::string line; std::getline(in, line);) {
    try {
      const Json wait = Json::parse(line);
      const std::string reason = wait.at("why");
      const auto place = std::ranges::find(run.wait_reasons, reason) - run.wait_reasons.begin();
      if (place == std::ssize(run.wait_reasons)) run.wait_reasons.push_back(reason);
      const int behind = wait.value("behind", -1);
      run.waits.at(wait.at("robot"))
          .push_back({wait.at("start"), wait.at("end"), static_cast<int>(place),
                      behind < std::ssize(run.waits) ? behind : -1});
    } catch (const std::exception&) {
      throw InputError(file.string() +
                       ": the file is damaged, or of another run; without it the page gives no reasons");
    }
  }
}

}  // namespace

StoredRun::StoredRun(const OutputFolder& output)
    : name(weakly_canonical(absolute(output.path()) / ".").filename().string()),
      result(Json::parse(std::ifstream(output.path() / kResultFile), nullptr, false)) {
  const std::filesystem::path& folder = output.path();
  if (!at("/config").is_object() || (!at("/goals").is_number() && !at("/solved").is_boolean()))
    throw InputError((folder / kResultFile).string() + ": this is no result of a run, or a damaged one");
  if (const std::filesystem::path trace = folder / kTraceFile; exists(trace))
    timeline.emplace(*open_trace(trace), trace);
  if (timeline) read_waits(*this, folder / kWaitsFile);
  duration = has("/duration") ? number("/duration")
             : has("/solved") ? number("/makespan")
                              : number("/config/duration");
  duration = std::clamp(duration, 1e-3, kLongestDuration);
  if (const auto stamp = at("/clock/start").is_string()
                             ? StampReader().read(at("/clock/start").get<std::string>())
                             : std::nullopt)
    clock = {stamp->day_first.value_or(0) + stamp->time_of_day.value_or(0), stamp->has_date()};
  if (!has("/orders")) return;
  const std::filesystem::path table = folder / order_table_in(output);
  has_all_orders = exists(table);
  if (has_all_orders) orders = orders_in_table(table);
  if (has_all_orders || !timeline) return;
  if (const std::optional<OrderHistory>& history = timeline->orders())
    orders = orders_in_trace(timeline->header(), *history, duration);
}

const Json& StoredRun::at(const std::string& pointer) const {
  static const Json missing;
  const Json::json_pointer place(pointer);
  return result.contains(place) ? result.at(place) : missing;
}

double StoredRun::number(const std::string& pointer) const {
  return at(pointer).is_number() ? at(pointer).get<double>() : 0;
}

std::string StoredRun::moment(double time, bool with_seconds) const {
  const Time exact = from_seconds(time);
  if (clock && with_seconds) return clock->brief(exact);
  if (clock) return day_of(*clock, exact, duration) + clock->hour(exact).substr(0, duration < 600 ? 8 : 5);
  if (with_seconds)
    return fmt::format("{}:{:02}:{:02}", exact / kHour, exact / kMinute % 60, exact / kSecond % 60);
  if (duration <= 600) return fmt::format("{:.6g} s", time);
  return duration <= 3 * 3600 ? fmt::format("{:.4g} min", time / 60) : fmt::format("{:.4g} h", time / 3600);
}

double round_seconds(double least) {
  for (const double step : {1, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 21600, 43200}) {
    if (step >= least) return step;
  }
  return 86400 * std::max(1.0, round_step(least / 86400));
}

std::pair<double, double> StoredRun::ticks(Range span) const {
  const double step = round_seconds((span.most - span.least) / 8);
  const double offset = clock ? to_seconds(clock->time_of_day(0)) : 0;
  return {std::ceil((span.least + offset) / step) * step - offset, step};
}

}  // namespace kinofleet
