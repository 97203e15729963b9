"""Throughput and cost of lifelong runs."""
import json
import random
import tempfile
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from statistics import mean, median, stdev

from harness import Bench, Result, print_table

Row = list[object]
PLANNERS = ("pibt-adg", "pp-adg", "mass", "sipp-ip", "mass-lns")


def summary(results: list[Result]) -> Row:
    return [len(results), round(mean(r["goals"] for r in results)),
            min(r["last_quarter_ratio"] for r in results),
            min(robot["goals"] for r in results for robot in r["robots"]),
            sum(len(r["stalled_robots"]) for r in results),
            median(r["timing"]["cpu_seconds"] for r in results),
            max(r["timing"]["peak_memory_mb"] for r in results)]


SUMMARY = ["runs", "goals", "worst last quarter", "fewest goals of a robot", "stalled", "CPU (s)", "MB"]


def shipped(bench: Bench) -> None:
    variants: dict[str, Result] = {"as shipped": {}, "mass": {"planner": {"name": "mass"}}}

    def rows() -> Iterator[Row]:
        for floor in ("congest", "sparse"):
            for label, planner in variants.items():
                for duration, seeds in ((1000, 7), (10000, 1)):
                    yield [floor, label, duration, *summary(
                        [bench.shipped(floor, {**planner, "duration": duration, "seed": s}) for s in range(seeds)])]

    print_table(["floor", "planner", "seconds", *SUMMARY], rows())


def planners(bench: Bench) -> None:
    variants: list[Result] = [{"name": "pp-adg"}, {"name": "sipp-ip"}, {"name": "pibt-adg"}, {"speed_solver": "bcs"},
                              {"speed_solver": "exact"}, {"coordinator": "pbs"}]
    print_table(["floor", "planner", *SUMMARY],
                ([floor, *planner.values(), *summary([bench.shipped(floor, {"planner": planner})])]
                 for floor in ("congest", "sparse") for planner in variants))


def curves(bench: Bench) -> None:
    """Why BCS trails BAS: the last row is BAS with a robot that is as slow, when alone, as BCS makes it."""
    def row(label: str, settings: Result) -> Row:
        settings = settings | {"tasks.station_queue": 2}  # As in the experiment paper-lifelong.
        alone = bench.shipped("sparse", settings | {"robots.count": 1, "duration": 10000,
                                                    "tasks.assigner": "round-robin"})
        goals = [bench.shipped("sparse", settings | {"planner.window": 20, "seed": seed})["goals"]
                 for seed in range(24)]
        return [label, alone["goals"], mean(goals), stdev(goals) / len(goals) ** 0.5]

    slower = {"max_speed": 1.95, "acceleration": 0.475, "deceleration": 0.475}
    cases: dict[str, Result] = {name: {"planner": {"speed_solver": name}} for name in ("bas", "exact", "bcs")}
    cases["bas, slower robots"] = cases["bas"] | {"robots": slower}
    print_table(["solver", "one robot", "fleet", "standard error"], (row(*case) for case in cases.items()))


def league(bench: Bench) -> None:
    def row(planner: str, problem: str, robots: int, rate: float = 0) -> Row:
        listed = 8000 if robots > 1000 else robots
        result = bench.league(f"warehouse_{problem}_{listed}", {"name": planner},
                              {"robots.count": robots, "execution.delays.rate": rate})
        return [planner, problem, robots, rate, result["free_flow_goals"], *summary([result])[1:]]

    fleets = [("small", 100), ("small", 200), ("small", 400), ("large", 1000), ("large", 4000), ("large", 8000)]
    cases = [*(("mass-lns", *fleet) for fleet in fleets), ("mass", "small", 100), ("pibt-adg", "small", 400),
             ("pibt-adg", "large", 1000), ("pibt-adg", "large", 4000)]
    print_table(["planner", "floor", "robots", "halt rate", "free flow", *SUMMARY[1:]],
                chain((row(*case) for case in cases),
                      (row(planner, "small", 100, 0.01) for planner in ("mass-lns", "pp-adg"))))


def threads(bench: Bench) -> None:
    """It needs an idle machine."""
    def row(count: int) -> Row:
        result = bench.league("warehouse_large_8000", {"name": "mass-lns", "threads": count}, {"robots.count": 4000})
        return [count, result["goals"], result["elapsed"], result["cpu"]]

    print_table(["threads", "goals", "wall time (s)", "CPU (s)"], map(row, (1, 2, 1, 2)))


