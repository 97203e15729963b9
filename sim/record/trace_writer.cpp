#include "kinofleet/sim/record/trace_writer.hpp"

#include <iterator>
#include <ostream>

#include <fmt/format.h>

#include "kinofleet/sim/record/trace_json.hpp"

namespace kinofleet {

TraceWriter::TraceWriter(std::ostream& out, const World& world, std::span<const Pose> starts,
                         std::span<const Cell> shelves, const std::string& planner,
                         std::span<const Station> stations)
    : out_(out), world_(world), carried_(starts.size()) {
  const Grid& grid = world.grid();
  Json header = {{"format", "kinofleet-trace"}, {"version", 1}, {"planner", planner}};
  header.update(floor_json(world));
  if (std::ranges::any_of(stations, [](const Station& station) { return !station.name.empty(); })) {
    for (const Station& station : stations) header["station_names"].push_back(station.name);
  }
  for (const auto [cell, heading] : starts)
    header["robots"].push_back({{"at", cell_json(grid, cell)}, {"heading", heading_json(heading)}});
  for (const Cell shelf : shelves) header["shelves"].push_back(cell_json(grid, shelf));
  for (int shelf = 0; shelf < std::ssize(shelves); ++shelf) shelf_numbers_[shelves[shelf]] = shelf;
  out_ << header.dump() << '\n';
}

void TraceWriter::write(int robot, const Standing& before, const Action& action) {
  line_.clear();
  const auto line = std::back_inserter(line_);
  fmt::format_to(line, R"({{"robot":{},"do":"{}","start":{})", robot, action_name(action.kind),
                 to_seconds(action.start));
  if (action.kind == ActionKind::move) {
    fmt::format_to(line, R"(,"to":[{},{}])", world_.grid().x(action.to.cell),
                   world_.grid().y(action.to.cell));
    append_profile(before, action);
  } else {
    fmt::format_to(line, R"(,"end":{})", to_seconds(action.end));
  }
  if (action.kind == ActionKind::turn)
    fmt::format_to(line, R"(,"to":"{}")", heading_letter(action.to.heading));
  if (action.kind == ActionKind::attach)
    fmt::format_to(line, R"(,"shelf":{})", carried_[robot] = shelf_numbers_.at(action.to.cell));
  if (action.kind == ActionKind::detach) shelf_numbers_[action.to.cell] = carried_[robot];
  out_ << line_ << "}\n";
}

void TraceWriter::append_profile(const Standing& before, const Action& move) {
  const int cells = move_length(world_.grid(), before.pose.cell, move);
  const SpeedProfile profile =
      move.profile ? *move.profile : world_.kinematics(before.loaded).fastest_profile(cells);
  const auto line = std::back_inserter(line_);
  if (profile.phases().empty()) {
    fmt::format_to(line, R"(,"bezier":{{"duration":{},"points":[{}]}})", profile.duration(),
                   fmt::join(profile.bezier_points(), ","));
    return;
  }
  line_ += R"(,"phases":[)";
  for (const Phase& phase : profile.phases()) {
    fmt::format_to(line, "[{:.12g},{}],", phase.seconds, phase.acceleration);
  }
  line_.back() = ']';
}

void TraceWriter::finish(Time end, std::int64_t goals) {
  out_ << fmt::format(R"({{"do":"end","time":{},"goals":{}}})", to_seconds(end), goals) << '\n' << std::flush;
}

}  // namespace kinofleet
