#include "kinofleet/tools/run/simulation.hpp"

#include <cmath>
#include <set>

#include <fmt/core.h>

#include "kinofleet/tools/run/examples.hpp"
#include "kinofleet/tools/run/run.hpp"

namespace kinofleet {
namespace {

Simulation::Robot look_at_robot(const Run& run, const Grid& grid, int id) {
  const RunState& state = run.state();
  const Whereabouts motion = state.executor->motion(id);
  const Pose pose = motion.before.pose;
  const auto towards = [&](Heading way) { return pose.heading == way ? motion.cells_ahead : 0; };
  Simulation::Robot robot{.x = grid.x(pose.cell) + towards(kEast) - towards(kWest),
                          .y = grid.y(pose.cell) + towards(kSouth) - towards(kNorth),
                          .heading = pose.heading,
                          .has_shelf = motion.before.loaded,
                          .has_task = state.dispatcher.has_task(id),
                          .goals = run.metrics().robots[id].goals};
  if (motion.action) robot.action = motion.action->kind;
  if (const auto& assignments = state.dispatcher.work()[id].assignments; !assignments.empty())
    robot.next_goal = assignments[0].trip.goals[assignments[0].goals_done].cell;
  if (state.batteries) {
    Gauge gauge = state.batteries->gauges()[id];
    if (motion.action) gauge.add({motion.action->kind, motion.action->start, state.now, pose});
    gauge.rest_until(state.now);
    robot.charge = std::max(0.0, gauge.level());
    // Planners see a stay on a charger as a visit, or as none at all.
    if (gauge.is_charging() && robot.action.value_or(ActionKind::visit) == ActionKind::visit)
      robot.action = ActionKind::charge;
  }
  return robot;
}

}  // namespace

struct Simulation::State {
  /// Finishing uses the engine up, so what it last showed is kept.
  struct End {
    std::vector<Robot> robots;
    std::vector<Station> stations;
    std::optional<Orders> orders;
    std::vector<CellUse> traffic;
    Json result;
  };

  State(const NamedConfig& named, const Registry& registry, const Simulation* earlier)
      : run(load_config(named.config, named.path, registry,
                        earlier != nullptr ? earlier->state_->run.config().scenario.world : nullptr)) {}

  State(const State& other) : run(other.run), may_choose_folder(!other.run.state().episode), end(other.end) {}

  void require_choice_of_folder() const {
    if (!may_choose_folder) throw InputError("write_into must come once, and before the simulation runs");
  }

  /// None if there is nothing to do.
  std::optional<Time> time_to_run_to(double seconds) {
    if (std::isnan(seconds)) throw InputError("run_until needs a time, and was given NaN");
    if (end || seconds < to_seconds(run.state().now)) return std::nullopt;
    may_choose_folder = false;
    return seconds < to_seconds(run.state().clock.end()) ? from_seconds(seconds) : kForever;
  }

