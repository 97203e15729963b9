#include "kinofleet/tools/views/paint/robot_card.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "kinofleet/tools/views/paint/scene.hpp"

namespace kinofleet {
namespace {

constexpr double kCurveSeconds = 20;  ///< To each side of now.
constexpr int kCurvePoints = 160;

}  // namespace

void draw_card(Canvas& canvas, const Box& box) {
  canvas.fill({box.left - 1, box.top - 1, box.width + 2, box.height + 2}, palette::kFaintInk);
  canvas.fill(box, palette::kPaper);
}

void draw_robot_card(Canvas& canvas, const Box& viewport, bool is_left, double unit, const Timeline& timeline,
                     int robot, double time) {
  const Box card{is_left ? viewport.left + 10 * unit : viewport.right() - 300 * unit,
                 viewport.top + 10 * unit, 290 * unit, 226 * unit};
  const double left = card.left + 14 * unit;
  const RobotMoment now = timeline.robot_at(robot, time);
  draw_card(canvas, card);
  canvas.text(fmt::format("Robot {}", robot), {left, card.top + 20 * unit}, 17 * unit, palette::kInk);
  canvas.text(fmt::format("{}, {:.2f} m/s{}", palette::style_of(now.activity).name, now.speed,
                          now.shelf < 0 ? "" : fmt::format(", shelf {}", now.shelf)),
              {left, card.top + 44 * unit}, 14 * unit, palette::kInk);
  const auto goals = timeline.goals_ahead(robot, time);
  for (int line = 0; line < 3 && line < std::ssize(goals); ++line) {
    const GoalAhead& goal = goals[line];
    canvas.text(fmt::format("{} at [{}, {}], {}", action_name(goal.kind), goal.cell.x, goal.cell.y,
                            moment_text(timeline, goal.start)),
                {left, card.top + (68 + 19 * line) * unit}, 13 * unit, palette::kFaintInk);
  }

  const Box chart{left, card.top + 134 * unit, card.width - 28 * unit, 64 * unit};
  const auto& [empty, loaded] = timeline.header().robots[robot].limits;
  const double top_speed = std::max({empty.max_speed, loaded.max_speed, 0.01});
  canvas.fill({chart.left, chart.bottom(), chart.width, 1}, palette::kRule);
  canvas.fill({chart.left, chart.top, chart.width, 1}, palette::kGridLine);
  canvas.fill({chart.centre().x, chart.top, 1, chart.height}, palette::kFaintInk);
  Place last;
  for (int point = 0; point <= kCurvePoints; ++point) {
    const double share = static_cast<double>(point) / kCurvePoints;
    const double speed = timeline.robot_at(robot, time + (2 * share - 1) * kCurveSeconds).speed;
    const Place next{chart.left + share * chart.width, chart.bottom() - chart.height * speed / top_speed};
    if (const Place from = std::exchange(last, next); point > 0)
      canvas.line(from, next, 2 * unit, palette::style_of(Activity::driving).colour);
  }
  canvas.text(fmt::format("speed, 0 to {:.3g} m/s, ±{} s", top_speed, kCurveSeconds),
              {chart.centre().x, chart.bottom() + 14 * unit}, 12 * unit, palette::kFaintInk, Align::centre);
}

}  // namespace kinofleet
