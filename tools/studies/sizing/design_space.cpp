#include "kinofleet/tools/studies/sizing/design_space.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/scenarios/files/apportion.hpp"
#include "kinofleet/sim/engine/keys.hpp"
#include "kinofleet/sim/model/error.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"
#include "kinofleet/tools/studies/sizing/arithmetic.hpp"

namespace kinofleet {
namespace {

constexpr double kMostDesigns = 2e6;
constexpr double kMostFamilies = 500;           ///< Each is loaded, and needs runs of its own.
constexpr std::size_t kMostValuesOfARange = 9;  ///< Of one that counts no part.
constexpr int kSeedsForArithmetic = 3;

/// The part whose number this key sets, or null.
const char* part_counted_by(const std::string& key) {
  if (key == kFleetKey || is_count_of_kind(key)) return "robot";
  return key == "orders.pick_stations" ? "station" : key == "battery.chargers" ? "charger" : nullptr;
}

bool is_count(const VariedKey& varied) { return varied.is_range && part_counted_by(varied.key) != nullptr; }

/// Counts come first, and of those the one with most values, as the search climbs that.
std::vector<VariedKey> keys_by_axis(std::vector<VariedKey> keys, std::set<std::string>& notes) {
  std::ranges::stable_sort(keys, std::greater(), [](const VariedKey& each) {
    return is_count(each)
               ? std::pair(part_counted_by(each.key) == std::string_view("robot") ? 2 : 1, each.values.size())
               : std::pair(0, std::size_t{0});
  });
  double designs = 1;
  double families = 1;
  for (VariedKey& each : keys) {
    if (each.key.starts_with("costs"))
      throw InputError("--vary " + each.key + ": prices are no part of a design; give them with --set");
    if (each.is_range && !is_count(each) && each.values.size() > kMostValuesOfARange) {
      std::vector<Json> some(kMostValuesOfARange);
      for (std::size_t index = 0; index < some.size(); ++index)
        some[index] = each.values[index * (each.values.size() - 1) / (some.size() - 1)];
      each.values = some;
      notes.insert(fmt::format("{} is tried only with {}; list its values to have others tried", each.key,
                               compact_json(some)));
    }
    designs *= static_cast<double>(each.values.size());
    families *= is_count(each) ? 1 : static_cast<double>(each.values.size());
  }
  if (designs > kMostDesigns || families > kMostFamilies)
    throw InputError(
        fmt::format("--vary: there may be {:.0f} designs, and {:.0f} that differ in more than their counts; "
                    "narrow the ranges",
                    kMostDesigns, kMostFamilies));
  return keys;
}

/// Changes the bill as setting that count in the config would.
void set_count(Bill& bill, const std::string& key, int count, const std::vector<int>& shares_of_kinds) {
  const std::vector<int> by_kind =
      key == kFleetKey && shares_of_kinds.size() > 1 ? apportion(shares_of_kinds, count) : std::vector{count};
  for (std::size_t index = 0; Bill::Part & part : bill.parts) {
    const bool is_meant = is_count_of_kind(key) ? key == "robots.kinds." + part.kind + ".count"
                                                : part.name == part_counted_by(key);
    if (is_meant) part.count = by_kind[index++];
  }
}

int count_in(const Bill& bill, const char* name) {
  int count = 0;
  for (const Bill::Part& part : bill.parts) count += part.name == name ? part.count : 0;
  return count;
}

/// The designs that differ in their counts alone. One config tells what all of them cost, and which are too
/// small.
class Family {
 public:
  Family(const Question& question, const DesignSpace& all, int first, const Registry& registry) : all_(all) {
    Json design = Json::object();
    for (int axis = 0; const VariedKey& each : all.keys)
      design[each.key] = each.values[all.space.place(first, axis++)];
    // A fleet may have none of one kind, but not none at all.
    if (is_count_of_kind(all.keys[0].key) && is_count(all.keys[0]) && all.keys[0].values.size() > 1 &&
        design[all.keys[0].key] == 0)
      design[all.keys[0].key] = 1;
    std::ignore = question.load(design, registry);
    Json largest = design;
    for (const VariedKey& each : std::span(all.keys).first(all.space.count_axes())) {
      const int count =
          possible_.emplace_back(question.possible_values(each, design, registry, causes_.emplace_back()));
      if (!is_count_of_kind(each.key)) largest[each.key] = each.values[count - 1];
    }
    const Json kinds = question.config_for(largest).value(Json::json_pointer("/robots/kinds"), Json::array());
    for (const Json& kind : kinds) shares_.push_back(kind.at("count"));
    configs.push_back(question.load(largest, registry));
    const bool is_drawn = configs[0].resolved.value(Json::json_pointer("/orders/scale"), 1.0) != 1;
    for (int seed = 1; is_drawn && seed < kSeedsForArithmetic; ++seed)
      configs.push_back(question.load(largest, registry, seed));
    arithmetic_.emplace(configs, question.needs);
  }

  [[nodiscard]] Bill bill_of(int design) const {
    Bill bill = configs[0].bill;
    for (int axis = 0; axis < std::ssize(possible_); ++axis)
      set_count(bill, all_.keys[axis].key, all_.keys[axis].values[all_.space.place(design, axis)], shares_);
    return bill;
  }

  /// Empty if it can be built.
  [[nodiscard]] std::string why_impossible(int design, const Bill& bill) const {
    for (int axis = 0; axis < std::ssize(possible_); ++axis) {
      if (all_.space.place(design, axis) >= possible_[axis]) return causes_[axis];
    }
    return count_in(bill, "robot") == 0 ? "it has no robots" : "";
  }