  std::unique_ptr<OutputFolder> own_folder;
  Run run;
  bool may_choose_folder = true;
  std::optional<End> end;
};

Simulation::Simulation(std::unique_ptr<State> state) : state_(std::move(state)) {}

Simulation::Simulation(const std::string& config, const std::vector<std::string>& settings,
                       const Registry& registry, const Simulation* earlier)
    : Simulation(std::make_unique<State>(read_named(config, settings, registry), registry, earlier)) {}

Simulation Simulation::from_json(const Json& config, const Registry& registry, const Simulation* earlier) {
  return Simulation(std::make_unique<State>(NamedConfig{config, "config"}, registry, earlier));
}

Simulation::Simulation(const Simulation& other) : state_(std::make_unique<State>(*other.state_)) {}

Simulation& Simulation::operator=(const Simulation& other) { return *this = Simulation(other); }

Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

void Simulation::write_into(const std::filesystem::path& folder, bool with_trace, bool force) {
  state_->require_choice_of_folder();
  auto opened = std::make_unique<OutputFolder>(folder, force);
  draft_into(*opened, with_trace);
  state_->own_folder = std::move(opened);
}

void Simulation::draft_into(OutputFolder& folder, bool with_trace) {
  state_->require_choice_of_folder();
  state_->run.write_into(folder, with_trace);
  state_->may_choose_folder = false;
}

void Simulation::save_failed_episodes() { state_->run.save_failed_episodes(); }

void Simulation::run_until(double seconds) {
  if (const auto time = state_->time_to_run_to(seconds)) state_->run.run_until(*time);
}

std::optional<Offer> Simulation::run_to_offer(double seconds) {
  const auto time = state_->time_to_run_to(seconds);
  return time && state_->run.run_to_offer(*time) ? std::optional(state_->run.offer()) : std::nullopt;
}

void Simulation::answer(std::vector<Pairing> pairs) {
  if (!state_->run.state().dispatcher.awaits_answer()) throw InputError("no offer waits for an answer");
  if (const auto fault = state_->run.answer(std::move(pairs)))
    throw InputError("the assigner's answer: " + *fault);
}

Json Simulation::finish() {
  if (!state_->end) {
    run_until(duration());
    state_->end = State::End{robots(), stations(), orders(), traffic(), state_->run.finish()};
    if (state_->own_folder) state_->own_folder->publish();
    state_->own_folder.reset();
  }
  return state_->end->result;
}

void Simulation::set_tolls(std::span<const double> seconds) {
  const LoadedConfig& loaded = state_->run.config();
  if (!state_->run.state().abilities.tolls)
    throw InputError(
        fmt::format("the planner {} takes no tolls; mass-lns and pibt-adg do", loaded.planner_name));
  const Grid& grid = loaded.scenario.world->grid();
  Tolls::Table tolls(grid.size());
  if (seconds.size() != 4 * tolls.size())
    throw InputError(
        fmt::format("expected 4 tolls for each of {} cells, found {}", tolls.size(), seconds.size()));
  for (int index = 0; const double toll : seconds) {
    const Pose from{index / 4, kHeadings[index % 4]};
    if (std::isnan(toll) || toll < 0 || toll > Tolls::kMostFromUser)
      throw InputError(fmt::format("the toll for leaving {} to the {} is {}; expected seconds from 0 to {}",
                                   grid.name(from.cell), heading_letter(from.heading), toll,
                                   Tolls::kMostFromUser));
    tolls[from.cell][from.heading] = from_seconds(toll);
    ++index;
  }
  state_->run.set_tolls(std::move(tolls));
}

const Json& Simulation::config() const { return state_->run.config().resolved; }
const std::vector<std::string>& Simulation::warnings() const { return state_->run.config().warnings; }
double Simulation::time() const { return to_seconds(state_->run.state().now); }
double Simulation::duration() const { return to_seconds(state_->run.state().clock.end()); }

std::int64_t Simulation::goals() const {
  return state_->end ? state_->end->result["goals"].get<std::int64_t>() : state_->run.metrics().goals;
}

std::vector<Simulation::Robot> Simulation::robots() const {
  if (state_->end) return state_->end->robots;
  const Scenario& scenario = state_->run.config().scenario;
  std::vector<Robot> robots(scenario.starts.size());
  for (int id = 0; Robot & robot : robots) robot = look_at_robot(state_->run, scenario.world->grid(), id++);
  return robots;
}

std::vector<Simulation::Station> Simulation::stations() const {
  if (state_->end) return state_->end->stations;
  const Scenario& scenario = state_->run.config().scenario;
  const Grid& grid = scenario.world->grid();
  std::vector<Station> stations;
  for (const auto& station : scenario.tasks.stations) {
    stations.push_back({station.name_on(grid), grid.x(station.cell), grid.y(station.cell),
                        state_->run.metrics().stations.at(station.cell).served});
    if (scenario.orders() == nullptr) continue;
    const auto& picking = state_->run.state().dispatcher.work().orders()->warehouse().stations;
    const auto found = std::ranges::find(picking, station.cell, &PickStation::cell);
    if (found != picking.end()) stations.back().orders = found->orders;
  }
  return stations;
}

std::vector<Simulation::CellUse> Simulation::traffic() const {
  if (state_->end) return state_->end->traffic;
  const Metrics& metrics = state_->run.metrics();
  std::vector<CellUse> uses(metrics.passes.size());
  for (std::size_t cell = 0; cell < uses.size(); ++cell)
    uses[cell] = {metrics.passes[cell], to_seconds(metrics.waiting_by_cell[cell])};
  return uses;
}

const World& Simulation::world() const { return *state_->run.config().scenario.world; }

const std::vector<std::string>& Simulation::rows() const { return state_->run.config().rows; }

std::vector<Cell> Simulation::standing_shelves() const {
  const Workload& work = state_->run.state().dispatcher.work();
  std::vector<Cell> cells = work.shelves().cells();
  for (int id = 0; const Robot& robot : robots()) {
    const auto& assignments = work[id++].assignments;
    if (robot.has_shelf && !assignments.empty() && assignments[0].trip.shelf)
      cells[index_of(*assignments[0].trip.shelf)] = kNoCell;
  }
  std::erase(cells, kNoCell);
  return cells;
}

std::optional<Simulation::Orders> Simulation::orders() const {
  if (state_->end) return state_->end->orders;
  const Fulfilment* source = state_->run.state().dispatcher.work().orders();
  if (source == nullptr) return std::nullopt;
  Orders orders{.backlog = std::ssize(source->warehouse().backlog),
                .waiting_for_stock = static_cast<std::int64_t>(source->orders_short_of_stock()),
                .completed = std::ssize(source->order_tally().order_times),
                .units = source->order_tally().units()};
  orders.listed = state_->run.config().scenario.orders()->demand.count;
  std::set<std::int64_t> open;  // A shared order has several slots.
  for (const PickStation& station : source->warehouse().stations) {
    for (const Order& order : station.orders) open.insert(order.number);
  }
  orders.open = std::ssize(open);
  return orders;
}

}  // namespace kinofleet
