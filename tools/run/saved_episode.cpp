#include "kinofleet/tools/run/saved_episode.hpp"

#include <fmt/core.h>

#include "kinofleet/scenarios/files/json_file.hpp"
#include "kinofleet/scenarios/files/text_file.hpp"
#include "kinofleet/sim/record/episode_json.hpp"
#include "kinofleet/sim/record/trace_json.hpp"
#include "kinofleet/sim/simulation/plan_check.hpp"
#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/output/json_text.hpp"

namespace kinofleet {
namespace {

constexpr const char* kEpisodeKey = "saved_episode";

const char* name_of(PlanTiming timing) { return timing == PlanTiming::exact ? "timed plans" : "paths"; }

}  // namespace

void save_episode(OutputFolder& folder, const LoadedConfig& config, PlanTiming timing, const Episode& episode,
                  const std::string& reason) {
  Json saved = {{"failure", reason},
                {"answers", name_of(timing)},
                {"config", config.resolved},
                {"episode", episode_json(episode)},
                {kEpisodeKey, 1}};
  // The goals are given, and the assigner may be a function that only this process has.
  for (const char* key : {"assigner", "command", "folder", "timeout"}) saved["config"]["tasks"].erase(key);
  folder.write(fmt::format("episode-{}.json", to_seconds(episode.now)),
               saved.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n');
}

Json run_saved_episode(const std::filesystem::path& file, const std::vector<std::string>& settings,
                       const Registry& registry) {
  // That of a large fleet is far larger than any config.
  const Json saved = parse_json(read_text(file, kMostGoodsFileBytes), file.string(), SIZE_MAX);
  const auto refusal = [&](const std::string& cause) { return InputError(file.string() + ": " + cause); };
  if (!saved.contains(kEpisodeKey) || !saved.contains("config") || !saved.contains("episode"))
    throw refusal("this is no episode that kinofleet run --save-failures wrote");
  if (saved[kEpisodeKey] != 1) throw refusal("this kinofleet reads saved episodes of version 1");
  const Json given = with_settings(saved["config"], anchored(settings), registry);
  if (const Json::json_pointer name("/planner/name");
      given.contains(name) && given[name] == "python" && !registry.planners.contains("python"))
    throw refusal("its planner was a Python function; give that to kinofleet.run_episode as planner=");
  const LoadedConfig config = load_config(given, file, registry);
  const PlanTiming timing = config.planner->abilities().timing;
  if (saved.value("answers", Json()) != name_of(timing))
    throw refusal(fmt::format("{} gives {}, and the episode's previous plans are of the other kind",
                              config.planner_name, name_of(timing)));

  const World& first = *config.scenario.world;
  std::optional<World> world;
  std::optional<Episode> episode;
  try {
    world.emplace(first, read_episode_grid(saved["episode"], first.grid()));
    episode.emplace(read_episode(saved["episode"], *world));
  } catch (const InputError& error) {
    throw refusal(fmt::format("the episode is damaged, or its map has changed: {}", error.what()));
  }
  Outcome outcome = checked(*episode, call_planner(*config.planner, *episode), timing);
  config.planner->finish();
  if (outcome.status != Outcome::Status::failed && timing == PlanTiming::order_only)
    outcome = driven(*episode, std::move(outcome.plans));
  return {{"time", to_seconds(episode->now)},
          {"failure_in_run", saved.value("failure", Json())},
          {"failure", outcome.status == Outcome::Status::failed ? Json(outcome.reason) : Json()},
          {"warnings", config.warnings}};
}

}  // namespace kinofleet
