#include "kinofleet/tools/views/report/report.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/sim/system/parallel.hpp"
#include "kinofleet/sim/system/process.hpp"
#include "kinofleet/tools/run/output/answers.hpp"
#include "kinofleet/tools/run/output/console.hpp"
#include "kinofleet/tools/run/output/discretion.hpp"
#include "kinofleet/tools/run/output/files.hpp"
#include "kinofleet/tools/run/output/interrupt.hpp"
#include "kinofleet/tools/run/wording.hpp"
#include "kinofleet/tools/studies/compare/why_it_wins.hpp"
#include "kinofleet/tools/views/page/html.hpp"
#include "kinofleet/tools/views/page/run_page.hpp"
#include "kinofleet/tools/views/report/figures.hpp"
#include "kinofleet/tools/views/report/paper_table.hpp"
#include "kinofleet/tools/views/report/sweep_tables.hpp"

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

std::string file_of(const TableRequest& table) { return "tables/" + table.name + ".tex"; }

/// Those that are there, and that this report may write.
std::vector<std::string> figures_and_tables(const OutputFolder& sweep, const Presentation& presentation) {
  std::vector<std::string> names = names_like(sweep, "figures/*");
  std::erase_if(names, [&](const fs::path& name) {
    const bool is_asked_for =
        std::ranges::count(presentation.figures, name.stem().string(), &FigureRequest::name) > 0;
    return (!is_asked_for && !is_name_of_usual_figure(name.stem())) ||
           std::ranges::count(std::array{".dat", ".gp", ".svg", ".pdf"}, name.extension().string()) == 0;
  });
  std::ranges::transform(presentation.tables, std::back_inserter(names), file_of);
  return names;
}

/// Also those that were asked for earlier, as they would show old figures.
void drop_figures_and_tables(OutputFolder& sweep, const Presentation& presentation) {
  const std::vector<std::string> ours = figures_and_tables(sweep, presentation);
  for (const char* pattern : {"figures/*", "tables/*"}) {
    for (const std::string& name : names_like(sweep, pattern)) {
      if (sweep.is_own(name) && (sweep.is_listed(name) || std::ranges::count(ours, name) > 0))
        sweep.drop(name);
    }
  }
}

/// Drafts summary.tex and the tables that are asked for, and returns those for the page.
std::string paper_tables_html(OutputFolder& sweep, const Presentation& presentation,
                              const std::vector<GroupResults>& results) {
  sweep.write("summary.tex", PaperTable(presentation.usual_table(), presentation, results).latex());
  std::string html;
  if (!presentation.tables.empty()) std::ignore = sweep.draft("tables/");
  for (const TableRequest& request : presentation.tables) {
    const PaperTable table(request, presentation, results);
    sweep.write(file_of(request), table.latex());
    if (!table.fits_a_column())
      warn(file_of(request) + " is wider than a column of print; put it in a table*");
    html += section_html(request.name, table_html(table.plain()) + note_html(table.note()));
  }
  return html;
}

