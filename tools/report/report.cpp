#include "kinofleet/tools/report/report.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/system/parallel.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/page/html.hpp"
#include "kinofleet/tools/report/figures.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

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
  std::string panels;
  for (const std::string& section : sections) panels += section_html(section, images[section]);
  return html + pair_html(panels);
}

}  // namespace

void write_report(const fs::path& sweep, const SweepPlan& plan, const std::vector<GroupResults>& results,
                  const SweepTables& tables, const Registry& registry) {
  write_file(sweep / "runs.csv", tables.runs.csv());
  write_file(sweep / "summary.csv", tables.summary.csv());
  write_file(sweep / "summary.md", tables.overview.markdown());
  write_file(sweep / "summary.tex", tables.overview.latex());

  std::string html;
  html += trouble_html(fmt::format("{} of {} runs failed, and are left out of all means and figures",
                                   tables.failures.size(), tables.runs.rows.size()),
                       tables.failures);
  html += trouble_html("Read the means with these in mind", tables.cautions);
  html += section_html("Results",
                       table_html(tables.overview) + note_html(tables.caption + " " + tables.provenance));
  html += figures_html(sweep / "figures", make_figures(plan, results, registry));
  html += section_html(
      "Runs", fmt::format("<details><summary>All {} runs</summary>{}</details>\n", tables.runs.rows.size(),
                          table_html(tables.runs)) +
                  note_html("Each figure is also in figures/ as SVG and PDF, with its data and script."));
  write_file(sweep / "report.html", page_html({"A comparison", plan.experiment.title}, html));
}

}  // namespace kinofleet
