#include "kinofleet/sim/record/trace_reader.hpp"

#include <cmath>
#include <istream>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace kinofleet {
namespace {

using Json = nlohmann::json;

/// What is wrong with a line; the reader adds which line it was.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

constexpr double kLargestNumber = 1e9;
constexpr std::size_t kMostBezierPoints = 256;

const Json& field(const Json& object, const char* key) {
  if (!object.is_object() || !object.contains(key)) throw Malformed(fmt::format("\"{}\" is missing", key));
  return object[key];
}

double number(const Json& value, const char* what) {
  if (!value.is_number() || std::abs(value.get<double>()) > kLargestNumber) {
    throw Malformed(fmt::format("\"{}\" must be a number of at most {:g}", what, kLargestNumber));
  }
  return value.get<double>();
}

double number_at(const Json& object, const char* key) { return number(field(object, key), key); }

int integer(const Json& value, const char* what) {
  const double whole = number(value, what);
  if (whole != std::floor(whole)) throw Malformed(fmt::format("\"{}\" must be a whole number", what));
  return static_cast<int>(whole);
}

int index_at(const Json& object, const char* key, std::size_t count) {
  const int index = integer(field(object, key), key);
  if (index < 0 || static_cast<std::size_t>(index) >= count) {
    throw Malformed(fmt::format("there is no {} {}: the header lists {}", key, index, count));
  }
  return index;
}

const Json& list_at(const Json& object, const char* key) {
  if (!field(object, key).is_array()) throw Malformed(fmt::format("\"{}\" must be a list", key));
  return object[key];
}

const Json& pair(const Json& value, const char* what) {
  if (!value.is_array() || value.size() != 2) throw Malformed(fmt::format("\"{}\" must hold pairs", what));
  return value;
}

Point point(const Json& value, const char* what) {
  return {integer(pair(value, what)[0], what), integer(value[1], what)};
}

Heading heading_at(const Json& object, const char* key) {
  const Json& value = field(object, key);
  const auto heading = value.is_string() ? parse_heading(value.get<std::string>()) : std::nullopt;
  if (!heading) throw Malformed(fmt::format("\"{}\" must be N, E, S or W", key));
  return *heading;
}

Limits read_limits(const Json& object) {
  return {number_at(object, "max_speed"), number_at(object, "acceleration"),
          number_at(object, "deceleration"), number_at(object, "turn_90"), number_at(object, "turn_180")};
}

TraceHeader read_header(const Json& line) {
  if (!line.is_object() || !line.contains("format") || line["format"] != "kinofleet-trace") {
    throw Malformed("this is not a kinofleet trace");
  }
  if (const int version = integer(field(line, "version"), "version"); version != 1) {
    throw Malformed(fmt::format("this kinofleet reads traces of version 1, not {}", version));
  }
  TraceHeader header;
  if (line.contains("planner") && line["planner"].is_string()) header.planner = line["planner"];
  header.cell_size = number_at(line, "cell_size");
  if (header.cell_size <= 0) throw Malformed("\"cell_size\" must be positive");
  for (const Json& row : list_at(line, "map")) {
    header.map.push_back(row.is_string() ? row.get<std::string>() : "");
    if (header.map.back().empty() || header.map.back().size() != header.map.front().size()) {
      throw Malformed("\"map\" must hold rows of text of one length");
    }
  }
  if (header.map.empty()) throw Malformed("\"map\" has no rows");
  header.limits = read_limits(field(line, "limits"));
  header.loaded_limits = line.contains("loaded_limits") ? read_limits(line["loaded_limits"]) : header.limits;
  for (const Json& robot : list_at(line, "robots")) {
    header.robots.push_back({point(field(robot, "at"), "at"), heading_at(robot, "heading")});
  }
  for (const auto& [key, cells] :
       {std::pair{"shelves", &header.shelves}, std::pair{"stations", &header.stations},
        std::pair{"storage", &header.storage}, std::pair{"parking", &header.parking}}) {
    if (!line.contains(key)) continue;
    for (const Json& cell : list_at(line, key)) cells->push_back(point(cell, key));
  }
  return header;
}

SpeedProfile read_profile(const Json& move) {
  if (move.contains("phases") || !move.contains("bezier")) {
    std::vector<Phase> phases;
    for (const Json& phase : list_at(move, "phases")) {
      phases.push_back({number(pair(phase, "phases")[0], "phases"), number(phase[1], "phases")});
    }
    return SpeedProfile::from_phases(std::move(phases));
  }
  std::vector<double> points;
  for (const Json& value : list_at(move["bezier"], "points")) points.push_back(number(value, "points"));
  const double duration = number_at(move["bezier"], "duration");
  if (points.size() < 2 || points.size() > kMostBezierPoints || duration < 1e-6) {
    throw Malformed(fmt::format("a Bezier curve needs a duration and 2 to {} points", kMostBezierPoints));
  }
  return SpeedProfile::from_bezier(duration, std::move(points));
}

TraceAction read_action(const Json& line, ActionKind kind, const TraceHeader& header) {
  TraceAction action;
  action.robot = index_at(line, "robot", header.robots.size());
  action.kind = kind;
  action.start = number_at(line, "start");
  if (kind == ActionKind::move) {
    action.to = point(field(line, "to"), "to");
    action.profile = read_profile(line);
    action.end = action.start + action.profile->duration();
  } else {
    action.end = number_at(line, "end");
  }
  if (kind == ActionKind::turn) action.heading = heading_at(line, "to");
  if (kind == ActionKind::attach) action.shelf = index_at(line, "shelf", header.shelves.size());
  return action;
}

}  // namespace

TraceReader::TraceReader(std::istream& in, std::string name) : in_(in), name_(std::move(name)) {
  if (!read_line()) throw InputError(fmt::format("{}: the file is empty", name_));
  try {
    header_ = read_header(Json::parse(line_, nullptr, false));
  } catch (const Malformed& error) {
    throw InputError(fmt::format("{}:{}: {}", name_, line_number_, error.what()));
  }
}

bool TraceReader::read_line() {
  while (std::getline(in_, line_)) {
    ++line_number_;
    if (line_.find_first_not_of(" \t\r") != std::string::npos) return true;
  }
  return false;
}

std::optional<TraceAction> TraceReader::next() {
  try {
    while (read_line()) {
      const Json line = Json::parse(line_, nullptr, false);
      if (end_) throw Malformed("there is more after the end record");
      if (line.is_discarded() && in_.eof()) break;
      if (line.is_discarded()) throw Malformed("this line is not JSON");
      const Json& kind = field(line, "do");
      if (!kind.is_string()) throw Malformed("\"do\" must be text");
      if (kind == "end") end_ = {number_at(line, "time"), integer(field(line, "goals"), "goals")};
      const auto known = parse_action_name(kind.get<std::string>());
      if (known && known != ActionKind::park) return read_action(line, *known, header_);
    }
  } catch (const Malformed& error) {
    throw BrokenTrace(fmt::format("{}:{}: {}", name_, line_number_, error.what()));
  }
  return std::nullopt;
}

}  // namespace kinofleet
