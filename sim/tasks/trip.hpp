#pragma once

#include <cstdint>
#include <optional>

#include "kinofleet/sim/engine/assigner.hpp"

namespace kinofleet {

// Numbers from 0, of types that cannot be mixed up with each other or with a cell.
enum class TaskId : std::uint64_t {};
enum class ShelfId : std::uint32_t {};
enum class StationId : std::uint32_t {};

template <typename Id>
constexpr std::size_t index_of(Id id) {
  return static_cast<std::size_t>(id);
}

/// A task, and what it is about. With a shelf, its goals are attach, serve and detach; otherwise visits.
struct Trip : Task {
  TaskId id{};
  std::optional<ShelfId> shelf = std::nullopt;
  std::optional<StationId> station = std::nullopt;
  Time offered = 0;  ///< Its release or, in an endless stream, when it was drawn.

  /// Its first goal of this kind, which must be there.
  Goal& goal_of(ActionKind kind) { return *std::ranges::find(goals, kind, &Goal::kind); }
  [[nodiscard]] const Goal& goal_of(ActionKind kind) const {
    return *std::ranges::find(goals, kind, &Goal::kind);
  }
};

/// A robot that could take another task.
struct Applicant {
  int robot;
  Cell cell;     ///< Where its present work ends.
  Time free_in;  ///< How long from now at the soonest.
};

struct Handout {
  Applicant to;
  Trip trip;
};

}  // namespace kinofleet
