#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "kinofleet/planners/builtin.hpp"
#include "kinofleet/sim/model/error.hpp"

namespace kinofleet {

class OutputFolder;

/// One run of a warehouse, which can be stopped and looked at. Neither changes its trace or its result.
/// Each object may be used by one thread at a time, and objects are independent of each other.
/// Bad input throws InputError. If running throws anything else, the object is of no further use.
class Simulation {
 public:
  struct Robot {
    double x = 0;  ///< In cells, and fractional in a move.
    double y = 0;
    Heading heading = kEast;  ///< In a turn, that before it.
    bool has_shelf = false;
    bool has_task = false;                  ///< Or must charge.
    std::optional<ActionKind> action = {};  ///< None while it waits.
    std::int64_t goals = 0;
    std::optional<double> charge = {};  ///< In Wh, if it has a battery.
    std::optional<Cell> next_goal = {};
  };

  struct Station {
    std::string name;
    int x = 0;
    int y = 0;
    std::int64_t served = 0;         ///< Shelves.
    std::vector<Order> orders = {};  ///< Those in its slots.
  };

  /// Orders are followed up when a robot or the planner needs them, so these may be up to a period old. So
  /// may the orders of a station.
  struct Orders {
    std::int64_t backlog = 0;
    std::int64_t open = 0;  ///< At stations.
    std::int64_t waiting_for_stock = 0;
    std::int64_t completed = 0;  ///< This and the next count a unit from when its pick begins.
    std::int64_t units = 0;
    std::optional<std::int64_t> listed = {};  ///< Those of an order file that the run is given.
  };

  /// Totals since the start, by cell. A move counts when it ends, and a wait when the action after it does.
  struct CellUse {
    std::array<std::int64_t, 4> passes{};  ///< The robots that have left it to the N, E, S and W.
    double waiting_seconds = 0;            ///< Of robots that have a task.
  };

  /// `config` is a file or the name of a shipped example. `settings` are "KEY=VALUE", as for `--set`.
  /// If an `earlier` simulation has the same floor and robots' limits, the two share their travel-time
  /// tables.
  explicit Simulation(const std::string& config, const std::vector<std::string>& settings = {},
                      const Registry& registry = builtin_registry(), const Simulation* earlier = nullptr);

  /// Paths in the config are relative to the working folder.
  static Simulation from_json(const Json& config, const Registry& registry = builtin_registry(),
                              const Simulation* earlier = nullptr);

  /// A copy goes on exactly as the original would, and writes no files. It may be made at any time, also by
  /// an assigner. Throws InputError if the planner or a rule does not override `copy`, as an outside program
  /// cannot.
  Simulation(const Simulation& other);
  Simulation& operator=(const Simulation& other);
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;
  ~Simulation();

  /// Without this, no file is written. Call it before running. The files appear when `finish` returns. A
  /// folder that holds a result is refused, unless `force` allows replacing it.
  void write_into(const std::filesystem::path& folder, bool with_trace = true, bool force = false);

  /// The same for a caller that has more to write, and then publishes the folder itself.
  void draft_into(OutputFolder& folder, bool with_trace);

  /// After `write_into`: the first 20 episodes that fail go into that folder, for `kinofleet episode`.
  void save_failed_episodes();

  /// Does all that happens up to and at this time. A time that is past does nothing, and the run's duration
  /// is the limit.
  void run_until(double seconds);

  /// The same, but it stops at the next offer in place of asking the assigner, and returns it. The offer
  /// lasts until it is answered. Until then it is returned again, and `run_until` would put it to the
  /// assigner.
  std::optional<Offer> run_to_offer(double seconds);
  void answer(std::vector<Pairing> pairs);

  /// Runs to the end, and returns what `kinofleet run` writes to result.json.
  Json finish();

  /// Replaces the tolls of `planner.tolls` and `planner.map_tolls`, from the next episode on. It has four
  /// numbers for each cell, in reading order: the seconds for leaving it to the N, E, S and W.
  void set_tolls(std::span<const double> seconds);

  /// With every default filled in.
  [[nodiscard]] const Json& config() const;

  /// About the config. The result has these too, and those about the run.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  [[nodiscard]] double time() const;

  /// With the duration "orders" it is 10⁸ s until the run is about to end.
  [[nodiscard]] double duration() const;
  [[nodiscard]] bool done() const { return time() >= duration(); }
  [[nodiscard]] std::int64_t goals() const;
  [[nodiscard]] std::vector<Robot> robots() const;
  [[nodiscard]] std::vector<Station> stations() const;
  [[nodiscard]] std::vector<CellUse> traffic() const;

  /// The floor as it was at the start, and the times that robots take on it.
  [[nodiscard]] const World& world() const;

  /// The same as the rows of a layout.
  [[nodiscard]] const std::vector<std::string>& rows() const;

  /// The cells of the shelves that no robot carries.
  [[nodiscard]] std::vector<Cell> standing_shelves() const;

  /// None if the config has no orders.
  [[nodiscard]] std::optional<Orders> orders() const;

 private:
  struct State;

  explicit Simulation(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace kinofleet
