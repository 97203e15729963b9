#include "kinofleet/tools/report/report.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/system/parallel.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/output/release.hpp"
#include "kinofleet/tools/report/figures.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

constexpr const char* kStyle = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2430; max-width: 1160px; margin: 2em auto; padding: 0 1em; }
h2 { margin-top: 1.6em; border-bottom: 1px solid #d5dae1; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2em 0.8em; text-align: right; white-space: nowrap; }
th { border-bottom: 2px solid #1d2430; }
tr:nth-child(odd) td { background: #f3f5f8; }
.text { text-align: left; }
.scroll { overflow-x: auto; }
.note { color: #5b6472; }
.trouble { background: #fdeee4; border-left: 4px solid #d55e00; padding: 0.4em 1em; }
section { display: inline-block; vertical-align: top; }
img { width: 560px; max-width: 100%; vertical-align: top; }
)";

/// As an image rather than inline, a figure cannot affect the page whatever its labels hold.
std::string embedded(const fs::path& svg, const std::string& description) {
  std::string address;
  for (const char letter : read_text(svg)) {
    const auto code = static_cast<unsigned char>(letter);
    const bool is_plain =
        code >= ' ' && code < 127 && std::string_view("\"%#&<>").find(letter) == std::string_view::npos;
    address += is_plain ? std::string(1, letter) : fmt::format("%{:02X}", code);
  }
  return fmt::format("<img alt=\"{}\" src=\"data:image/svg+xml,{}\">\n", html_text(description), address);
}

std::string trouble_html(const std::string& heading, const std::vector<std::string>& lines) {
  if (lines.empty()) return "";
  std::string html = fmt::format("<div class=trouble><p>{}:</p><ul>\n", heading);
  for (const std::string& line : lines) html += fmt::format("<li>{}</li>\n", html_text(line));
  return html + "</ul></div>\n";
}

std::string figures_html(const fs::path& folder, const Figures& made) {
  make_folder(folder);
  const std::vector<Figure>& figures = made.figures;
  std::vector<std::optional<std::string>> faults(figures.size());
  parallel_for(static_cast<int>(figures.size()), available_cores(), [&](int index, int) {
    faults[index] = draw(figures[index].plot, folder, figures[index].name);
  });
  std::vector<std::string> sections;
  std::map<std::string, std::string> images;
  std::set<std::string> notes = made.notes;
  for (std::size_t index = 0; index < figures.size(); ++index) {
    const auto& [section, name, plot] = figures[index];
    if (const auto& fault = faults[index]) {
      notes.insert(*fault);
      continue;
    }
    if (!images.contains(section)) sections.push_back(section);
    images[section] += embedded(folder / (name + ".svg"), section);
  }
  if (made.panels_left_out > 0)
    notes.insert(fmt::format("{} more combinations have no figures", made.panels_left_out));
  std::string html;
  for (const std::string& note : notes) {
    warn(note);
    html += fmt::format("<p class=trouble>{}</p>\n", html_text(note));
  }
  for (const std::string& section : sections)
    html += fmt::format("<section><h2>{}</h2>\n{}</section>\n", html_text(section), images[section]);
  return html;
}

}  // namespace

void write_report(const fs::path& sweep, const SweepPlan& plan, const std::vector<GroupResults>& results,
                  const SweepTables& tables, const Registry& registry) {
  write_file(sweep / "runs.csv", tables.runs.csv());
  write_file(sweep / "summary.csv", tables.summary.csv());
  write_file(sweep / "summary.md", tables.overview.markdown());
  write_file(sweep / "summary.tex", tables.overview.latex());

  std::string html = fmt::format(
      "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n"
      "<meta name=viewport "
      "content=\"width=device-width\">\n<title>{0}</title>\n<style>{1}</style>\n<h1>{0}</h1>\n",
      html_text(plan.experiment.title), kStyle);
  html += trouble_html(fmt::format("{} of {} runs failed, and are left out of all means and figures",
                                   tables.failures.size(), tables.runs.rows.size()),
                       tables.failures);
  html += trouble_html("Read the means with these in mind", tables.cautions);
  html += fmt::format("<div class=scroll>{}</div>\n<p class=note>{} {}</p>\n", tables.overview.html(),
                      html_text(tables.caption), html_text(tables.provenance));
  html += figures_html(sweep / "figures", make_figures(plan, results, registry));
  html += fmt::format(
      "<h2>Runs</h2>\n<details><summary>All {} runs</summary><div class=scroll>{}</div></details>\n"
      "<p class=note>This page was written by kinofleet {}, commit {}. Each figure is also in figures/ as "
      "SVG and PDF, with its data and "
      "script.</p>\n</html>\n",
      tables.runs.rows.size(), tables.runs.html(), release_number(), release_commit());
  write_file(sweep / "report.html", html);
}

}  // namespace kinofleet
