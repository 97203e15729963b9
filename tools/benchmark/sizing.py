"""How well `size` finds a fleet, and how large and quick the page of a run is."""
import json
import subprocess
import tempfile
import time
from math import sqrt
from pathlib import Path
from statistics import mean, stdev
from typing import Any

from harness import ROOT, Bench, Result, print_table, set_options

FLEETS = range(4, 81)
SEEDS = 5
STUDENT_T = 2.132  # One-sided 95%, for five seeds.


def first_fleet(bench: Bench, config: Path, settings: Result, key: str, limit: float, is_upper: bool) -> int | None:
    """The answer of a full sweep. Fleets past the first that meets the need cannot change it, and are not run."""
    def shortfall(robots: int, seed: int) -> float:
        value: Any = bench.measure("run", config, settings=settings | {"robots.count": robots, "seed": seed})
        for part in key.split("."):
            value = value[part]
        return float(value - limit if is_upper else limit - value)

    for robots in FLEETS:
        shortfalls = [shortfall(robots, seed) for seed in range(SEEDS)]
        if mean(shortfalls) + STUDENT_T * stdev(shortfalls) / sqrt(SEEDS) <= 0:
            return robots
    return None


def sizing(bench: Bench) -> None:
    def row(name: str, config: Path, settings: Result, need: str) -> list[object]:
        with tempfile.TemporaryDirectory() as out:
            started = time.perf_counter()
            bench.call("size", config, *set_options(settings), "--need", need,
                       "--vary", f"robots.count={FLEETS[0]}..{FLEETS[-1]}", "--out", out, allow_no=True)
            elapsed = time.perf_counter() - started
            found = json.loads(Path(out, "sizing.json").read_text())
        key, limit = need.replace("<=", ">=").split(">=")
        return [name, f"`{need}`", first_fleet(bench, config, settings, key, float(limit), "<" in need),
                found["answer"]["robots.count"] if found["met"] else None, found["runs"], elapsed]

    configs = ROOT / "configs"
    with tempfile.TemporaryDirectory() as folder:
        floor = Path(folder) / "floor.layout"
        bench.call("generate", "--blocks", "4x5", "--stations", 5, "--robots", FLEETS[-1], "--out", floor)
        print_table(["warehouse", "need", "full sweep", "`size`", "runs", "wall time (s)"], [
            row("`fulfilment`", configs / "fulfilment.json", {}, "orders.units_per_hour>=1500"),
            row("`working-day`", configs / "working-day.json", {}, "orders.late_share<=0.01"),
            row("`congest`, `pibt-adg`, 600 s", configs / "congest.json",
                {"duration": 600, "planner.name": "pibt-adg"}, "goals>=550"),
            row("`sparse`, 300 s", configs / "sparse.json", {"duration": 300}, "goals>=200"),
            row("generated, with orders, 1,200 s", floor, {"duration": 1200, "orders": {"skus": 500}},
                "orders.units_per_hour>=1200")])


def page(bench: Bench) -> None:
    """It needs the tools that tools/test.sh installs."""
    def row(name: str, config: Path, settings: Result) -> list[object]:
        with tempfile.TemporaryDirectory() as out:
            bench.measure("run", config, "--report", settings=settings, out=Path(out))
            file = Path(out, "report.html")
            times = subprocess.run(["node", ROOT / "tools" / "benchmark" / "page_times.mjs", file], check=True,
                                   capture_output=True, text=True).stdout
            return [name, file.stat().st_size / 1e6, *map(float, times.split())]

    print_table(["run", "page (MB)", "replay (s)", "first frame (s)", "frame (ms)", "with all layers (ms)"], [
        row("`fulfilment`, 40 robots, 16 hours", ROOT / "configs" / "fulfilment.json",
            {"duration": 57600, "robots.count": 40}),
        row("`warehouse_large`, 1,000 robots, 600 s", bench.data / "lorr-2023" / "EI23-warehouse_large_1000.json",
            {"duration": 600})])
