#include "kinofleet/tools/views/page/replay_data.hpp"

#include <cmath>
#include <unordered_map>

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <zlib.h>

#include "kinofleet/sim/record/trace_json.hpp"
#include "kinofleet/sim/record/violation.hpp"
#include "kinofleet/tools/run/wait_words.hpp"

namespace kinofleet {
namespace {

// Milliseconds put a robot within a thousandth of a cell. A profile needs more, as its errors add up over a
// move.
constexpr double kTicksASecond = 1e3;
constexpr double kProfileScale = 1e6;

/// Seven bits to a byte, the lowest first. The lowest of all is the sign.
void put_number(std::string& bytes, std::int64_t number) {
  auto bits = static_cast<std::uint64_t>(number < 0 ? -2 * number - 1 : 2 * number);
  for (; bits >= 128; bits >>= 7) bytes += static_cast<char>((bits & 127) | 128);
  bytes += static_cast<char>(bits);
}

std::int64_t scaled(double value, double scale) {
  return std::llround(std::clamp(value * scale, -1e15, 1e15));
}

std::string profile_bytes(const SpeedProfile& profile) {
  std::vector<double> numbers = profile.bezier_points();
  if (profile.phases().empty()) numbers.insert(numbers.begin(), profile.duration());
  for (const auto [seconds, acceleration] : profile.phases())
    numbers.insert(numbers.end(), {seconds, acceleration});
  std::string bytes;
  put_number(bytes, profile.phases().empty() ? 1 : 0);
  put_number(bytes, std::ssize(numbers));
  for (const double number : numbers) put_number(bytes, scaled(number, kProfileScale));
  return bytes;
}

Json point_json(Point cell) { return {cell.x, cell.y}; }

Json points_json(std::span<const Point> cells) {
  Json list = Json::array();
  for (const Point cell : cells) list.push_back(point_json(cell));
  return list;
}

Json shifts_json(const std::optional<WallClock>& clock) {
  Json list = Json::array();
  if (!clock) return list;
  for (const auto [from, ahead] : clock->shifts.spans) list.push_back({to_seconds(from), to_seconds(ahead)});
  return list;
}

Json scene_json(const Timeline& timeline, Range span) {
  const TraceHeader& header = timeline.header();
  Json scene = {{"from", span.least},
                {"to", span.most},
                {"clock", header.clock ? Json(to_seconds(header.clock->time_of_day(0))) : Json()},
                {"shifts", shifts_json(header.clock)},
                {"cell_size", {header.cell_size.across, header.cell_size.down}},
                {"map", header.map},
                {"storage", points_json(header.storage)},
                {"parking", points_json(header.parking)},
                {"chargers", points_json(header.chargers)},
                {"kinds", header.kinds}};
  for (const char* list : {"exits", "shelves", "stations", "closures", "zones", "robots"})
    scene[list] = Json::array();
  for (const std::vector<Ways>& row : header.exits)
    scene["exits"].push_back(fmt::format("{:x}", fmt::join(row, "")));
  for (int shelf = 0; shelf < std::ssize(header.shelves); ++shelf) {
    const std::optional<Point> cell = timeline.shelf_at(shelf, span.least);
    scene["shelves"].push_back(cell ? point_json(*cell) : Json());
  }
  for (std::size_t index = 0; const Point cell : header.stations) {
    const std::string name = header.station_names.empty() ? "" : header.station_names[index++];
    scene["stations"].push_back({{"at", point_json(cell)},
                                 {"name", name.empty() ? point_name(cell) : name},
                                 {"replenishes", std::ranges::count(header.replenishment, cell) > 0}});
  }
  for (const TraceClosure& closure : timeline.closures())
    scene["closures"].push_back(
        {{"start", closure.start},
         {"end", closure.end},
         {"is_station", closure.is_station},
         {"name", closure.name},
         {"box", {closure.first.x, closure.first.y, closure.last.x, closure.last.y}}});
  for (const Zone& zone : header.zones)
    scene["zones"].push_back({{"name", zone.name},
                              {"max_speed", zone.max_speed},
                              {"box", {zone.left, zone.top, zone.right, zone.bottom}}});
  return scene;
}

std::string waits_bytes(std::span<const StoredRun::Wait> all, Range span) {
  const auto first =
      std::ranges::partition_point(all, [&](const auto& wait) { return wait.end < span.least; });
  const auto last =
      std::partition_point(first, all.end(), [&](const auto& wait) { return wait.start <= span.most; });
  std::string bytes;
  put_number(bytes, last - first);
  for (std::int64_t ticks = 0; const auto& [start, end, reason, behind] : std::span(first, last)) {
    for (const double time : {start, end}) {
      const std::int64_t before = std::exchange(ticks, scaled(time, kTicksASecond));
      put_number(bytes, ticks - before);
    }
    put_number(bytes, reason);
    put_number(bytes, behind);
  }
  return bytes;
}

/// The scene as JSON, the profiles, each of which is given once, each robot's actions, and then each robot's
/// waits.
std::string replay_bytes(const StoredRun& run, Range span) {
  const Timeline& timeline = *run.timeline;
  const TraceHeader& header = timeline.header();
  Json scene = scene_json(timeline, span);
  std::unordered_map<std::string, std::int64_t> profile_numbers;
  std::string profiles;
  std::string actions;
  for (int robot = 0; robot < timeline.robot_count(); ++robot) {
    const auto segments = timeline.segments(robot, span.least, span.most);
    const Timeline::Segment& first = segments.front();
    scene["robots"].push_back(
        {{"at", point_json(first.from)},
         {"heading", static_cast<int>(first.facing)},
         {"shelf", first.shelf},
         {"level", first.level},
         {"since", first.since},
         {"kind", header.robots[robot].kind},
         {"battery", header.has_batteries ? battery_json(header.robots[robot].battery) : Json()},
         {"actions", segments.size() - 1}});
    std::int64_t ticks = 0;
    for (const Timeline::Segment& segment : segments.first(segments.size() - 1)) {
      const TraceAction& action = segment.action;
      put_number(actions, static_cast<int>(action.kind));
      for (const double time : {action.start, action.end}) {
        const std::int64_t before = std::exchange(ticks, scaled(time, kTicksASecond));
        put_number(actions, ticks - before);
      }
      if (action.kind == ActionKind::turn) put_number(actions, action.heading);
      if (action.kind == ActionKind::attach) put_number(actions, action.shelf);
      if (!action.profile) continue;
      const auto [profile, is_new] =
          profile_numbers.try_emplace(profile_bytes(*action.profile), std::ssize(profile_numbers));
      if (is_new) profiles += profile->first;
      for (const std::int64_t number : {profile->second, std::int64_t{action.to.x} - segment.from.x,
                                        std::int64_t{action.to.y} - segment.from.y})
        put_number(actions, number);
    }
  }
  scene["reasons"] = Json::array();
  for (const std::string& reason : run.wait_reasons) scene["reasons"].push_back(wait_in_words(reason));
  for (const std::vector<StoredRun::Wait>& waits : run.waits) actions += waits_bytes(waits, span);
  const std::string text = scene.dump(-1, ' ', false, Json::error_handler_t::replace);
  std::string bytes;
  put_number(bytes, std::ssize(text));
  bytes += text;
  put_number(bytes, std::ssize(profile_numbers));
  return bytes + profiles + actions;
}

std::string packed(const std::string& text) {
  const std::vector<Bytef> bytes(text.begin(), text.end());
  std::vector<Bytef> deflated(compressBound(bytes.size()));
  uLongf size = deflated.size();
  if (compress(deflated.data(), &size, bytes.data(), bytes.size()) != Z_OK) throw std::bad_alloc();
  using Letters = boost::archive::iterators::base64_from_binary<
      boost::archive::iterators::transform_width<const Bytef*, 6, 8>>;
  return std::string(Letters(deflated.data()), Letters(deflated.data() + size))
      .append((3 - size % 3) % 3, '=');
}

}  // namespace

PackedReplay pack_replay(const StoredRun& run, Range wanted, std::size_t most_bytes) {
  const Timeline& timeline = *run.timeline;
  // A huge floor may not fit whatever the span, and is then packed all the same.
  constexpr int kMostTries = 12;
  for (int tries = 1;; ++tries) {
    std::size_t actions = 0;
    for (int robot = 0; robot < timeline.robot_count(); ++robot)
      actions += timeline.segments(robot, wanted.least, wanted.most).size();
    double excess = static_cast<double>(actions) / kMostReplayActions;
    const bool is_last = tries == kMostTries || wanted.most - wanted.least <= 1;
    if (excess <= 1 || is_last) {
      std::string base64 = packed(replay_bytes(run, wanted));
      excess = static_cast<double>(base64.size()) / static_cast<double>(most_bytes);
      if (excess <= 1 || is_last) return {std::move(base64), wanted};
    }
    wanted.most = wanted.least + std::max(1.0, std::floor(0.95 * (wanted.most - wanted.least) / excess));
  }
}

}  // namespace kinofleet
