#include "kinofleet/tools/report/report.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/parallel.hpp"
#include "kinofleet/tools/output/console.hpp"
#include "kinofleet/tools/output/files.hpp"
#include "kinofleet/tools/page/html.hpp"
#include "kinofleet/tools/page/run_page.hpp"
#include "kinofleet/tools/report/figures.hpp"
#include "kinofleet/tools/run/wording.hpp"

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

/// Writes the page of each run whose trace was kept, unless it has a newer one, and lists them.
std::string run_pages_html(const fs::path& sweep, const SweepPlan& plan) {
  std::string links;
  for (const PlannedRun& run : plan.runs) {
    const fs::path folder = sweep / run.folder;
    if (!exists(folder / kTraceFile) || !exists(folder / kResultFile)) continue;
    try {
      if (!exists(folder / kPageFile) ||
          last_write_time(folder / kPageFile) < last_write_time(folder / kResultFile))
        write_run_page(folder);
      links += fmt::format(
          "<li><a href=\"./{}\">{}, seed {}{}</a></li>\n", html_text((run.folder / kPageFile).string()),
          html_text(plan.experiment.describe(plan.experiment.groups[run.group])), run.replicate.seed,
          run.replicate.scenario > 0 ? fmt::format(", scenario {}", run.replicate.scenario) : "");
    } catch (const InputError& error) {
      warn(fmt::format("a run gets no page: {}", error.what()));
    }
  }
  return links.empty() ? "" : "<ul class=scroll>" + links + "</ul>\n";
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
  std::vector<std::string> cautions = plan.warnings;
  cautions.insert(cautions.end(), tables.cautions.begin(), tables.cautions.end());
  html += trouble_html("Read the means with these in mind", cautions);
  html += section_html("Results",
                       table_html(tables.overview) + note_html(tables.caption + " " + tables.provenance));
  html += figures_html(sweep / "figures", make_figures(plan, results, registry));
  html += section_html("The page of each run", run_pages_html(sweep, plan));
  html += section_html(
      "Runs", fmt::format("<details><summary>All {} runs</summary>{}</details>\n", tables.runs.rows.size(),
                          table_html(tables.runs)) +
                  note_html("Each figure is also in figures/ as SVG and PDF, with its data and script."));
  write_file(sweep / "report.html", page_html({"A comparison", plan.experiment.title}, html));
}

bool print_report(const fs::path& sweep, const SweepPlan& plan, const Registry& registry) {
  const std::vector<GroupResults> results = read_results(sweep, plan.experiment, plan.runs);
  const SweepTables tables = make_tables(plan.experiment, results);
  write_report(sweep, plan, results, tables, registry);
  fmt::print("{}\n{}\n{}\nReport: {}\n", tables.overview.plain(), on_one_line(tables.caption),
             on_one_line(tables.provenance), (sweep / "report.html").string());
  std::fflush(stdout);
  for (const std::string& caution : tables.cautions) warn(on_one_line(caution));
  for (const std::string& failure : tables.failures) warn("a run failed: " + on_one_line(failure));
  return std::ranges::all_of(results,
                             [](const GroupResults& group) { return group.failed + group.undone == 0; });
}

}  // namespace kinofleet
