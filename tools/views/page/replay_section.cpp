#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "kinofleet/tools/views/page/bands.hpp"
#include "kinofleet/tools/views/page/chart.hpp"
#include "kinofleet/tools/views/page/replay_data.hpp"
#include "kinofleet/tools/views/page/sections.hpp"

namespace kinofleet {
namespace {

constexpr int kRatePoints = 160;

constexpr const char* kControls =
    R"(<div><div id=story class=screen><p id=outside class=trouble hidden>That moment lies outside the span that this replay holds.</p><p id=robot></p></div>
<canvas id=floor tabindex=0 role=application aria-label="The floor. Space plays, and N chooses the next robot."></canvas></div>
<noscript><p>The replay needs JavaScript.</p></noscript>
<div class=controls><button id=play>Play</button><span id=moment></span>
<label>Go to <input id=go size=8 placeholder=14:30 autocomplete=off></label>
<label>Speed <select id=speed><option value=1>1×<option value=5 selected>5×<option value=20>20×<option value=60>60×<option value=300>300×</select></label>
<span><button id=closer aria-label="Zoom in">+</button> <button id=further aria-label="Zoom out">−</button> <button id=whole>Show all</button></span>
<span id=layers><label><input type=checkbox id=routes> routes</label> <label><input type=checkbox id=goals> goals</label>
<label><input type=checkbox id=numbers> numbers</label> <label><input type=checkbox id=heat> waiting</label></span></div>
)";

constexpr const char* kHints =
    R"(<p class="note screen">Pinch, or hold Ctrl and turn the wheel, to zoom. Then drag to pan. Space plays, ← and → step, N and P choose a robot,
+ and − zoom, and Shift with the arrows pans.</p>
)";

/// The time line: a slider over the rate of work.
std::string time_line(const StoredRun& run, const Timeline& timeline, Range span) {
  const std::optional<OrderHistory>& orders = timeline.orders();
  const double length = span.most - span.least;
  const double reach = std::max(10.0, length / 80);
  std::vector<Chart::Point> rates;
  double most = 0;
  for (int point = 0; point <= kRatePoints; ++point) {
    const double time = span.least + length * point / kRatePoints;
    const auto count_until = [&](double until) {
      return static_cast<double>(orders ? orders->units_until(until) : timeline.goals_until(until));
    };
    const Range round{std::max(0.0, time - reach), std::min(run.duration, time + reach)};
    most =
        std::max(most, rates
                           .emplace_back(time, 3600 * (count_until(round.most) - count_until(round.least)) /
                                                   std::max(1e-3, round.most - round.least))
                           .second);
  }
  Chart chart(span, {0, most}, orders ? "units an hour" : "goals an hour", 2);
  const auto [first, step] = run.ticks(span);
  chart.label_x(first, step, [&](double time) { return run.moment(time, false); });
  chart.area(rates, std::array<Chart::Point, 2>{{{span.least, 0}, {span.most, 0}}});
  chart.line(rates);
  return chart.html("The rate of work over the replay",
                    fmt::format("<input type=range id=time min={} max={} step=any aria-label=Time>",
                                span.least, span.most));
}

/// The shapes are those that painter.js draws.
std::string kinds_legend(const TraceHeader& header) {
  constexpr std::array kShapes = {"●", "◆", "■", "⬢"};
  std::string html;
  for (std::size_t kind = 0; const std::string& name : header.kinds)
    html += fmt::format("<span>{} {}</span>", kShapes[kind++ % kShapes.size()], html_text(name));
  return html.empty() ? "" : "<p class=legend>" + html + "</p>\n";
}

}  // namespace

std::string replay_section(const StoredRun& run, Range wanted) {
  if (!run.timeline)
    return section_html("Replay", note_html("The run kept no trace, so there is no replay."));
  const Timeline& timeline = *run.timeline;
  const double end = std::min(timeline.duration(), run.duration);
  const auto [base64, span] = pack_replay(run, {std::min(wanted.least, end), std::min(wanted.most, end)});
  std::string html;
  if (span.least > 0 || span.most < run.duration - 1e-3) {
    html = paragraph_html(
        fmt::format("This replay holds the time from {} to {}{}. kinofleet report with --from and --to "
                    "chooses another span.",
                    run.moment(span.least), run.moment(span.most),
                    span.most < std::min(wanted.most, end) ? ", as more would make the page too large"
                    : timeline.is_cut_short()              ? ", as its trace was cut short"
                                                           : ""));
  }
  std::vector<std::pair<std::string, const char*>> legend = {{"driving", "driving"},
                                                             {"turning", "turning"},
                                                             {"waiting", "waiting"},
                                                             {"at a goal", "working"},
                                                             {"idle", "idle"}};
  if (timeline.has_halts()) legend.emplace_back("halted", "halted");
  if (timeline.header().has_batteries) legend.emplace_back("charging", "charging");
  if (!timeline.header().shelves.empty()) legend.emplace_back("carried shelf", "carried");
  if (!timeline.header().zones.empty()) legend.emplace_back("slow zone", "zone");
  if (!timeline.header().stations.empty()) legend.emplace_back("station", "station");
  if (!timeline.header().replenishment.empty()) legend.emplace_back("goods in", "goods-in");
  if (!timeline.header().chargers.empty()) legend.emplace_back("charger", "charger");
  for (const Band& band : bands_of(run)) {
    if (!band.closes_stations)
      legend.emplace_back(band.name.empty() ? "closed area" : "closed: " + band.name, "closed");
  }
  html += kControls + time_line(run, timeline, span) + bands_html(run, span) + legend_html(legend) +
          kinds_legend(timeline.header()) + kHints;
  return section_html("Replay", html + "<script type=text/plain id=replay-data>" + base64 + "</script>\n",
                      "replay");
}

}  // namespace kinofleet
