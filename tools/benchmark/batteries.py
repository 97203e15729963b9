"""Batteries: a day's balance, and many small runs."""
import random
import tempfile
from pathlib import Path

from harness import Bench, Result, print_table


def day(bench: Bench) -> None:
    """The share of time spent charging, beside what the energy drawn calls for."""
    def row(name: str, planner: str) -> list[object]:
        result = bench.shipped(name, {"duration": 86400, "battery": {}, "planner": {"name": planner}})
        battery = result["battery"]
        needed = battery["watt_hours"] / result["config"]["battery"]["charging"] / 24 / len(result["robots"])
        return [name, planner, f"{battery['charging_share']:.4f}", f"{needed:.4f}", battery["lowest"],
                len(battery["flat_robots"])]

    print_table(["config", "planner", "share charging", "called for", "lowest", "flat"], [row("fulfilment", "mass")])


def small_batteries(bench: Bench) -> None:
    """200 generated warehouses with halts, and batteries that last a few tasks."""
    flat = stalled = starved = 0
    lowest = 1.0
    kinds: list[Result] = [{"tasks.kind": "random"}, {"tasks.storage": "nearest"}, {"orders": {"pick": 4}}]
    lanes: list[list[str]] = [[], ["--one-way", "--queue", "3"]]
    for seed in range(200):
        draw = random.Random(seed)
        robots = draw.randint(3, 12)
        work = draw.choice(kinds)
        with tempfile.TemporaryDirectory() as folder:
            layout = Path(folder) / "floor.layout"
            bench.call("generate", "--blocks", f"{draw.randint(5, 8)}x2", "--stations", 2, "--robots", robots,
                       "--chargers", robots // 3 + 1, *draw.choice(lanes), "--out", layout)
            result = bench.measure("run", layout, settings={
                **work, "seed": seed, "duration": 1500, "battery.capacity": draw.randint(15, 25),
                "planner": {"name": ["mass", "pp-adg", "pibt-adg", "sipp-ip", "mass-lns"][seed % 5], "budget": 200},
                "execution.delays.rate": draw.uniform(0.002, 0.03)})
        flat += len(result["battery"]["flat_robots"])
        stalled += len(result["stalled_robots"])
        starved += sum(robot["longest_without_goal"] - robot["waiting_without_task"] > 750
                       for robot in result["robots"])
        lowest = min(lowest, result["battery"]["lowest"])
    print_table(["flat", "stalled", "starved", "lowest level"], [[flat, stalled, starved, lowest]])
