"""How near `design` comes to a full sweep."""
import itertools
import json
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean

from harness import Bench, Result, print_table, set_options

SEEDS = 5
PRICES = {"robot": 28000, "station": 45000, "charger": 6000, "shelf": 150}
Ranges = dict[str, range | list[object]]

# Each has settings, a figure with its limit, and the keys to vary. A share is an upper limit, and a rate a lower one.
PROBLEMS: list[tuple[Result, str, float, Ranges]] = [
    ({"orders": {"pick": 5}}, "units_per_hour", 900,
     {"robots.count": range(2, 21), "orders.pick_stations": range(1, 5)}),
    ({"orders": {"pick": 5, "rate": 250, "due": 300}}, "late_share", 0.05,
     {"robots.count": range(2, 21), "orders.pick_stations": range(1, 5)}),
    ({"orders": {"pick": 3}, "battery": {"capacity": 15, "charging": 600}}, "units_per_hour", 700,
     {"robots.count": range(2, 13), "orders.pick_stations": range(1, 4), "battery.chargers": range(1, 5)}),
    ({"orders": {"pick": 8}}, "units_per_hour", 750,
     {"robots.count": range(2, 15), "orders.pick_stations": range(1, 5), "orders.slots": [3, 12]}),
    ({"orders": {"pick": 4}, "robots": {"kinds": [
        {"name": "slow", "count": 1, "max_speed": 0.6, "cost": 17000}, {"name": "fast", "count": 1}]}},
     "units_per_hour", 650, {"robots.kinds.slow.count": range(0, 6), "robots.kinds.fast.count": range(1, 7),
                             "orders.pick_stations": range(1, 4), "tasks.storage": ["fixed", "nearest"]})]


def designs(bench: Bench) -> None:
    """The sweep's answer is the cheapest design whose mean over five seeds meets the need."""
    def row(folder: Path, settings: Result, figure: str, limit: float, ranges: Ranges) -> list[object]:
        config = folder / "config.json"
        config.write_text(json.dumps({"map": "floor.layout", "duration": 1800, "costs": PRICES,
                                      "planner": {"name": "pibt-adg"}} | settings))
        is_upper = figure.endswith("share")

        def cost_if_enough(values: tuple[object, ...]) -> float:
            results = []
            for seed in range(SEEDS):
                with tempfile.TemporaryDirectory() as out:
                    bench.call("run", config, *set_options(dict(zip(ranges, values))), "--seed", seed, "--no-trace",
                               "--out", out)
                    results.append(json.loads(Path(out, "result.json").read_text()))
            found = mean(run["orders"][figure] * run.get("battery", {}).get("sustainable_share", 1) for run in results)
            return float(results[0]["cost"] if (found <= limit if is_upper else found >= limit) else "inf")

        with ThreadPoolExecutor(bench.jobs) as pool:
            costs = list(pool.map(cost_if_enough, itertools.product(*ranges.values())))
        varied = [f"--vary={key}={values[0]}..{values[-1]}" if isinstance(values, range)
                  else f"--vary={key}={','.join(map(str, values))}" for key, values in ranges.items()]
        bench.call("design", config, f"--need=orders.{figure}{'<=' if is_upper else '>='}{limit}", *varied,
                   "--out", folder / "design", "--force")
        design = json.loads((folder / "design" / "design.json").read_text())
        return [len(ranges), len(costs), round(min(costs)), round(design["cost"]), design["cost"] / min(costs),
                design["runs"], design["runs"] / (SEEDS * len(costs))]

    with tempfile.TemporaryDirectory() as scratch:
        bench.call("generate", "--blocks", "9x2", "--stations", 4, "--chargers", 4, "--robots", 20, "--empty", 0.1,
                   "--out", Path(scratch, "floor.layout"))
        print_table(["keys", "designs", "cost by the sweep", "by `design`", "ratio", "runs", "share of the sweep's"],
                    (row(Path(scratch), *problem) for problem in PROBLEMS))