std::string figures_html(OutputFolder& sweep, const Figures& made, const Discretion& discreet) {
  const fs::path folder = sweep.draft("figures/");
  const std::vector<Figure>& figures = made.figures;
  std::vector<std::optional<std::string>> faults(figures.size());
  parallel_for(static_cast<int>(figures.size()), available_cores(), [&](int index, int) {
    check_interrupt();
    faults[index] = draw(figures[index].plot, folder, figures[index].name);
  });
  std::vector<std::string> sections;
  std::map<std::string, std::string> images;
  std::set<std::string> notes = made.notes;
  for (std::size_t index = 0; index < figures.size(); ++index) {
    const auto& [section, name, plot] = figures[index];
    if (const auto& fault = faults[index]) {
      notes.insert(*fault);
      for (const char* half_drawn : {".svg", ".pdf"}) remove(folder / (name + half_drawn));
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
    html += fmt::format("<p class=trouble>{}</p>\n", html_text(discreet(note)));
  }
  std::string panels;
  for (const std::string& section : sections) panels += section_html(section, images[section]);
  return html + pair_html(panels);
}

/// Writes the page of each run whose trace was kept, unless this build has done so, and lists them.
std::string run_pages_html(const fs::path& sweep, const SweepPlan& plan) {
  std::string links;
  for (const PlannedRun& run : plan.runs) {
    const fs::path folder = sweep / run.folder;
    if (!exists(folder / kTraceFile) || !exists(folder / kResultFile)) continue;
    try {
      if (!exists(folder / kPageFile) ||
          last_write_time(folder / kPageFile) < last_write_time(own_program())) {
        OutputFolder output(folder, false, OutputFolder::Access::shared);
        write_run_page(output);
      }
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

Discretion discretion_for(const SweepPlan& plan) {
  Discretion discreet;
  discreet.learn_folder(plan.experiment.file.parent_path());
  discreet.learn_folder(plan.experiment.base_file.parent_path());
  for (const auto& [file, digest] : plan.inputs) discreet.learn(file);
  for (const Group& group : plan.experiment.groups) discreet.learn(group.config);
  return discreet;
}

/// Releases before 1.3 made labels of whole commands.
void hide_commands_in_labels(SweepPlan& plan) {
  const Discretion discreet = discretion_for(plan);
  for (Axis& axis : plan.experiment.axes) {
    for (std::string& label : axis.labels) {
      if (label.find("[\"") != std::string::npos) label = discreet(label);
    }
  }
}

/// Fractions are rounded for people. runs.csv has them whole.
Table with_few_digits(Table table) {
  for (std::vector<std::string>& row : table.rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const Json number = table.columns[column].is_text ? Json() : Json::parse(row[column], nullptr, false);
      if (number.is_number_float()) row[column] = readable_number(number);
    }
  }
  return table;
}

void draft_report(OutputFolder& sweep, const SweepPlan& plan, const std::vector<GroupResults>& results,
                  SweepTables tables, const Registry& registry) {
  const Presentation presentation(plan.experiment);
  drop_figures_and_tables(sweep, presentation);
  const Discretion discreet = discretion_for(plan);
  for (std::vector<std::string>& row : tables.runs.rows) {
    for (std::size_t column = plan.experiment.axes.size(); column < row.size(); ++column) {
      const std::string& name = tables.runs.columns[column].name;
      if (name == "error" || name == "unsolved_because") row[column] = discreet(row[column]);
    }
  }
  const std::string run_pages = run_pages_html(sweep.path(), plan);
  sweep.write(kRunsTable, tables.runs.csv());
  sweep.write("summary.csv", tables.summary.csv());
  sweep.write("summary.md", tables.overview.markdown());

  std::string html =
      trouble_html(fmt::format("{} of {} runs failed, and are left out of all means and figures",
                               tables.failures.size(), tables.runs.rows.size()),
                   discreet(tables.failures));
  std::vector<std::string> cautions = plan.warnings;
  cautions.insert(cautions.end(), tables.cautions.begin(), tables.cautions.end());
  html += trouble_html("Read the means with these in mind", discreet(cautions));
  html += section_html("Results",
                       table_html(tables.overview) + note_html(tables.caption + " " + tables.provenance));
  std::string causes;
  for (const std::string& sentence : tables.why_it_wins) causes += paragraph_html(sentence);
  html += section_html("Why the best wins", causes) + paper_tables_html(sweep, presentation, results);
  html += figures_html(sweep, make_figures(plan, presentation, results, registry), discreet);
  html += section_html("The page of each run", run_pages);
  html += section_html(
      "Runs", fmt::format("<details><summary>All {} runs</summary>{}</details>\n", tables.runs.rows.size(),
                          table_html(with_few_digits(tables.runs))) +
                  note_html("Each figure is also in figures/ as SVG and PDF, with its data and script."));
  sweep.write(kPageFile, page_html({"A comparison", plan.experiment.title}, html));
}

}  // namespace

void require_report_replaceable(const OutputFolder& sweep, const Experiment& experiment) {
  sweep.require_replaceable({kRunsTable, "summary.csv", "summary.md", "summary.tex", kPageFile});
  sweep.require_replaceable(figures_and_tables(sweep, Presentation(experiment)));
}

void print_report(OutputFolder& sweep, SweepPlan plan, const Registry& registry) {
  require_report_replaceable(sweep, plan.experiment);
  Experiment& experiment = plan.experiment;
  const std::vector<GroupResults> results = read_results(sweep.path(), experiment, plan.runs);
  if (!experiment.is_metric_chosen && !experiment.one_shot) experiment.metric = fitting_metric(results);
  hide_commands_in_labels(plan);
  SweepTables tables = make_tables(experiment, results);
  for (const std::string& sentence : plan.made_alike) tables.caption += " " + sentence;
  tables.why_it_wins = why_it_wins(experiment, Presentation(experiment), results);
  draft_report(sweep, plan, results, tables, registry);
  check_interrupt();
  sweep.publish();
  fmt::print("{}\n{}\n", tables.overview.plain(), on_one_line(tables.caption));
  constexpr std::size_t kMostSentences = 6;
  for (std::size_t index = 0; index < std::min(tables.why_it_wins.size(), kMostSentences); ++index)
    fmt::print("{}\n", on_one_line(tables.why_it_wins[index]));
  if (tables.why_it_wins.size() > kMostSentences) fmt::print("The report explains the other rows.\n");
  fmt::print("{}\nReport: {}\n", on_one_line(tables.provenance), (sweep.path() / kPageFile).string());
  std::fflush(stdout);
  for (const std::string& caution : tables.cautions) warn(on_one_line(caution));
  for (const std::string& failure : tables.failures) warn("a run failed: " + on_one_line(failure));
}

}  // namespace kinofleet
