#include "kinofleet/tools/studies/compare/experiment.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "kinofleet/scenarios/config/config.hpp"
#include "kinofleet/scenarios/config/path_keys.hpp"
#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/scenarios/input_limits.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/output/discretion.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/studies/compare/presentation.hpp"

namespace kinofleet {
namespace {

namespace fs = std::filesystem;

/// Takes an object's "label" out of it. Without one, its name and its other keys make a label.
std::string take_label(const std::string& key, Json& value) {
  if (value.is_string() && (is_path_key(key) || key == "base"))
    return fs::path(value.get<std::string>()).stem().string();
  if (!value.is_object() || value.empty()) {
    const Json shown = sendable(value, keys::own_name(key));
    return shown.is_string() ? shown.get<std::string>() : compact_json(shown);
  }
  if (value.contains("label") && value["label"].is_string()) {
    std::string label = value["label"];
    value.erase("label");
    return label;
  }
  std::vector<std::string> parts;
  for (const auto& item : value.items()) {
    if (item.key() == "folder") continue;
    const std::string text = take_label(key + "." + item.key(), item.value());
    parts.insert(item.key() == "name" ? parts.begin() : parts.end(),
                 item.key() == "name" ? text : item.key() + "=" + text);
  }
  return fmt::format("{}", fmt::join(parts, " "));
}

/// Whether this is no config key but the name of a bundle of them. Each of its values is then an object with
/// a "label", and config keys that change together.
bool is_bundle(const std::string& name, const Json& values) {
  const auto is_config_key = [](const std::string& key) {
    return std::ranges::count(keys::in_section(""), key.substr(0, key.find('.'))) > 0;
  };
  const auto is_labelled_keys = [&](const Json& value) {
    bool fits = value.is_object() && value.value("label", Json()).is_string();
    for (const auto& item : value.items())
      fits = fits && (item.key() == "label" || is_config_key(item.key()));
    return fits;
  };
  return !is_config_key(name) && values.is_array() && !values.empty() &&
         std::ranges::any_of(values, is_labelled_keys);
}

/// A config key that is varied, with its value for each of its axis's. None leaves the key as it is.
struct Varied {
  std::string key;
  std::vector<std::optional<Json>> values;
  std::size_t axis;
};

class ExperimentReader {
 public:
  ExperimentReader(const Json& file, const fs::path& path, const ExperimentOverrides& overrides)
      : options_(file, path.string()), overrides_(overrides) {
    experiment_.file = experiment_.base_file = path;
    experiment_.presentation = presentation_in(file);
  }

  Experiment read() && {
    read_version(options_);
    experiment_.title = options_.text("title").value_or(experiment_.file.stem().string());
    experiment_.timeout = options_.number("timeout", 0, {0, 1e9});
    experiment_.traces = options_.flag("traces", false);
    experiment_.check = options_.flag("check", false);
    seeds_ = overrides_.seeds.value_or(options_.integer("seeds", 1, {1, kMostRuns}));
    baseline_ = options_.value("baseline");
    for (const char* key : {"base", "set", "instances", "vary", "metric", "tables", "figures", "labels"})
      options_.value(key);
    options_.refuse_unknown_keys();

    experiment_.groups.push_back({{}, read_base()});
    if (options_.has("instances")) read_instances();
    read_vary();
    options_.refuse_unknown_keys();
    require_size(1);
    for (int scenario = std::min(scenarios_, 1); scenario <= scenarios_; ++scenario) {
      for (int seed = 0; seed < seeds_; ++seed) experiment_.replicates.push_back({seed, scenario});
    }
    experiment_.one_shot = scenarios_ > 0 || is_one_shot(experiment_.groups[0].config);
    choose_baseline();
    read_metric();
    std::ignore = Presentation(experiment_);  // A bad request is refused before any run.
    return std::move(experiment_);
  }

 private:
  [[nodiscard]] fs::path folder() const { return experiment_.file.parent_path(); }

  const Json& object_at(const char* key) const {
    if (options_.has(key) && !options_.value(key).is_object())
      options_.refuse(key, "expected an object of config keys");
    return options_.value(key);
  }

  /// Paths in an experiment are relative to it, and not to its base.
  void set(Json& config, const std::string& key, const Json& value) const {
    if (key == "seed")
      options_.refuse("seeds", "this key sets the seeds, so leave \"seed\" out of the others");
    if (key == "map" && value.is_string() && is_example(value)) {
      config[key] = read_movable_base(value).value(key, Json());
      return;
    }
    set_dotted_key(config, key, with_absolute_paths(key, value, folder()), experiment_.file.string());
    const auto folder_key = folder_key_for(key);
    if (folder_key && !config[key.substr(0, key.find('.'))].contains("folder")) set(config, *folder_key, ".");
  }