  const char* why_too_small(const Bill& bill) {
    if (!arithmetic_) return nullptr;
    const auto remembered = [&](const char* part, auto ask) {
      const auto [found, is_new] = known_.try_emplace({part, count_in(bill, part)});
      if (is_new) found->second = (*arithmetic_.*ask)(found->first.second);
      return found->second;
    };
    const char* reason = arithmetic_->why_floor_fails();
    if (reason == nullptr) reason = remembered("station", &Arithmetic::why_too_few_stations);
    return reason != nullptr ? reason : remembered("robot", &Arithmetic::why_too_few_robots);
  }

  std::vector<LoadedConfig> configs;

 private:
  const DesignSpace& all_;
  std::vector<int> possible_;        ///< By axis of a count: how many of its values the floor has room for,
  std::vector<std::string> causes_;  ///< and why not more.
  std::vector<int> shares_;
  std::optional<Arithmetic> arithmetic_;
  std::map<std::pair<std::string, int>, const char*> known_;
};

/// Refuses what would make costs or designs look equal that are not.
class Vetting {
 public:
  void see(const Bill& bill) {
    if (!bill.has_prices())
      throw InputError(
          R"(design needs prices, as in --set 'costs={"robot":28000,"station":45000,"charger":6000}')");
    for (const Bill::Part& part : bill.parts) {
      if (!part.price) unpriced_[{part.name, part.kind}].insert(part.count);
    }
  }

  void see(const LoadedConfig& config, std::span<const VariedKey> varied) {
    for (const VariedKey& each : varied) {
      const auto idle = std::ranges::find_if(config.warnings, [&](const std::string& warning) {
        return warning.starts_with(each.key + " has no effect");
      });
      if (idle != config.warnings.end()) idle_[each.key] = *idle;
      const bool is_usual = std::ranges::count(keys::all(), each.key) > 0 &&
                            config.resolved.value(pointer_of(each.key), Json()) ==
                                keys::declaration(each.key).value("default", Json());
      // A key at its default gets no warning, even where it has no effect.
      if (idle == config.warnings.end() && !is_usual) at_work_.insert(each.key);
    }
  }

  void finish(std::set<std::string>& notes) const {
    for (const auto& [key, warning] : idle_) {
      if (!at_work_.contains(key))
        throw InputError(fmt::format("--vary {} changes nothing: {}", key, warning));
    }
    for (const auto& [part, counts] : unpriced_) {
      if (counts.size() == 1) continue;
      const std::string lack =
          fmt::format("costs.{} is missing{}, and the designs differ in how many they have", part.first,
                      part.second.empty() ? "" : ", as is the cost of the kind " + part.second);
      if (part.first != "shelf") throw InputError(lack + "; give that price, or 0");
      notes.insert(lack + "; shelves count as free");
    }
  }

 private:
  static Json::json_pointer pointer_of(std::string key) {
    std::ranges::replace(key, '.', '/');
    return Json::json_pointer("/" + key);
  }

  std::map<std::pair<std::string, std::string>, std::set<int>>
      unpriced_;                             ///< The counts of each part and kind.
  std::map<std::string, std::string> idle_;  ///< By key: a warning that it has no effect.
  std::set<std::string> at_work_;            ///< The keys that have one in some design.
};

/// A new one is added to the list. -1 for none.
int place_of(const std::string& reason, std::vector<std::string>& reasons) {
  if (reason.empty()) return -1;
  const auto place = std::ranges::find(reasons, reason) - reasons.begin();
  if (place == std::ssize(reasons)) reasons.push_back(reason);
  return static_cast<int>(place);
}

}  // namespace

DesignSpace::DesignSpace(const Question& question, const Registry& registry) {
  if (question.varied.empty()) throw InputError("design needs a --vary, as in --vary robots.count=8..40");
  keys = keys_by_axis(question.varied, notes);
  for (const VariedKey& each : keys)
    space.axes.push_back({static_cast<int>(each.values.size()), is_count(each),
                          is_count(each) ? each.values[0].get<int>() : 0});
  Vetting vetting;
  int nearest = 0;
  std::tuple<bool, double> best_rank{false, -HUGE_VAL};
  for (int first = 0; first < space.size(); first += space.family_size()) {
    Family family(question, *this, first, registry);
    vetting.see(family.configs[0], keys);
    for (int design = first; design < first + space.family_size(); ++design) {
      const Bill bill = family.bill_of(design);
      vetting.see(bill);
      std::string reason = family.why_impossible(design, bill);
      const bool is_possible = reason.empty();
      if (!is_possible && count_in(bill, "robot") > 0)
        notes.insert("some designs cannot be built: " + reason);
      if (const char* small = is_possible ? family.why_too_small(bill) : nullptr) reason = small;
      const double cost = space.costs.emplace_back(bill.cost());
      const bool is_too_dear = std::ranges::any_of(
          question.needs, [&](const Need& need) { return need.key == "cost" && !need.allows(cost); });
      if (is_possible && is_too_dear) reason = "the cost does not meet the need";
      if (const std::tuple rank(is_possible && !is_too_dear, is_too_dear ? -cost : cost);
          is_possible && rank > best_rank)
        std::tie(best_rank, nearest) = std::pair(rank, design);
      reason_of.push_back(place_of(reason, reasons));
      space.is_ruled_out.push_back(!reason.empty());
    }
    if (first == 0) question.require_needs_fit(std::move(family.configs[0]));
  }
  vetting.finish(notes);
  // If none can do, the largest is run all the same, to show how far off it is.
  if (std::ranges::count(reason_of, -1) == 0) space.is_ruled_out[nearest] = false;
}

}  // namespace kinofleet
