#include "kinofleet/tools/python/binding/comparison.hpp"

#include "kinofleet/tools/python/binding/values.hpp"
#include "kinofleet/tools/studies/compare/why_it_wins.hpp"
#include "kinofleet/tools/views/report/sweep_tables.hpp"

namespace kinofleet::python {

Comparison::Comparison(const std::string& experiment, const nb::dict& functions)
    : plan_(plan_sweep(parse_experiment(parse_json(experiment, "compare"), "compare", {}),
                       registry_with(functions))) {
  // Rows with different functions may have the same config.
  for (PlannedRun& run : plan_.runs) run.folder += "-" + std::to_string(run.group);
}

std::string Comparison::runs() const {
  Json list = Json::array();
  for (const PlannedRun& run : plan_.runs)
    list.push_back({{"group", run.group},
                    {"seed", run.replicate.seed},
                    {"config", Json::parse(run.config)},
                    {"folder", run.folder.string()}});
  return text_of(list);
}

std::string Comparison::tables(const std::filesystem::path& sweep) {
  Experiment& experiment = plan_.experiment;
  const std::vector<GroupResults> results = read_results(sweep, experiment, plan_.runs);
  if (!experiment.is_metric_chosen) experiment.metric = fitting_metric(results);
  SweepTables made = make_tables(experiment, results);
  for (const std::string& sentence : plan_.made_alike) made.caption += " " + sentence;
  for (const std::string& sentence : why_it_wins(experiment, Presentation(experiment), results))
    made.caption += " " + sentence;
  made.cautions.insert(made.cautions.begin(), plan_.warnings.begin(), plan_.warnings.end());
  return text_of({{"summary", made.summary.csv()},
                  {"text", made.overview.plain()},
                  {"html", made.overview.html()},
                  {"caption", made.caption},
                  {"warnings", made.cautions}});
}

}  // namespace kinofleet::python