  void require_size(std::size_t factor) const {
    const double runs = static_cast<double>(experiment_.groups.size() * factor) *
                        static_cast<double>(seeds_) * std::max(1, scenarios_);
    if (runs > kMostRuns)
      options_.refuse("vary", fmt::format("the experiment has more than the limit of {} runs", kMostRuns));
  }

  /// With an ending it is the user's own file, and an example must not stand in for it.
  [[nodiscard]] bool is_example(const std::string& name) const {
    return name == fs::path(name).stem() && !exists(folder() / name) && exists(file_or_example(name));
  }

  [[nodiscard]] fs::path config_file(const std::string& name) const {
    return is_example(name) ? file_or_example(name) : folder() / name;
  }

  /// A config whose paths no longer depend on where its file lies.
  [[nodiscard]] Json read_movable_base(const Json& name) const {
    if (!name.is_string() || name.get<std::string>().empty())
      options_.refuse("vary.base", "expected the names of config files or of shipped examples");
    const fs::path file = config_file(name);
    Json config = read_config(file);
    for (const auto& item : config.items())
      item.value() = with_absolute_paths(item.key(), item.value(), file.parent_path());
    return config;
  }

  Json read_base() {
    Json base = options_.has("base") ? options_.value("base") : Json::object();
    if (base.is_string() && !base.get<std::string>().empty())
      base = read_config(experiment_.base_file = config_file(base));
    return with_keys_set(std::move(base));
  }

  [[nodiscard]] Json with_keys_set(Json base) const {
    if (!base.is_object()) options_.refuse("base", "expected a config, or the name of its file");
    for (const auto& item : object_at("set").items()) set(base, item.key(), item.value());
    return base;
  }

  /// Benchmark maps, each with robot counts of its own. Their scenarios serve as replicates.
  void read_instances() {
    const Options instances = options_.section("instances");
    const auto given_folder = instances.text("folder");
    if (given_folder.value_or("").empty() && !overrides_.maps_folder)
      instances.refuse("folder", "name the folder of the benchmark maps here, or with --maps");
    const fs::path maps_folder =
        absolute(overrides_.maps_folder ? fs::path(*overrides_.maps_folder) : folder() / *given_folder);
    scenarios_ = static_cast<int>(instances.integer("scenarios", 1, {1, 1000}));
    const Json& maps = instances.value("maps");
    const auto is_counts = [](const Json& counts) {
      return counts.is_array() && !counts.empty() && std::ranges::all_of(counts, &Json::is_number_unsigned) &&
             std::set(counts.begin(), counts.end()).size() == counts.size();
    };
    if (!maps.is_object() || maps.empty() || !std::ranges::all_of(maps, is_counts)) {
      instances.refuse("maps",
                       R"(expected each map's name with its robot counts, as in {"den520d": [50, 100]})");
    }
    const Json& drawn = instances.value("drawn");
    const auto is_listed = [&](const Json& name) { return name.is_string() && maps.contains(name); };
    if (instances.has("drawn") && (!drawn.is_array() || !std::ranges::all_of(drawn, is_listed)))
      instances.refuse("drawn", R"(expected a list of names from "maps")");
    std::set<std::uint64_t> counts;
    for (const Json& list : maps) counts.insert(list.begin(), list.end());
    Axis by_map{"map"};
    Axis by_count{"agents"};
    for (const std::uint64_t count : counts) {
      by_count.labels.push_back(std::to_string(count));
      by_count.numbers.push_back(static_cast<double>(count));
    }
    const Json base = std::exchange(experiment_.groups, {})[0].config;
    for (const auto& map : maps.items()) {
      for (const Json& count : map.value()) {
        const auto position = std::distance(counts.begin(), counts.find(count));
        Group& group = experiment_.groups.emplace_back(
            Group{{static_cast<int>(by_map.labels.size()), static_cast<int>(position)}, base});
        group.config["map"] = (maps_folder / (map.key() + ".map")).string();
        group.config["agents"] = count;
        if (std::ranges::count(drawn, Json(map.key())) > 0) group.config["draw"] = 1;
        require_size(1);
      }
      by_map.labels.push_back(map.key());
    }
    experiment_.axes = {by_map, by_count};
  }

