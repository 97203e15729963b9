#include "kinofleet/tools/studies/sizing/design.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/tools/studies/sizing/reserves.hpp"

namespace kinofleet {
namespace {

constexpr std::size_t kMostGroups = 1000;

/// Of the runs that are shown, that whose first figure is in the middle.
int typical_seed(const Trial& trial, std::span<const Need> needs) {
  using Stage = Trial::Stage;
  const Stage stage = trial.evidence(Stage::confirmation).runs() > 0 ? Stage::confirmation : Stage::search;
  const std::size_t need = std::min<std::size_t>(
      std::ranges::find(needs, false, &Need::is_fixed) - needs.begin(), needs.size() - 1);
  std::vector<std::pair<double, int>> figures;
  for (int seed = Trial::first_seed(stage); const Sample& sample : trial.evidence(stage).samples()) {
    const Sample::Figure figure = sample.figures[need].value_or(Sample::Figure());
    figures.emplace_back(figure.value / figure.chances, seed++);
  }
  std::ranges::sort(figures);
  return figures[figures.size() / 2].second;
}

}  // namespace

Json Design::heading() const {
  Json heading = Json::object();
  for (const VariedKey& each : all_.keys) heading["keys"].push_back(each.key);
  return heading;
}

/// The key under "cheaper" that counts it, and the reason if arithmetic has one.
std::pair<std::string, std::string> Design::fate_of(int design) const {
  const auto& trials = inquiry_.search().trials();
  if (all_.reason_of[design] >= 0) return {"by_arithmetic", all_.reasons[all_.reason_of[design]]};
  if (inquiry_.refusals().contains(design)) return {"by_arithmetic", inquiry_.refusals().at(design)};
  if (!trials.contains(design)) return {"not_tried", ""};
  return {trials.at(design).verdict() == Verdict::misses ? "by_runs" : "not_shown", ""};
}

/// A group has designs of one fate that follow each other on the first axis.
Json Design::cheaper_designs(double cost) const {
  const Space& space = all_.space;
  Json cheaper = {
      {"by_arithmetic", 0}, {"by_runs", 0}, {"not_shown", 0}, {"not_tried", 0}, {"groups", Json::array()}};
  for (int design = 0; design < space.size(); ++design) {
    if (space.costs[design] >= cost) continue;
    const int first = design;
    const auto fate = fate_of(first);
    while (space.axes[0].is_count && space.place(design, 0) + 1 < space.axes[0].size &&
           space.costs[design + 1] < cost && fate_of(design + 1) == fate)
      ++design;
    cheaper[fate.first] = cheaper[fate.first].get<int>() + design - first + 1;
    if (cheaper["groups"].size() == kMostGroups) continue;
    Json group = {{"from", inquiry_.values_of(first)}, {"designs", design - first + 1}, {"fate", fate.first}};
    if (!fate.second.empty()) group["reason"] = fate.second;
    cheaper["groups"].push_back(group);
  }
  return cheaper;
}

/// Those for which all designs that differ in nothing else have had the very same runs.
void Design::note_idle_keys() {
  const Space& space = all_.space;
  for (int axis = 0; axis < std::ssize(space.axes); ++axis) {
    std::map<int, std::set<std::string>> outcomes;  // By the design that has place 0 on this axis.
    for (const auto& [design, trial] : inquiry_.search().trials())
      outcomes[design - space.place(design, axis) * space.stride(axis)].insert(
          trial.evidence(Trial::Stage::search).samples()[0].fingerprint);
    const bool has_pairs = outcomes.size() < inquiry_.search().trials().size();
    if (has_pairs && std::ranges::all_of(outcomes, [](const auto& each) { return each.second.size() == 1; }))
      all_.notes.insert(
          fmt::format("{} changed nothing in the runs that differ only by it", all_.keys[axis].key));
  }
}

Json Design::answer(Batch& batch) {
  Inquiry::finish_all(std::span(&inquiry_, 1), batch);
  const Search& search = inquiry_.search();
  const int best = search.answer();
  Json design = inquiry_.describe();
  for (std::size_t index = 0; const auto& [tried, trial] : search.trials())
    design["points"][index++]["cost"] = all_.space.costs[tried];
  const Bill bill = question_.load(design["answer"], registry_).bill;
  design["cost"] = bill.cost();
  design["bill"] = bill.json();
  if (design["met"] == false && all_.reason_of[best] >= 0) {
    design["hopeless"] = all_.reasons[all_.reason_of[best]];
    design["undecided"] = false;
    design["limit"] = nullptr;  // What limits its runs is not what rules it out.
  }
  design["cheaper"] = cheaper_designs(design["met"] == true ? all_.space.costs[best] : HUGE_VAL);
  fmt::print(stderr, "finishing the page\n");
  if (design["met"] == true) design.update(measure_reserves(question_, design, batch, registry_));
  const int seed = typical_seed(search.trials().at(best), question_.needs);
  design["typical_run"] = batch.run_with_trace(question_.config_for(design["answer"], seed)).string();
  design["runs"] = batch.runs_asked();
  for (Json& group : design["cheaper"]["groups"]) {
    if (group.contains("reason")) group["reason"] = batch.discretion()(group["reason"].get<std::string>());
  }
  note_idle_keys();
  inquiry_.add_notes(all_.notes);
  design["warnings"] = batch.discretion()(std::vector(all_.notes.begin(), all_.notes.end()));
  return design;
}

}  // namespace kinofleet
