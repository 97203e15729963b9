#include "kinofleet/tools/studies/sizing/sizing.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {
namespace {

constexpr int kMostSecondValues = 100;

/// The fleet is sized if it has a range, and otherwise the first key that has.
std::vector<VariedKey> with_sized_key_first(std::vector<VariedKey> keys) {
  if (keys.size() > 2)
    throw InputError("--vary: at most two keys can be varied; kinofleet design takes more");
  if (keys.size() == 2 && keys[1].is_range && (keys[1].key == kFleetKey || !keys[0].is_range))
    std::swap(keys[0], keys[1]);
  if (!keys.empty() && !keys[0].is_range &&
      (keys.size() == 2 || keys[0].key == kFleetKey || is_count_of_kind(keys[0].key)))
    throw InputError("--vary: the key to size needs a range, as in robots.count=4..80");
  if (keys.empty() || !keys[0].is_range) keys.insert(keys.begin(), VariedKey::parse("robots.count=1..100"));
  if (keys.size() == 2 && keys[1].values.size() > kMostSecondValues)
    throw InputError(fmt::format("--vary: the second key may have at most {} values", kMostSecondValues));
  return keys;
}

}  // namespace

Sizing::Sizing(const Question& question, const Registry& registry) {
  const std::vector<VariedKey> keys = with_sized_key_first(question.varied);
  const VariedKey& sized = keys[0];
  key_ = sized.key;
  second_key_ = keys.size() > 1 ? keys[1].key : "";
  for (const Json& second : keys.size() > 1 ? keys[1].values : std::vector<Json>(1)) {
    std::vector<VariedKey> own = keys;
    Json design = {{key_, sized.values[0]}};
    if (keys.size() > 1) {
      own[1].values.assign(1, second);
      design[second_key_] = second;
    }
    std::ignore = question.load(design, registry);  // Any fault with the least value is the user's to mend.
    std::string cause;
    const int most = sized.values[question.possible_values(sized, design, registry, cause) - 1];
    design[key_] = most;
    if (most != sized.values.back())
      notes_.insert(fmt::format("{} is tried only up to {}: {}", key_, most, cause));
    question.require_needs_fit(question.load(design, registry));
    inquiries_.emplace_back(question, std::move(own), Space::line(sized.values[0], most), registry);
  }
}

Json Sizing::heading() const {
  Json heading = {{"key", key_}};
  if (!second_key_.empty()) heading["second_key"] = second_key_;
  return heading;
}

Json Sizing::answer(Batch& batch) {
  Inquiry::finish_all(inquiries_, batch);
  Json answers = Json::array();
  int runs = 0;
  for (const Inquiry& one : inquiries_) {
    Json& own = answers.emplace_back(one.describe());
    for (Json& point : own["points"]) {
      const Json value = point["design"][key_];
      point["value"] = value;
      point.erase("design");
    }
    runs += one.search().runs();
    one.add_notes(notes_);
  }
  const auto rank = [](const Inquiry& one) {
    const int design = one.search().answer();
    const Trial& trial = one.search().trials().at(design);
    const bool is_met = trial.verdict() == Verdict::meets;
    return std::tuple(!is_met, trial.verdict() == Verdict::misses, is_met ? design : -trial.nearness());
  };
  Json sizing = answers[std::ranges::min_element(inquiries_, {}, rank) - inquiries_.begin()];
  sizing["runs"] = runs;
  if (!second_key_.empty()) sizing["answers"] = answers;
  sizing["warnings"] = batch.discretion()(std::vector(notes_.begin(), notes_.end()));
  return sizing;
}

}  // namespace kinofleet