  Axis read_axis(const std::string& key, Json& values) {
    if (!values.is_array() || values.empty()) options_.refuse("vary." + key, "expected a list of values");
    Axis axis{key};
    std::map<std::string, int> uses;
    for (Json& value : values) {
      const bool is_baseline = baseline_.is_object() && baseline_.contains(key) && baseline_[key] == value;
      const bool is_program = folder_key_for(key) || (value.contains("command") && !value.contains("label"));
      std::string& label = axis.labels.emplace_back(take_label(key, value));
      // Labels leave out a program's arguments, which may be all that tells two apart.
      if (const int use = ++uses[label]; use > 1) {
        if (!is_program)
          options_.refuse("vary." + key, fmt::format("two values are both called \"{}\"", label));
        label += fmt::format(" ({})", use);
      }
      if (is_baseline) baseline_ = {{key, label}};
      if (value.is_number()) axis.numbers.push_back(value);
    }
    if (axis.numbers.size() < values.size()) axis.numbers.clear();
    return axis;
  }

  /// Whether a key lies in an object that is varied.
  [[nodiscard]] bool is_inside_varied(const std::string& key) const {
    return std::ranges::any_of(varied_, [&](const Varied& each) { return key.starts_with(each.key + "."); });
  }

  /// Whether one of the objects that are varied gives this key.
  [[nodiscard]] bool is_given_by_varied(const std::string& key) const {
    for (const Varied& each : varied_) {
      if (!key.starts_with(each.key + ".")) continue;
      const auto gives_key = [&](const std::optional<Json>& value) {
        const Json* place = value ? &*value : nullptr;
        for (const std::string_view part : split(std::string_view(key).substr(each.key.size() + 1), '.')) {
          if (place == nullptr || !place->contains(std::string(part))) return false;
          place = &place->at(std::string(part));
        }
        return true;
      };
      if (std::ranges::any_of(each.values, gives_key)) return true;
    }
    return false;
  }

  /// What is set for all runs must not change what is varied, or the labels would no longer be true.
  void require_nothing_undone() const {
    const auto refuse = [&](const std::string& key) {
      options_.refuse("vary", fmt::format("setting {} for all runs would undo what is varied", key));
    };
    for (const auto& item : object_at("set").items()) {
      if (std::ranges::count(varied_, item.key(), &Varied::key) > 0)
        options_.refuse("set", item.key() + " is varied too");
      if (is_given_by_varied(item.key())) refuse(item.key());
    }
    const bool sets_fleet = std::ranges::count(varied_, "robots.count", &Varied::key) > 0 ||
                            std::ranges::count(overrides_.settings, "robots.count", &Setting::key) > 0;
    if (const auto kind = std::ranges::find_if(varied_, is_count_of_kind, &Varied::key);
        kind != varied_.end() && sets_fleet)
      options_.refuse(
          "vary",
          fmt::format("{} changes the size of the fleet, so robots.count cannot be set with it", kind->key));
    for (const Setting& setting : overrides_.settings) {
      const std::string& key = setting.key;
      if (is_count_of_kind(key) && std::ranges::count(varied_, "robots.count", &Varied::key) > 0) refuse(key);
      const auto is_replaced = [&](const auto& each) { return (each.key + ".").starts_with(key + "."); };
      if (key == "seed" || is_given_by_varied(key) || std::ranges::any_of(experiment_.axes, is_replaced) ||
          std::ranges::any_of(varied_, is_replaced))
        refuse(key);
    }
  }

  /// For the last axis, which has `count` values.
  Varied& varied_key(const std::string& key, std::size_t count) {
    const std::size_t axis = experiment_.axes.size() - 1;
    const auto known = std::ranges::find(varied_, key, &Varied::key);
    if (known == varied_.end())
      return varied_.emplace_back(Varied{key, std::vector<std::optional<Json>>(count), axis});
    if (known->axis != axis)
      options_.refuse("vary", fmt::format("{} is varied both by {} and by {}", key,
                                          experiment_.axes[known->axis].key, experiment_.axes[axis].key));
    return *known;
  }

  void add_axis(const std::string& name, Json values) {
    const bool is_together = is_bundle(name, values);
    if (is_together && !std::ranges::all_of(values, &Json::is_object))
      options_.refuse("vary." + name, R"(expected objects, each with a "label" and config keys)");
    experiment_.axes.push_back(read_axis(name, values));
    const bool is_base = name == "base" && !is_together;
    if (is_base && (options_.has("base") || options_.has("instances")))
      options_.refuse("vary.base", R"(it does not go with "base" or "instances")");
    for (std::size_t index = 0; index < values.size() && !is_base; ++index) {
      const Json changes = is_together ? values[index] : Json{{name, values[index]}};
      for (const auto& change : changes.items())
        varied_key(change.key(), values.size()).values[index] = change.value();
    }
    for (const Group& group : std::exchange(experiment_.groups, {})) {
      for (int value = 0; value < std::ssize(values); ++value) {
        experiment_.groups.emplace_back(group).choice.push_back(value);
        if (is_base) experiment_.groups.back().config = with_keys_set(read_movable_base(values[value]));
      }
    }
  }

