#include "kinofleet/scenarios/config/config.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "kinofleet/scenarios/config/inspection.hpp"
#include "kinofleet/scenarios/config/sections.hpp"
#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

/// No map in plain text has these marks, and even a broken config has one.
bool is_plain_map(std::string_view text) {
  return text.find_first_of("{[:") == std::string_view::npos &&
         text.find_first_not_of(" \t\n") != std::string_view::npos;
}

/// The keys of a config beside a layout are a mistake, which the map's reader would not notice.
bool is_lsmart_map(const Json& file) {
  const auto has = [&](const std::string& key) {
    return key != "version" && key != "$schema" && file.contains(key);
  };
  return file.contains("layout") && file["layout"].is_array() &&
         std::ranges::none_of(keys::in_section(""), has);
}

bool has_errands(const std::filesystem::path& task_file) {
  const std::string text = read_text(task_file);
  LineReader lines(text, task_file.string(), '#');
  while (const auto line = lines.next()) {
    if (line->text.find(',') != std::string_view::npos) return true;
  }
  return false;
}

Site read_site(const Options& config, const Loading& loading) {
  std::optional<std::filesystem::path> map_file;
  const auto problem_file = config.path("problem");
  if (config.has("map") && problem_file)
    config.refuse("problem", "a problem brings its own map, so leave out \"map\"");
  std::optional<Problem> problem;
  if (problem_file) {
    problem = parse_problem(parse_json(loading.read(*problem_file), problem_file->string()), *problem_file,
                            has_errands);
    map_file = problem->map_file;
    std::ranges::copy(problem->warnings, std::back_inserter(loading.warnings));
  }
  if (!map_file && !config.has("map")) config.refuse("map", "a config needs \"map\" or \"problem\"");
  return {read_floor(config, loading, map_file), std::move(problem)};
}

/// The configs that release 1.2 stored have a key that is no longer needed.
Json upgraded(Json config) {
  if (config.contains("orders") && config["orders"].is_object()) config["orders"].erase("skip_total");
  return config;
}

Time read_notice(const Scenario& scenario, const Options& tasks) {
  const Time usual = scenario.orders() != nullptr ? scenario.period : scenario.window;
  const auto seconds =
      tasks.number_or_word("notice", to_seconds(usual), keys::range("tasks.notice"), "window");
  return seconds ? from_seconds(*seconds) : scenario.window;
}

}  // namespace

std::string Loading::read(const std::filesystem::path& path) const {
  input_files.push_back(path);
  return read_text(path);
}

std::string Loading::read_goods_file(const std::filesystem::path& path) const {
  input_files.push_back(path);
  return read_bytes(path, kMostGoodsFileBytes);
}

void read_version(const Options& file) {
  if (file.has("$schema")) file.value("$schema");  // For editors.
  if (file.integer("version", 1, {1, 1e6}) != 1) file.refuse("version", "this kinofleet reads version 1");
}

Json read_config(const std::filesystem::path& path) {
  const std::string text = read_text(path);
  const std::string name = path.filename().string();
  if (is_plain_map(text)) return {{"map", name}};
  Json config = parse_json(text, path.string());
  if (is_problem(config)) return {{"problem", name}};
  if (is_lsmart_map(config)) return {{"map", name}};
  return config;
}

LoadedConfig load_config(const Json& config, const std::filesystem::path& path, const Registry& registry,
                         const std::shared_ptr<const World>& earlier) {
  const Options options(upgraded(config), path.string());
  LoadedConfig loaded;
  const Loading loading{registry, loaded.input_files, loaded.warnings};
  Scenario& scenario = loaded.scenario;

  if (options.has("vary") || options.has("instances"))
    throw InputError(path.string() + ": this is an experiment, which kinofleet compare runs");
  if (is_one_shot(config))
    throw InputError(path.string() + ": this is a one-shot problem, which kinofleet solve --config runs");
  read_version(options);
  refuse_undeclared_keys(options, "lifelong");
  Site site = read_site(options, loading);
  loaded.floor = floor_counts(site.floor, read_cell_size(options));
  loaded.rows = site.floor.rows();
  scenario.seed = keys::integer(options, "seed");
  read_span(scenario, options);
  place_robots(site, options.section("robots"), scenario.seed, loading);
  scenario.starts = read_headings(options.section("robots"), site.starts, scenario.seed);
  const Options execution = options.section("execution");
  read_execution(scenario, execution, loading);
  const bool has_braking_margin = loaded.has_braking_margin = read_braking_margin(site, scenario, options);
  scenario.world = read_world(options, site.floor, static_cast<int>(site.starts.size()), has_braking_margin,
                              loading, earlier);
  loaded.earlier_tables = scenario.world->travel_times().tables_built();
  loaded.earlier_table_seconds = scenario.world->travel_times().build_seconds();
  scenario.tasks = read_tasks(site, options, scenario, loaded.rules, loading);
  scenario.power = read_power(site, options, scenario, loading);
  loaded.bill = read_bill(options, site.floor, scenario);

  read_planner(loaded, site.floor, options.section("planner"), loading);
  scenario.tasks.notice = read_notice(scenario, options.section("tasks"));
  scenario.execution = choose_execution(loaded, execution, has_braking_margin);

  warn_of_unused_keys(options, scenario, loading);
  options.refuse_unknown_keys();
  loaded.resolved = options.resolved();
  return loaded;
}

}  // namespace kinofleet
