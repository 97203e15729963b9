// The warehouse's clock over several days: nights, weekdays, cut-offs and summer time.

#include <fmt/format.h>

#include "support/sandbox.hpp"

namespace kinofleet {
namespace {

constexpr const char* kNights = R"({"from": "18:00", "until": "06:00", "stations": "all"})";

struct Week : Sandbox {
  /// An order of one unit for each release.
  [[nodiscard]] LoadedConfig with(const std::vector<std::string>& releases,
                                  std::vector<std::string> settings) const {
    std::string rows = "order,sku,quantity,release\n";
    for (std::size_t index = 0; index < releases.size(); ++index)
      rows += fmt::format("{},x,1,{}\n", index, releases[index]);
    write("o.csv", rows);
    settings.emplace_back("orders.file=o.csv");
    return load("R....\n..S..\n....P\n", settings);
  }

  /// The release and the due time of each order of the run, in hours.
  [[nodiscard]] std::vector<std::pair<double, double>> hours(const std::vector<std::string>& releases,
                                                             const std::vector<std::string>& settings) const {
    std::vector<std::pair<double, double>> all;
    const Demand demand = with(releases, settings).scenario.orders()->demand;
    while (const auto order = demand.next(0))
      all.emplace_back(to_seconds(order->release) / 3600, to_seconds(order->due) / 3600);
    return all;
  }
};
using Hours = std::vector<std::pair<double, double>>;

TEST_CASE_METHOD(
    Week, "a week in which the clocks change has the open hours and due times that its calendar says") {
  // The week begins on Thursday, and the clocks change on Sunday at 02:00. Saturday closes at 14:00, and
  // Sunday is closed.
  const auto [month, thursday, shift, before, after] =
      GENERATE(table<int, int, int, std::string, std::string>(
          {{3, 5, -1, "-05:00", "-04:00"}, {10, 29, 1, "-04:00", "-05:00"}}));
  const auto at = [month = month, thursday = thursday](int days, const std::string& time) {
    return fmt::format("2026-{:02}-{:02}T{}", month + (thursday + days - 1) / 31,
                       (thursday + days - 1) % 31 + 1, time);
  };
  const std::vector<std::string> settings = {
      "time_zone=America/New_York", "start=" + at(0, "06:00"),
      fmt::format("duration={}", (168 + shift) * 3600),
      fmt::format(
          R"(calendar=[{}, {{"days": ["Sat"], "from": "14:00", "until": "24:00", "stations": "all"}}, {{"days": "Sunday", "stations": "all"}}])",
          kNights),
      R"(orders={"due": ["12:00", "17:00"], "lead": 7200, "due_days": ["Mon", "Tue", "Thu", "Fri", "Sun"]})"};
  const std::vector<std::string> releases = {
      at(0, "10:00"),              // Just in time for noon.
      at(1, "15:30:00" + before),  // Too late for Friday. Saturday has no cut-offs, and Sunday is closed.
      at(4, "11:00:00" + after),   // Monday.
      at(5, "23:00:00Z")};         // Tuesday evening, and Wednesday has none.
  const double utc_evening = shift < 0 ? 132 : 133;  // The start is at 11:00 or 10:00 UTC.
  CHECK(hours(releases, settings) ==
        Hours{{4, 6}, {33.5, 102 + shift}, {101 + shift, 107 + shift}, {utc_evening, 174 + shift}});

  LoadedConfig config = with(releases, settings);
  const Scenario& scenario = config.scenario;
  CHECK(scenario.clock.value_or(WallClock()).hour(scenario.duration) == "06:00:00");
  const Schedule& breaks = scenario.calendar().breaks_of(14);
  CHECK(breaks.open_time({0, scenario.duration}) == (5 * 12 + 8) * kHour);
  CHECK(breaks.next(57 * kHour).end == (96 + shift) * kHour);
  const Finished run = run_checked(config);
  CHECK(tally_of(run).on_time == 4);
  CHECK_THAT(run.trace, has_text(fmt::format(R"("shifts":[[{}.0,{}.0])", 68 * 3600, -shift * 3600)));
}

TEST_CASE_METHOD(Week,
                 "a daily spell in the hour that the clock skips falls out, and one in the hour that it "
                 "repeats comes once") {
  const auto [start, minutes] = GENERATE(table<std::string, int>({{"2026-03-29", 0}, {"2026-10-25", 30}}));
  const LoadedConfig config = with(
      {start + " 00:00"},
      {"time_zone=Europe/Berlin", R"(calendar=[{"from": "02:00", "until": "02:30", "stations": "all"}])"});
  CHECK(config.scenario.calendar().breaks_of(14).open_time({0, 12 * kHour}) ==
        12 * kHour - minutes * kMinute);
}

TEST_CASE_METHOD(Week, "without a time zone, local times stand as written, and UTC is refused beside hours") {
  CHECK(hours({"2026-03-06 09:00:00 -0500", "2026-03-09 06:30:00 -0400"},
              {"start=2026-03-09 06:00", "orders.due=12:00"}) == Hours{{0.5, 6}});
  const std::string setting =
      GENERATE(std::string("orders.due=12:00"), fmt::format("calendar=[{}]", kNights));
  CHECK_THROWS_WITH(with({"2026-03-02T16:00:00+00:00"}, {setting}), has_text("set time_zone"));
  CHECK(hours({"2026-03-02T16:00:00+00:00"}, {setting, "start=06:00", "time_zone=America/Los_Angeles"})
            .at(0)
            .first == 2);
}

TEST_CASE_METHOD(Week, "orders of the night wait at the start") {
  const std::vector<std::string> releases = {"2026-03-06 17:00", "2026-03-06 19:00", "2026-03-08 19:00",
                                             "2026-03-09", "2026-03-09 09:00"};
  const auto [setting, waiting] = GENERATE(table<std::string, std::size_t>({
      {"calendar=[]", 1},
      {fmt::format("calendar=[{}]", kNights), 2},
      {fmt::format(R"(calendar=[{}, {{"days": ["Sat", "Sun"], "stations": "all"}}])", kNights), 3},
      {"orders.from=14:00", 2},
      {"orders.from=06:00", 0},
      {"orders.from=2026-03-06", 4},
  }));
  Hours expected(waiting, {0, 1});
  expected.emplace_back(3, 25);
  CHECK(hours(releases, {setting, "start=2026-03-09 06:00", "duration=14400", R"(orders.due=["07:00"])"}) ==
        expected);
}

TEST_CASE_METHOD(Week, "keys for the week that cannot work are refused") {
  const auto [setting, message] = GENERATE(table<std::string, std::string>({
      {"time_zone=Mars/Olympus", "time_zone: the system's zone data has no"},
      {R"(calendar=[{"days": ["Sonntag"], "stations": "all"}])", "days: expected days such as"},
      {R"(calendar=[{"days": [], "stations": "all"}])", "days: expected days such as"},
      {R"(calendar=[{"days": ["Sun"], "from": 0, "until": 9, "stations": "all"}])", "comes once"},
      {"orders.from=2026-03-03", "it is after the start"},
  }));
  CHECK_THROWS_WITH(with({"2026-03-02 08:00"}, {setting}), has_text(message));
  CHECK_THROWS_WITH(with({"08:00"}, {R"(calendar=[{"days": "Sun", "stations": "all"}])"}),
                    has_text("need a \"start\" with a date"));
}

}  // namespace
}  // namespace kinofleet
