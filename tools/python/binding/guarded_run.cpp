#include "kinofleet/tools/python/binding/guarded_run.hpp"

#include <fmt/core.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "kinofleet/sim/record/trace_json.hpp"
#include "kinofleet/tools/python/binding/values.hpp"
#include "kinofleet/tools/views/paint/floor_picture.hpp"
#include "kinofleet/tools/views/paint/pixel_canvas.hpp"

namespace kinofleet::python {

constexpr const char* kEnded = "this simulation was ended by an exception; make a new one";

namespace {

std::vector<Pairing> pairings_of(const GuardedRun::Pairs& pairs) {
  std::vector<Pairing> pairings;
  for (const auto& [robot, task] : pairs) pairings.push_back({robot, task});
  return pairings;
}

}  // namespace

NamedConfig read_source(const std::string& source, bool is_text, const std::vector<std::string>& settings,
                        const Registry& registry) {
  if (!is_text) return read_named(source, settings, registry);
  return {with_settings(parse_json(source, "config"), anchored(settings), registry), "config"};
}

GuardedRun::GuardedRun(const std::string& source, bool is_text, const std::vector<std::string>& settings,
                       const nb::dict& functions, const GuardedRun* earlier) {
  const Registry registry = registry_with(functions);
  const Simulation* shared = earlier != nullptr && earlier->simulation_ ? &*earlier->simulation_ : nullptr;
  lock_.released([&] {
    simulation_ = is_text ? Simulation::from_json(read_source(source, true, settings, registry).config,
                                                  registry, shared)
                          : Simulation(source, settings, registry, shared);
  });
}

GuardedRun::GuardedRun(GuardedRun& original) {
  if (original.is_in_call_ && !original.is_at_offer_ && !original.lock_.is_released())
    throw InputError("a planner or a rule cannot copy its simulation, as it is in the middle of an episode");
  simulation_.emplace(original.is_in_call_ ? original.at_rest() : original.between_calls());
}

Simulation& GuardedRun::at_rest() {
  if (lock_.is_released()) throw std::runtime_error("this simulation is running on another thread");
  if (stage_ == Stage::finishing || !simulation_) throw std::runtime_error(kEnded);
  return *simulation_;
}

Simulation& GuardedRun::between_calls() {
  Simulation& simulation = at_rest();
  if (is_in_call_) throw std::runtime_error("this simulation is already running");
  if (stage_ != Stage::between_episodes) throw std::runtime_error(kEnded);
  return simulation;
}

void GuardedRun::drive(const nb::dict& functions, const std::function<void(Simulation&)>& work) {
  Simulation& simulation = between_calls();
  const Functions lent(functions, lock_);
  is_in_call_ = true;
  try {
    lock_.released([&] { work(simulation); });
  } catch (...) {
    is_in_call_ = is_at_offer_ = false;
    throw;
  }
  is_in_call_ = false;
}

/// It stops at an offer only if that is for Python.
std::optional<Offer> GuardedRun::advance(Simulation& simulation, double seconds) {
  const double period = simulation.config()["planner"]["period"];
  const bool stops_at_offers = simulation.config()["tasks"]["assigner"] == "python";
  std::optional<Offer> offer;
  for (bool is_last = false; !is_last;) {
    lock_.look_between_episodes();
    const double next = std::min(seconds, simulation.time() + period);
    stage_ = Stage::in_episode;
    if (stops_at_offers) offer = simulation.run_to_offer(next);
    if (!stops_at_offers) simulation.run_until(next);
    stage_ = Stage::between_episodes;
    is_last = offer || next == seconds || simulation.done();
  }
  return offer;
}

/// After Ctrl-C in the assigner, the offer still waits, and is put to it again.
void GuardedRun::ask_assigner(Simulation& simulation, const Offer& offer) {
  stage_ = Stage::in_episode;
  is_at_offer_ = true;
  Pairs pairs;
  Functions::with("assigner", [&](nb::handle function) {
    try {
      pairs = nb::cast<Pairs>(call(function, fields_of(offer)));
    } catch (const nb::python_error& error) {
      if (error.matches(PyExc_KeyboardInterrupt)) stage_ = Stage::between_episodes;
      throw;
    }
  });
  is_at_offer_ = false;
  simulation.answer(pairings_of(pairs));
  stage_ = Stage::between_episodes;
}

void GuardedRun::run_until(double seconds, const nb::dict& functions) {
  if (std::isnan(seconds)) throw InputError("run_until needs a time, and was given NaN");
  drive(functions, [&](Simulation& simulation) {
    while (const std::optional<Offer> offer = advance(simulation, seconds)) ask_assigner(simulation, *offer);
  });
}

nb::object GuardedRun::run_to_offer(const nb::dict& functions) {
  std::optional<Offer> offer;
  drive(functions, [&](Simulation& simulation) { offer = advance(simulation, HUGE_VAL); });
  return offer ? nb::object(fields_of(*offer)) : nb::none();
}

void GuardedRun::answer(const Pairs& pairs) { between_calls().answer(pairings_of(pairs)); }

std::string GuardedRun::finish(const nb::dict& functions) {
  if (!between_calls().done()) throw std::runtime_error("this simulation has not run to its end");
  std::string result;
  drive(functions, [&](Simulation& simulation) {
    stage_ = Stage::finishing;
    result = text_of(simulation.finish());
    stage_ = Stage::between_episodes;
  });
  return result;
}

nb::dict GuardedRun::robots() {
  const Grid& grid = at_rest().world().grid();
  const Fleet& fleet = at_rest().world().fleet();
  const std::vector<Simulation::Robot> robots = at_rest().robots();
  nb::dict columns;
  const auto add = [&](const char* name, auto value_of) {
    std::vector<decltype(value_of(robots[0]))> values(robots.size());
    std::ranges::transform(robots, values.begin(), value_of);
    columns[name] = array_of(std::move(values), {robots.size()});
  };
  using Robot = Simulation::Robot;
  add("x", [](const Robot& robot) { return robot.x; });
  add("y", [](const Robot& robot) { return robot.y; });
  add("heading", [](const Robot& robot) -> std::int64_t { return robot.heading; });
  add("has_shelf", [](const Robot& robot) -> std::uint8_t { return robot.has_shelf ? 1 : 0; });
  add("has_task", [](const Robot& robot) -> std::uint8_t { return robot.has_task ? 1 : 0; });
  add("goal_x",
      [&](const Robot& robot) -> std::int64_t { return robot.next_goal ? grid.x(*robot.next_goal) : -1; });
  add("goal_y",
      [&](const Robot& robot) -> std::int64_t { return robot.next_goal ? grid.y(*robot.next_goal) : -1; });
  int number = 0;
  add("kind", [&](const Robot&) { return static_cast<std::int64_t>(fleet.kind_of(number++)); });
  add("goals", [](const Robot& robot) { return robot.goals; });
  add("charge", [](const Robot& robot) { return robot.charge.value_or(std::nan("")); });
  return columns;
}

std::string GuardedRun::limits() {
  const World& world = at_rest().world();
  Json list = Json::array();
  for (int robot = 0; robot < at_rest().config()["robots"]["count"]; ++robot)
    list.push_back(kind_json(world, robot));
  return text_of(list);
}

nb::dict GuardedRun::traffic() {
  const Grid& grid = at_rest().world().grid();
  const auto height = static_cast<std::size_t>(grid.height());
  const auto width = static_cast<std::size_t>(grid.width());
  std::vector<std::int64_t> passes(4 * height * width);
  std::vector<double> waiting(height * width);
  for (std::size_t cell = 0; const Simulation::CellUse& use : at_rest().traffic()) {
    std::ranges::copy(use.passes, &passes[4 * cell]);
    waiting[cell++] = use.waiting_seconds;
  }
  nb::dict traffic;
  traffic["passes"] = array_of(std::move(passes), {height, width, 4});
  traffic["waiting"] = array_of(std::move(waiting), {height, width});
  return traffic;
}

nb::object GuardedRun::picture(int width, int height) {
  PixelCanvas canvas(width, height);
  draw_simulation(canvas, at_rest());
  return array_of(canvas.pixels(), {static_cast<std::size_t>(height), static_cast<std::size_t>(width), 3});
}

std::string GuardedRun::stations() {
  Json list = Json::array();
  for (const auto& [name, x, y, served, orders] : at_rest().stations())
    list.push_back({{"name", name}, {"x", x}, {"y", y}, {"served", served}, {"orders", orders.size()}});
  return text_of(list);
}

std::string GuardedRun::orders() {
  const std::optional<Simulation::Orders> orders = at_rest().orders();
  if (!orders) return "null";
  return text_of({{"backlog", orders->backlog},
                  {"open", orders->open},
                  {"waiting_for_stock", orders->waiting_for_stock},
                  {"completed", orders->completed},
                  {"units", orders->units}});
}

nb::object GuardedRun::travel_times(
    const nb::ndarray<const std::int64_t, nb::shape<-1, 6>, nb::c_contig, nb::device::cpu>& trips) {
  const World& world = at_rest().world();
  const Grid& grid = world.grid();
  const auto cell_at = [&](std::size_t trip, int column) {
    const std::int64_t x = trips(trip, column);
    const std::int64_t y = trips(trip, column + 1);
    if (!grid.contains(x, y)) throw InputError(fmt::format("[{}, {}] is off the map", x, y));
    return grid.cell(static_cast<int>(x), static_cast<int>(y));
  };
  const std::int64_t robots = at_rest().config()["robots"]["count"];
  std::vector<double> times(trips.shape(0));
  for (std::size_t trip = 0; trip < times.size(); ++trip) {
    const std::int64_t robot = trips(trip, 5);
    if (robot < 0 || robot >= robots) throw InputError(fmt::format("there is no robot {}", robot));
    const Cell from = cell_at(trip, 0);
    const Cell to = cell_at(trip, 2);
    times[trip] = seconds_or_infinity(
        grid.is_free(from) && grid.is_free(to)
            ? world.travel_times().between(from, {to, trips(trip, 4) != 0, std::nullopt,
                                                  world.fleet().model_of(static_cast<int>(robot))})
            : kForever);
  }
  return array_of(std::move(times), {trips.shape(0)});
}

}  // namespace kinofleet::python
