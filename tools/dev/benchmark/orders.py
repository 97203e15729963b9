"""Order picking, beside the results of RAWSim-O on its own warehouse."""
import csv
import tempfile
from collections import defaultdict
from itertools import combinations
from pathlib import Path
from statistics import mean, median

from harness import Bench, Result, print_table

# Robots, order rule, shelf rule, storage rule and SKUs.
Variant = tuple[int, str, str, str, int]
OUR_NAMES = {"pod_matching": "matching", "fcfs": "oldest", "default": "pile-on"}


def run_on_rawsimo(bench: Bench, robots: int, orders: Result, storage: str = "nearest", seed: int = 0) -> Result:
    floor = bench.data / "rawsimo" / "floor.layout"
    return bench.measure("run", floor, settings={
        "exits": str(floor.with_suffix(".exits")), "duration": 7200, "seed": seed, "orders": orders,
        "robots": {"count": robots, "max_speed": 1.5, "acceleration": 1, "deceleration": 1, "turn_90": 0.625,
                   "turn_180": 1.25},
        "tasks": {"attach": 2.2, "detach": 2.2, "storage": storage}})


def picking(bench: Bench) -> None:
    """With its stock and orders, and no replenishment."""
    files = {"file": str(bench.data / "rawsimo" / "orders.csv"), "stock": str(bench.data / "rawsimo" / "stock.csv")}

    def row(robots: int, rule: str) -> list[object]:
        results = [run_on_rawsimo(bench, robots, {**files, "replenish": False, "order_rule": rule}, seed=seed)
                   for seed in range(5)]
        units = [result["orders"]["units_per_hour"] for result in results]
        return [robots, rule, round(mean(units)), f"{min(units):.0f} to {max(units):.0f}",
                mean(result["orders"]["pile_on"] for result in results),
                median(result["timing"]["cpu_seconds"] for result in results)]

    cases = [(12, "oldest"), *((robots, rule) for rule in ("matching", "joint") for robots in (8, 12, 16))]
    print_table(["robots", "order rule", "units/h", "range", "pile-on", "CPU (s)"], (row(*case) for case in cases))


def replenishing(bench: Bench) -> None:
    """Each of its variants with replenishment, on generated stock and orders."""
    runs: dict[Variant, list[float]] = defaultdict(list)
    with open(bench.data / "rawsimo" / "reference.csv", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            order_rule, shelf_rule = (OUR_NAMES.get(row[key], row[key]) for key in ("order_rule", "pod_selection"))
            if row["replenishment"] == "on":
                runs[int(row["robots"]), order_rule, shelf_rule, row["pod_storage"], int(row["skus"])].append(
                    float(row["units_per_hour"]))

    def units(robots: int, order_rule: str, shelf_rule: str, storage: str, skus: int) -> float:
        orders = {"order_rule": order_rule, "shelf_rule": shelf_rule, "skus": skus, "restock_to": 0.85}
        return float(mean(run_on_rawsimo(bench, robots, orders, storage, seed)["orders"]["units_per_hour"]
                          for seed in range(3)))

    theirs = {variant: mean(values) for variant, values in runs.items()}
    ours = {variant: units(*variant) for variant in theirs}
    print_table(["robots", "order rule", "shelf rule", "storage", "SKUs", "RAWSim-O", "ours"],
                ([*variant, round(theirs[variant]), round(ours[variant])] for variant in theirs))
    apart = [(low, high) for low, high in combinations(sorted(theirs, key=lambda variant: theirs[variant]), 2)
             if theirs[high] > 1.05 * theirs[low]]
    swapped = [(low, high) for low, high in apart if ours[high] <= ours[low]]
    print(f"Of {len(apart)} pairs that differ by over 5% there, {len(swapped)} are the other way round here.")
    for low, high in swapped:
        print(f"- {low} and {high}")


SHIFT_FLOOR = ("--blocks 70x8 --stations 20 --replenishment 6 --robots 200 --one-way --queue 5 --lanes 4 "
               f"--empty {600 / 5600}")
SHIFT: dict[str, object] = {"orders": {"skus": 20000, "backlog": 1000}, "tasks.storage": "nearest"}


def shift(bench: Bench) -> None:
    """200 robots, 5,000 shelves and 20,000 SKUs."""
    with tempfile.TemporaryDirectory() as folder:
        layout = Path(folder) / "floor.layout"
        bench.call("generate", *SHIFT_FLOOR.split(), "--out", layout)

        def row(hours: int) -> list[object]:
            result = bench.measure("run", layout, settings=SHIFT | {"duration": hours * 3600})
            return [hours, len(result["shelves"]), round(result["orders"]["units_per_hour"]),
                    round(result["orders"]["ceiling"]), len(result["stalled_robots"]),
                    result["timing"]["cpu_seconds"], result["timing"]["peak_memory_mb"]]

        print_table(["hours", "shelves", "units/h", "ceiling", "stalled", "CPU (s)", "MB"], map(row, (1, 8)))