  void read_vary() {
    for (const auto& item : object_at("vary").items()) {
      require_size(item.value().size());
      add_axis(item.key(), item.value());
    }
    require_nothing_undone();

    // "planner" goes before "planner.window", which it would otherwise wipe out.
    std::ranges::stable_sort(varied_, {},
                             [](const Varied& each) { return std::ranges::count(each.key, '.'); });
    for (Group& group : experiment_.groups) {
      for (const auto& [key, values, axis] : varied_) {
        if (const std::optional<Json>& value = values[group.choice[axis]]) set(group.config, key, *value);
      }
      for (const auto& item : object_at("set").items()) {
        if (is_inside_varied(item.key())) set(group.config, item.key(), item.value());
      }
      for (const Setting& setting : overrides_.settings)
        apply_setting(group.config, with_paths_found(setting, experiment_.base_file.parent_path()));
    }
  }

  void read_metric() {
    if (!options_.has("metric")) return;
    if (experiment_.one_shot) options_.refuse("metric", "one-shot runs are compared by their cost");
    experiment_.is_metric_chosen = true;
    std::vector<std::string> keys;
    for (const Metric& metric : all_metrics()) keys.push_back(metric.key);
    experiment_.metric = *find_metric(options_.choice("metric", "", keys));
    if (const std::string section = experiment_.metric.section();
        !section.empty() && !experiment_.has_section(section))
      options_.refuse("metric", fmt::format("no run's config has \"{}\"", section));
  }

  void choose_baseline() {
    const std::vector<Axis>& axes = experiment_.axes;
    experiment_.compared_axis = usual_compared_axis(axes);
    if (scenarios_ > 0 && axes.size() == 2) experiment_.compared_axis = -1;
    if (overrides_.baseline) baseline_ = *overrides_.baseline;
    if (baseline_.is_null()) return;

    const bool names_key = baseline_.is_object() && baseline_.size() == 1;
    const std::string label = take_label("", names_key ? baseline_.front() : baseline_);
    std::vector<std::string> labels;
    for (int axis = static_cast<int>(axes.size()) - 1; axis >= 0; --axis) {
      const auto found = std::ranges::find(axes[axis].labels, label);
      labels.insert(labels.end(), axes[axis].labels.begin(), axes[axis].labels.end());
      if (found == axes[axis].labels.end() || (names_key && baseline_.begin().key() != axes[axis].key))
        continue;
      experiment_.compared_axis = axis;
      experiment_.baseline = static_cast<int>(found - axes[axis].labels.begin());
      return;
    }
    options_.refuse("baseline", fmt::format("\"{}\" is not among the values that are varied{}", label,
                                            suggest(label, labels)));
  }

  Options options_;
  const ExperimentOverrides& overrides_;
  Experiment experiment_;
  std::vector<Varied> varied_;
  Json baseline_;
  std::int64_t seeds_ = 1;
  int scenarios_ = 0;
};

}  // namespace

int usual_compared_axis(const std::vector<Axis>& axes) {
  const auto planners = std::ranges::find_if(
      axes, [](const Axis& axis) { return axis.key == "planner" || axis.key == "planner.name"; });
  return static_cast<int>(planners == axes.end() ? std::ssize(axes) - 1 : planners - axes.begin());
}

Json Experiment::config_of(const Group& group, Replicate replicate) const {
  Json config = group.config;
  config["seed"] = replicate.seed;
  if (replicate.scenario > 0 && config.contains("draw")) {
    config["draw"] = replicate.scenario;
  } else if (replicate.scenario > 0) {
    const fs::path map = config["map"].get<std::string>();
    config["scen"] =
        fmt::format("{}-random-{}.scen", (map.parent_path() / map.stem()).string(), replicate.scenario);
  }
  return config;
}

bool Experiment::has_section(const std::string& section) const {
  const Json::json_pointer kind("/tasks/kind");  // Orders need no section to be a kind of task.
  return std::ranges::any_of(groups, [&](const Group& group) {
    return group.config.contains(section) || (group.config.contains(kind) && group.config[kind] == section);
  });
}

std::string Experiment::describe(const Group& group) const {
  std::vector<std::string> parts;
  parts.reserve(axes.size());
  for (std::size_t axis = 0; axis < axes.size(); ++axis)
    parts.push_back(axes[axis].key + " " + axes[axis].labels[group.choice[axis]]);
  return parts.empty() ? "the base config" : fmt::format("{}", fmt::join(parts, ", "));
}

InputError Experiment::fault_in(const Group& group, const InputError& error) const {
  return InputError(fmt::format("{}, with {}: {}", file.string(), describe(group), error.what()));
}

Experiment parse_experiment(const Json& file, const fs::path& path, const ExperimentOverrides& overrides) {
  return ExperimentReader(file, path, overrides).read();
}

}  // namespace kinofleet
