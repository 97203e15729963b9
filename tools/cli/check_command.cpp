#include <fmt/core.h>

#include "kinofleet/sim/record/trace_check.hpp"
#include "kinofleet/tools/cli/commands.hpp"
#include "kinofleet/tools/run/trace_input.hpp"

namespace kinofleet {
namespace {

ExitStatus check(const Arguments& arguments, const Registry& /*registry*/) {
  const std::string& path = arguments.operands()[0];
  const TraceVerdict verdict = check_trace(*open_trace(path), path);
  if (verdict.fault) {
    fmt::print("invalid: {}\n", *verdict.fault);
    return kAnswerIsNo;
  }
  fmt::print("valid: {} robots, {:.10g} s, {} goals{}{}\n", verdict.robots, verdict.seconds, verdict.goals,
             verdict.units ? fmt::format(", {} units", *verdict.units) : "",
             verdict.lowest_level ? fmt::format(", no action below {:.4g} Wh", *verdict.lowest_level) : "");
  return kDone;
}

}  // namespace

Command check_command() {
  return {{"check",
           "Verify a trace: limits, walls, shelves, collisions, goals, picks and batteries",
           "TRACE",
           {},
           "kinofleet check runs/first/trace.jsonl"},
          check};
}

}  // namespace kinofleet