def directed(bench: Bench) -> None:
    """An hour on other tools' one-way floors."""
    rawsimo = bench.data / "rawsimo" / "floor"
    sorting = bench.data / "rhcr" / "sorting_map.grid"
    floors: list[tuple[Path, Result]] = [
        (rawsimo.with_suffix(".layout"), {"robots.count": 32, "exits": str(rawsimo.with_suffix(".exits"))}),
        (sorting, {"robots.count": 150}), (sorting, {"robots.count": 400})]

    def row(floor: Path, settings: Result, planner: str) -> Row:
        result = bench.measure("run", floor, settings=settings | {"duration": 3600, "planner.name": planner})
        return [floor.name, settings["robots.count"], planner, result["rescues"], *summary([result])[1:]]

    print_table(["floor", "robots", "planner", "rescues", *SUMMARY[1:]],
                (row(*floor, planner) for floor in floors for planner in PLANNERS))


def rescue(bench: Bench) -> None:
    """What the last resort costs on floors that flow without it. Runs with and without take turns."""
    def row(floor: str, planner: str) -> Row:
        def run(seed: int, is_on: bool) -> Result:
            settings: Result = {"name": planner, "rescue": is_on} | ({"budget": 2000} if planner == "mass-lns" else {})
            if floor.startswith("warehouse"):
                return bench.league(floor, settings, {"seed": seed})
            return bench.shipped(floor, {"planner": settings, "seed": seed})

        pairs = [(run(seed, False), run(seed, True)) for seed in range(3)]
        without = [off["goals"] for off, _ in pairs]
        return [floor, planner, f"{min(without)} to {max(without)}", round(mean(without)),
                round(mean(on["goals"] for _, on in pairs)), sum(on["rescues"] for _, on in pairs),
                median(on["timing"]["cpu_seconds"] / off["timing"]["cpu_seconds"] for off, on in pairs)]

    cases = [*(("congest", planner) for planner in PLANNERS), ("warehouse_small_200", "mass-lns"),
             ("warehouse_small_200", "pibt-adg"), ("warehouse_small_400", "pibt-adg")]
    print_table(["floor", "planner", "goals without", "mean", "mean with", "rescues", "CPU ratio"],
                (row(*case) for case in cases))


def random_warehouse(bench: Bench, chance: random.Random, folder: Path) -> Result:
    layout = folder / "floor.layout"
    bench.call("generate", "--blocks", f"{chance.randint(3, 6)}x{chance.randint(1, 2)}", "--block-size",
               f"{chance.randint(1, 2)}x{chance.randint(2, 5)}", "--aisle", chance.randint(1, 2), "--lanes",
               chance.randint(2, 3), "--stations", chance.randint(1, 3), "--robots", chance.randint(2, 8),
               "--out", layout, "--force")
    limits = {"max_speed": (1, 3), "acceleration": (0.3, 2), "deceleration": (0.3, 2), "turn_90": (0.3, 1.5)}
    return {"map": str(layout), "cell_size": chance.uniform(0.6, 1.5),
            **{f"{group}.{key}": chance.uniform(*span) for group in ("robots", "robots.loaded")
               for key, span in limits.items()}}


def soak(bench: Bench) -> None:
    """Halts and latency. An invalid trace ends the benchmark, so only the softer faults are counted."""
    def row(planner: Result) -> Row:
        chance, results = random.Random(0), []
        for seed in range(210):
            with tempfile.TemporaryDirectory() as folder:
                floor = ("congest", "sparse")[seed % 2]
                settings = {} if seed < 6 else random_warehouse(bench, chance, Path(folder))
                results.append(bench.shipped(floor, settings | {
                    "planner": planner, "seed": seed, "duration": 500,
                    "execution.delays.rate": (0.001, 0.01, 0.05)[seed % 3],
                    "execution.planning_latency": chance.choice((0, 0.5, 1, 2, 3))}))
        return [json.dumps(planner), len(results), sum(r["halts"] for r in results),
                sum(r["failed_episodes"] for r in results), sum(r["last_quarter_ratio"] == 0 for r in results),
                sum(any(not s["recovered"] for s in r["stalled_robots"]) for r in results),
                sum(r["tasks_abandoned"] for r in results)]

    variants: list[Result] = [{"name": "mass"}, {"name": "mass-lns", "budget": 1000}, {"name": "sipp-ip"},
                              {"name": "pp-adg"}, {"name": "pibt-adg"}]
    print_table(["planner", "runs", "halts", "failed episodes", "deadlocks", "runs that end with a stalled robot",
                 "tasks lost"], map(row, variants))
