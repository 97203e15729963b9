#include "kinofleet/tools/views/page/bands.hpp"

#include <fmt/format.h>

#include "kinofleet/tools/views/page/html.hpp"

namespace kinofleet {
namespace {

/// Results before release 1.3 have only each station's breaks, without names.
Json breaks_in(const StoredRun& run) {
  if (run.has("/calendar/breaks")) return run.at("/calendar/breaks");
  Json list = Json::array();
  for (const Json& station : run.at("/stations")) {
    if (station.value("breaks", Json::array()).empty()) continue;
    const auto same =
        std::ranges::find(list, station["breaks"], [](const Json& each) { return each["spells"]; });
    Json& entry =
        same != list.end() ? *same : list.emplace_back(Json{{"name", ""}, {"spells", station["breaks"]}});
    entry["stations"].push_back(station.at("name"));
  }
  return list;
}

}  // namespace

std::vector<Band> bands_of(const StoredRun& run) {
  std::vector<Band> bands;
  for (const Json& entry : breaks_in(run)) {
    const Json& stations = entry.at("stations");
    const bool is_of_all = stations.size() == run.at("/stations").size();
    Band& band = bands.emplace_back(
        Band{entry.at("name"), (is_of_all ? "all stations" : listed(stations)) + " closed", {}, true});
    for (const Json& spell : entry.at("spells")) band.spells.push_back({spell.at(0), spell.at(1)});
  }
  for (const Json& closure : run.at("/calendar/closures")) {
    const Json& area = closure.at("area");
    const std::string what = fmt::format("cells [{}, {}] to [{}, {}] closed", area.at(0).dump(),
                                         area.at(1).dump(), area.at(2).dump(), area.at(3).dump());
    const auto same = std::ranges::find_if(
        bands, [&](const Band& band) { return band.what == what && closure.at("name") == band.name; });
    Band& band = same != bands.end() ? *same : bands.emplace_back(Band{closure.at("name"), what, {}});
    const Json& until = closure.at("until");
    band.spells.push_back(
        {closure.at("from"), until.is_number() ? std::min(run.duration, until.get<double>()) : run.duration});
  }
  return bands;
}

std::string bands_html(const StoredRun& run, Range span) {
  const auto place = [&](double time) {
    return 100 * std::clamp((time - span.least) / (span.most - span.least), 0.0, 1.0);
  };
  std::string html;
  for (const Band& band : bands_of(run)) {
    std::vector<std::string> times;
    std::string bars;
    for (const auto [from, until] : band.spells) {
      if (until <= span.least || from >= span.most) continue;
      times.push_back(run.moment(from, false) + " to " + run.moment(until, false));
      bars += fmt::format("<i style=\"left:{:.2f}%;width:{:.2f}%\"></i>", place(from),
                          place(until) - place(from));
    }
    if (!times.empty())
      html +=
          fmt::format("<div>{}</div><p>{}{}, {}</p>\n", bars,
                      band.name.empty() ? "" : "<b>" + html_text(band.name) + "</b>: ", html_text(band.what),
                      html_text(listed(times)));
  }
  return html.empty() ? "" : "<div class=bands>" + html + "</div>\n";
}

}  // namespace kinofleet
