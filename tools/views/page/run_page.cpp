#include "kinofleet/tools/views/page/run_page.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/tools/run/left_out.hpp"
#include "kinofleet/tools/run/output/discretion.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"
#include "kinofleet/tools/run/summary.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/studies/compare/unfinished_work.hpp"
#include "kinofleet/tools/views/page/sections.hpp"

namespace kinofleet {
namespace {

/// Release 1.1 gave only the share.
double late_orders(const StoredRun& run) {
  if (run.has("/orders/late")) return run.number("/orders/late");
  return static_cast<double>(std::ranges::count(run.orders, true, &StoredRun::Order::is_late));
}

/// Over such a day, the limit may well be pickers who were mostly idle.
bool had_quiet_hours(const StoredRun& run) {
  return run.at("/orders/limit") != "orders" &&
         run.number("/orders/picker_busy_while_orders_wait") > run.number("/orders/picker_busy") + 0.05;
}

std::vector<KeyFigure> figures_of_orders(const StoredRun& run) {
  std::vector<KeyFigure> figures = {
      {"Units picked", readable_number(run.number("/orders/units")),
       readable_number(run.number("/orders/units_per_hour")) + " an hour"},
      {"Orders finished", readable_number(run.number("/orders/completed")),
       unfinished_orders(run.result) == 0
           ? "none left"
           : readable_number(static_cast<double>(unfinished_orders(run.result))) + " unfinished"}};
  if (run.has("/orders/late_share"))
    figures.push_back({"Orders late", percent(run.number("/orders/late_share"), 1),
                       run.has("/orders/late") ? counted(late_orders(run), "order") : ""});
  if (run.has("/orders/order_seconds"))
    figures.push_back({"Typical order time", readable_seconds(run.number("/orders/order_seconds/p50")),
                       "95% within " + readable_seconds(run.number("/orders/order_seconds/p95"))});
  if (run.has("/orders/last_completed") && unfinished_orders(run.result) == 0) {
    const double last = run.number("/orders/last_completed");
    figures.push_back({"Last order left", run.clock ? run.moment(last, false) : readable_seconds(last),
                       !run.clock                    ? "after the start"
                       : run.moment(last).size() > 8 ? run.moment(last)
                                                     : "by the clock"});
  }
  const std::string under_load =
      "; " + percent(run.number("/orders/picker_busy_while_orders_wait")) + " while orders waited";
  figures.push_back({"Pickers busy", percent(run.number("/orders/picker_busy")),
                     "of their time at work" + (had_quiet_hours(run) ? under_load : "")});
  if (run.has("/cost")) figures.push_back({"Cost", money(run.number("/cost")), "at the given prices"});
  return figures;
}

std::vector<KeyFigure> key_figures(const StoredRun& run) {
  if (run.has("/orders")) return figures_of_orders(run);
  if (run.at("/solved") == false) return {};
  if (run.has("/solved"))
    return {{"Last arrival", readable_seconds(run.duration)},
            {"Sum of arrival times", readable_number(run.number("/sum_of_arrival_times")) + " s",
             readable_number(run.number("/relative_cost")) + " times that of each robot alone"}};
  std::vector<KeyFigure> figures = {{"Tasks finished", readable_number(run.number("/tasks_completed")),
                                     readable_number(run.number("/tasks_per_hour")) + " an hour"},
                                    {"Goals reached", readable_number(run.number("/goals")),
                                     readable_number(run.number("/throughput")) + " a second"}};
  if (run.has("/task_seconds"))
    figures.push_back({"Typical task time", readable_seconds(run.number("/task_seconds/p50")),
                       "95% within " + readable_seconds(run.number("/task_seconds/p95"))});
  figures.push_back({"Robots held up",
                     percent(run.number("/time_shares/waiting") - run.number("/idle_share")),
                     "of their time"});
  return figures;
}

std::string summary_note(const StoredRun& run) {
  if (run.has("/solved")) return run.result.value("failure", "");
  const std::string hours =
      run.clock ? fmt::format(", from {} to {}", run.clock->stamp(0), run.moment(run.duration)) : "";
  std::string limit;
  if (run.has("/orders")) {
    limit = fmt::format(" {} {}.",
                        run.number("/orders/seconds_late") > 0 ? "For the late orders, the limit was"
                        : had_quiet_hours(run)                 ? "While orders waited, the limit was"
                                                               : "The limit is",
                        explain_limit(run.at("/orders")));
  }
  return fmt::format("A simulation of {}{}.{}", readable_seconds(run.duration), hours, limit);
}

}  // namespace

std::string headline_of(const StoredRun& run) {
  if (run.has("/solved")) {
    return run.at("/solved") == true
               ? fmt::format("{} arrived within {}.",
                             counted(static_cast<double>(run.at("/arrival_times").size()), "robot"),
                             readable_seconds(run.duration))
               : "No solution was found.";
  }
  const std::string robots = counted(static_cast<double>(run.at("/robots").size()), "robot");
  if (!run.has("/orders"))
    return fmt::format("{} did {} tasks an hour.", robots, readable_number(run.number("/tasks_per_hour")));
  if (!run.has("/config/orders/file"))
    return fmt::format("{} brought pickers {} units an hour.", robots,
                       readable_number(run.number("/orders/units_per_hour")));
  const double done = run.number("/orders/completed");
  const auto left = static_cast<double>(unfinished_orders(run.result));
  const std::string lateness = !run.has("/orders/late_share") ? ""
                               : late_orders(run) == 0
                                   ? ", and none was late"
                                   : fmt::format(", and {} {} late", readable_number(late_orders(run)),
                                                 late_orders(run) == 1 ? "was" : "were");
  const std::string left_out = left_out_of_run(run.result);
  return fmt::format("{} finished {}{}{}.{}", robots,
                     left > 0           ? readable_number(done) + " of "
                     : left_out.empty() ? "all "
                                        : "",
                     counted(done + left, "order"), lateness,
                     left_out.empty() ? "" : " Left out: " + left_out + ".");
}

std::string run_page(const StoredRun& run, Range span) {
  Discretion discreet;
  discreet.learn(run.at("/config"));
  const std::string html = key_figures_html(key_figures(run)) + trouble_in(run) + course_section(run) +
                           orders_section(run) + what_if_section(run) + replay_section(run, span) +
                           pair_html(stations_section(run) + fleet_section(run)) +
                           pair_html(waiting_section(run) + flow_section(run) + batteries_section(run)) +
                           assumptions_section(run) + notes_html(notes_of(run)) + script_html();
  return page_html({run.name, headline_of(run), discreet(summary_note(run))}, html);
}

std::filesystem::path write_run_page(OutputFolder& folder, Range span) {
  folder.require_replaceable({kPageFile});
  const StoredRun run(folder);
  if (span.least >= run.duration)
    throw InputError(fmt::format("--from: the run ends at {:.10g} s", run.duration));
  try {
    folder.write(kPageFile, run_page(run, span));
  } catch (const Json::exception& error) {
    throw InputError(
        fmt::format("{}: this result is damaged: {}", (folder.path() / kResultFile).string(), error.what()));
  }
  check_interrupt();
  folder.publish();
  return folder.path() / kPageFile;
}

}  // namespace kinofleet
