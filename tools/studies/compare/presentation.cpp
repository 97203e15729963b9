#include "kinofleet/tools/studies/compare/presentation.hpp"

#include <algorithm>
#include <locale>

#include <boost/algorithm/string/case_conv.hpp>
#include <fmt/format.h>

#include "kinofleet/sim/engine/keys.hpp"

namespace kinofleet {
namespace {

std::string capitalised(std::string text) {
  if (!text.empty()) text[0] = std::toupper(text[0], std::locale::classic());
  return text;
}

/// The places in `known` of the key's value, which is one name or a list of them.
std::vector<int> places_named(const Options& request, const std::string& key,
                              const std::vector<std::string>& known) {
  const Json& given = request.value(key);
  std::vector<int> places;
  for (const Json& each : given.is_object() ? Json::array({given}) : given) {
    const std::string name = each.is_string() ? each.get<std::string>() : each.dump();
    const int place = static_cast<int>(std::ranges::find(known, name) - known.begin());
    if (place == std::ssize(known))
      request.refuse(key, fmt::format("this experiment has no {}{}", quote(name), suggest(name, known)));
    if (std::ranges::count(places, place) > 0) request.refuse(key, quote(name) + " is named twice");
    places.push_back(place);
  }
  return places;
}

template <typename Keyed>
std::vector<std::string> keys_of(const std::vector<Keyed>& all) {
  std::vector<std::string> keys;
  std::ranges::transform(all, std::back_inserter(keys), &Keyed::key);
  return keys;
}

int axis_named(const Options& request, const std::string& key, const Experiment& experiment, int fallback) {
  const std::vector<int> axes = places_named(request, key, keys_of(experiment.axes));
  if (axes.size() > 1) request.refuse(key, "expected one of the keys that are varied");
  return axes.empty() ? fallback : axes[0];
}

std::vector<Metric> measures_named(const Options& request, const std::string& key,
                                   const std::vector<Metric>& fallback) {
  std::vector<Metric> measures;
  for (const int place : places_named(request, key, keys_of(all_measures())))
    measures.push_back(all_measures()[place]);
  return measures.empty() ? fallback : measures;
}

Selection read_selection(const Options& request, const Experiment& experiment) {
  const Options only = request.section("only");
  Selection selection;
  for (int axis = 0; axis < std::ssize(experiment.axes); ++axis) {
    for (const int value : places_named(only, experiment.axes[axis].key, experiment.axes[axis].labels))
      selection[axis].insert(value);
  }
  return selection;
}

/// It becomes the name of a file, which LaTeX and gnuplot must be able to take.
std::string read_file_name(const Options& request) {
  std::string name = request.text("name").value_or("");
  const auto is_plain = [](char letter) {
    return std::isalnum(letter, std::locale::classic()) || letter == '-' || letter == '_';
  };
  if (name.empty() || name.size() > 100 || name[0] == '-' || !std::ranges::all_of(name, is_plain))
    request.refuse("name", "expected a name for its file, of the letters a to z, digits, - and _");
  return name;
}

/// The `free` axes: those that the key names, and then the rest.
std::vector<int> named_first(const Options& request, const std::string& key, const Experiment& experiment,
                             const std::vector<int>& free) {
  std::vector<int> axes = places_named(request, key, keys_of(experiment.axes));
  for (const int axis : axes) {
    if (std::ranges::count(free, axis) == 0)
      request.refuse(key, experiment.axes[axis].key + " already has another use here");
  }
  for (const int axis : free) {
    if (std::ranges::count(axes, axis) == 0) axes.push_back(axis);
  }
  return axes;
}

}  // namespace

Presentation::Presentation(const Experiment& experiment) : experiment_(experiment) {
  const Options file(experiment.presentation, experiment.file.string());
  read_labels(file);
  std::set<std::pair<bool, std::string>> names;
  const auto require_sound = [&](const Options& request, bool is_table, const auto& read) {
    if (!names.emplace(is_table, boost::to_lower_copy(read.name)).second)
      request.refuse("name", quote(read.name) + " is used twice");
    if (split(read.only, {}).empty()) request.refuse("only", "no run has all of these values");
  };
  for (const Options& table : file.sections("tables"))
    require_sound(table, true, tables.emplace_back(read_table(table)));
  for (const Options& figure : file.sections("figures"))
    require_sound(figure, false, figures.emplace_back(read_figure(figure)));
  file.refuse_unknown_keys();
}

void Presentation::read_labels(const Options& file) {
  const Options labels = file.section("labels");
  std::vector<std::string> known = keys_of(all_measures());
  for (const Axis& axis : experiment_.axes) {
    known.push_back(axis.key);
    known.insert(known.end(), axis.labels.begin(), axis.labels.end());
  }
  for (const std::string& key : known) {
    if (const auto text = labels.text(key)) labels_[key] = *text;
  }
  for (const Axis& axis : experiment_.axes) {
    for (std::set<std::string> shown; const std::string& own : axis.labels) {
      if (!shown.insert(label(own, own)).second)
        file.refuse("labels", "two values would both be called " + quote(label(own, own)));
    }
  }
}

TableRequest Presentation::usual_table() const {
  return {.name = "summary",
          .values = {experiment_.one_shot ? measure_named("relative_cost") : experiment_.metric},
          .columns = experiment_.compared_axis,
          .rows = axes_but({experiment_.compared_axis})};
}

TableRequest Presentation::read_table(const Options& request) const {
  TableRequest table{read_file_name(request), read_selection(request, experiment_),
                     measures_named(request, "values", usual_table().values)};
  const bool is_in_rows = std::ranges::count(places_named(request, "rows", keys_of(experiment_.axes)),
                                             experiment_.compared_axis) > 0;
  table.columns = axis_named(request, "columns", experiment_, is_in_rows ? -1 : experiment_.compared_axis);
  table.rows = named_first(request, "rows", experiment_, axes_but({table.columns}));
  return table;
}

int Presentation::x_for(int lines, const std::vector<int>& panels) const {
  for (const int axis : axes_but(panels)) {
    if (axis != lines && !experiment_.axes[axis].numbers.empty()) return axis;
  }
  return lines;
}

FigureRequest Presentation::usual_figure(const Metric& y) const {
  const int lines = experiment_.compared_axis;
  const int x = x_for(lines, {});
  return {.name = y.key, .y = {y}, .x = x, .lines = lines, .panels = axes_but({x, lines})};
}

FigureRequest Presentation::read_figure(const Options& request) const {
  FigureRequest figure{read_file_name(request), read_selection(request, experiment_),
                       measures_named(request, "y", usual_table().values)};
  if (is_name_of_usual_figure(figure.name))
    request.refuse("name", "this is the name of one of the usual figures");
  const std::vector<int> panels = places_named(request, "panels", keys_of(experiment_.axes));
  const bool is_in_panels = std::ranges::count(panels, experiment_.compared_axis) > 0;
  figure.lines = axis_named(request, "lines", experiment_, is_in_panels ? -1 : experiment_.compared_axis);
  figure.x = axis_named(request, "x", experiment_, x_for(figure.lines, panels));
  figure.against =
      places_named(request, "against",
                   figure.lines < 0 ? std::vector<std::string>() : experiment_.axes[figure.lines].labels);
  // A plot of runs against runs takes in all that no panel sets apart.
  figure.panels = figure.against.empty()
                      ? named_first(request, "panels", experiment_, axes_but({figure.x, figure.lines}))
                      : panels;
  figure.ratio = request.flag("ratio", false);
  if (figure.ratio && (experiment_.compared_axis < 0 || !figure.against.empty()))
    request.refuse("ratio", R"(it needs a baseline, and does not go with "against")");
  figure.is_page_wide = request.choice("width", "column", {"column", "page"}) == "page";
  if (const Json& range = request.value("y_range"); !range.is_null()) {
    if (!range.is_array() || range.size() != 2 || !std::ranges::all_of(range, &Json::is_number) ||
        range[0] >= range[1])
      request.refuse("y_range", "expected the least and the most, as in [0.9, 1.2]");
    figure.y_range = Range{range[0], range[1]};
  }
  return figure;
}

std::vector<std::vector<int>> Presentation::split(const Selection& only, const std::vector<int>& axes) const {
  std::map<std::vector<int>, std::vector<int>> by_values;
  for (int group = 0; group < std::ssize(experiment_.groups); ++group) {
    const auto keeps = [&](const auto& kept) { return kept.second.contains(choice(group, kept.first)); };
    std::vector<int> values = axes;
    for (int& axis : values) axis = choice(group, axis);
    if (std::ranges::all_of(only, keeps)) by_values[values].push_back(group);
  }
  std::vector<std::vector<int>> sets;
  sets.reserve(by_values.size());
  for (auto& [values, groups] : by_values) sets.push_back(std::move(groups));
  return sets;
}

std::vector<int> Presentation::axes_but(const std::vector<int>& taken) const {
  std::vector<int> axes;
  for (int axis = 0; axis < std::ssize(experiment_.axes); ++axis) {
    if (std::ranges::count(taken, axis) == 0) axes.push_back(axis);
  }
  return axes;
}

int Presentation::choice(int group, int axis) const {
  return axis < 0 ? 0 : experiment_.groups[group].choice[axis];
}

std::string Presentation::label(const std::string& key, const std::string& fallback) const {
  return labels_.contains(key) ? labels_.at(key) : fallback;
}

std::string Presentation::words(const Metric& measure) const {
  return label(measure.key, measure.words.empty() ? capitalised(measure.title) : measure.words);
}

std::string Presentation::axis_words(int axis) const {
  const std::string& key = experiment_.axes[axis].key;
  static const std::map<std::string, std::string> usual = {
      {"robots.count", "Robots"}, {"agents", "Robots"},       {"base", "Warehouse"},
      {"map.block", "Block"},     {"map.one_way", "One-way"}, {"planner.name", "Planner"}};
  const bool is_declared = std::ranges::count(keys::all(), key) > 0;
  // The last part says enough where it has a unit, as in "Window (s)".
  const std::string unit = is_declared ? keys::declaration(key).value("x-unit", "") : "";
  std::string words = unit.empty() ? key : fmt::format("{} ({})", keys::own_name(key), unit);
  std::ranges::replace_if(
      words, [](char letter) { return letter == '_' || letter == '.'; }, ' ');
  return label(key, usual.contains(key) ? usual.at(key) : capitalised(words));
}

std::string Presentation::value_words(int group, int axis) const {
  const std::string& own = axis < 0 ? experiment_.title : experiment_.axes[axis].labels[choice(group, axis)];
  return label(own, own);
}

std::string Presentation::title(int group, const std::vector<int>& axes) const {
  std::vector<std::string> parts;
  for (const int axis : axes) {
    const std::string value = value_words(group, axis);
    const bool needs_key = value.find_first_not_of("0123456789.,-[] ") == std::string::npos ||
                           value == "true" || value == "false";
    parts.push_back(needs_key ? axis_words(axis) + ": " + value : value);
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

Json presentation_in(const Json& file) {
  Json keys = Json::object();
  for (const char* key : {"tables", "figures", "labels"}) {
    if (file.contains(key)) keys[key] = file[key];
  }
  return keys;
}

const Metric& measure_named(const std::string& key) {
  return *std::ranges::find(all_measures(), key, &Metric::key);
}

bool is_name_of_usual_figure(const std::string& name) {
  constexpr std::array kOfNoMetric = {
      "success-rate", "relative-cost", "planning-time", "against-cpu", "cost-against-cost", "over-time",
      "time-shares",  "per-goal",      "ratio",         "panels",      "waiting",           "flow"};
  const std::string subject = name.substr(0, name.find_last_not_of("-0123456789") + 1);
  const bool is_metric = find_metric(name.substr(0, name.rfind('-'))) != nullptr;
  const bool is_other = std::ranges::count(kOfNoMetric, subject) > 0 && name.starts_with(subject + '-');
  return subject != name && name.find('-') != std::string::npos && (is_metric || is_other);
}

}  // namespace kinofleet
