#pragma once

#include "kinofleet/planners/coordination/coordinator.hpp"
#include "kinofleet/sim/engine/options.hpp"

// The config keys that the planners built on a coordinator have in common.

namespace kinofleet {

enum class Use : std::uint8_t { lifelong, one_shot };

/// Which defaults the other keys have. Each can still be set, so a study can change one thing at a time.
enum class Variant : std::uint8_t { ours, paper };

Variant read_variant(const Options& options);

/// A switch for one of our departures, which is off by default in the paper's variant.
bool read_departure(const Options& options, const std::string& name, Variant variant);

SearchSettings read_search_settings(const Options& options, Use use, Variant variant = Variant::ours,
                                    std::optional<SearchSettings> lifelong = std::nullopt);

/// Search steps in a second of CPU, which turn the paper's time limit into a count. This is the rate of the
/// paper's SSIPP with BAS on `congest`, on the machine of docs/benchmarks.md.
inline constexpr double kUsualStepsPerSecond = 4e6;

std::unique_ptr<Coordinator> read_coordinator(const Options& options, Use use,
                                              Variant variant = Variant::ours,
                                              double steps_per_second = kUsualStepsPerSecond);

/// Puts that coordinator over the search.
std::unique_ptr<Planner> read_coordinated_planner(const Options& options, Use use, Variant variant,
                                                  std::unique_ptr<RobotSearch> search,
                                                  double steps_per_second = kUsualStepsPerSecond);

}  // namespace kinofleet
