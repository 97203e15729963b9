#!/usr/bin/env python3
"""Prints the figures of docs/benchmarks.md. Every trace behind them is checked."""
import argparse
from pathlib import Path

import batteries
import designs
import exports
import fleets
import lifelong
import limits
import mixed
import one_shot
import orders
import releases
import sizes
import sizing
import stations
import tooling
from harness import ROOT, Bench

SUITES = {suite.__name__: suite for suite in (
    lifelong.shipped, lifelong.planners, lifelong.curves, lifelong.league, lifelong.directed, lifelong.rescue,
    lifelong.soak, orders.picking, orders.replenishing, orders.shift, batteries.day, mixed.mixed, limits.limits,
    limits.real_limits,
    one_shot.reference, one_shot.crowds, one_shot.speed_solvers, sizes.scale, sizes.growth,
    stations.stations, stations.spare_robots, lifelong.threads, releases.against,
    fleets.fleets, exports.exports, exports.due_times, sizing.sizing, sizing.sureness, sizing.page,
    designs.designs, tooling.render, tooling.sweep)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", choices=SUITES)
    parser.add_argument("--data", type=Path, default=Path("data"),
                        help="the folder with lorr-2023/, movingai/, rhcr/, rawsimo/ and reference-mass.csv")
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--other-build", type=Path, help="the build folder that the suite against compares with")
    parser.add_argument("--checker", type=Path, help="a Python script that gives a second opinion on each trace")
    parser.add_argument("--cases", type=int, help="how many to draw, in the suites mixed, sureness and those of limits")
    parser.add_argument("--first-case", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1, help="how many of those run side by side")
    arguments = parser.parse_args()
    for name in arguments.suites:
        print(f"## {name}\n", flush=True)
        SUITES[name](Bench(arguments.build.resolve(), arguments.data.resolve(), arguments.checker,
                           arguments.jobs, arguments.first_case, arguments.cases, arguments.other_build))


if __name__ == "__main__":
    main()
