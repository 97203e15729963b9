"""How well `size` finds a fleet, and how large and quick the page of a run is."""
import json
import random
import subprocess
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import ROOT, Bench, Result, print_table, set_options

FRESH_SEEDS = range(500_000, 500_100)  # Far from all that `size` uses.


def ask(bench: Bench, config: Path, settings: Result, need: str, fleets: str) -> Result:
    with tempfile.TemporaryDirectory() as out:
        started = time.perf_counter()
        bench.call("size", config, *set_options(settings), "--need", need, "--vary", f"robots.count={fleets}",
                   "--out", out, allow_no=True)
        answer: Result = json.loads(Path(out, "sizing.json").read_text())
        return answer | {"elapsed": time.perf_counter() - started}


def sizing(bench: Bench) -> None:
    def row(name: str, settings: Result, need: str, fleets: str) -> list[object]:
        found = ask(bench, ROOT / "configs" / f"{name}.json", settings, need, fleets)
        return [f"`{name}`", f"`{need}`", fleets, found["answer"]["robots.count"] if found["met"] else None,
                found["runs"], found["elapsed"]]

    monday = {"orders.file": str(ROOT / "configs" / "examples" / "monday.csv")}
    print_table(["warehouse", "need", "range", "answer", "runs", "wall time (s)"], [
        row("working-day", monday, "orders.late_share<=0.02", "1..40"),
        row("fulfilment", {}, "orders.units_per_hour>=1500", "4..80"),
        row("sparse", {"duration": 300}, "goals>=200", "4..80")])


def draw_question(bench: Bench, case: int, folder: Path) -> tuple[Result, str, float]:
    """A config, and a key of `orders` with its upper limit. Even cases have under 100 orders in a run."""
    draw = random.Random(case)
    stations = draw.randint(2, 3)
    bench.call("generate", "--blocks", f"{draw.randint(9, 12)}x{draw.randint(1, 2)}", "--stations", stations,
               "--replenishment", 1, "--robots", 20, "--out", folder / "floor.layout")
    orders = draw.randint(20, 80) if case % 2 == 0 else draw.randint(120, 200)
    rate = stations * draw.randint(40, 80)
    config = {"map": "floor.layout", "duration": round(3600 * orders / rate),
              "planner": {"name": draw.choice(("mass", "pp-adg", "pibt-adg"))},
              "orders": {"rate": rate, "skus": draw.choice((50, 200, 1000)), "lines": draw.choice((1.1, 1.5)),
                         "pick": draw.choice((3, 5, 8)), "due": draw.choice((120, 150, 200, 300))}}
    if draw.random() < 0.25:
        return config, "order_seconds.mean", draw.choice((70, 90, 120))
    return config, "late_share", draw.choice((0.005, 0.01, 0.02, 0.05))


def on_fresh_seeds(bench: Bench, config: Path, robots: int, key: str) -> float:
    def orders_of(seed: int) -> Result:
        out = config.with_name(str(seed))
        bench.call("run", config, "--seed", seed, "--set", f"robots.count={robots}", "--no-trace", "--out", out)
        orders: Result = json.loads((out / "result.json").read_text())["orders"]
        return orders

    with ThreadPoolExecutor(bench.jobs) as pool:
        runs = list(pool.map(orders_of, FRESH_SEEDS))
    if key == "late_share":
        return float(sum(run["late"] for run in runs) / sum(run["decided"] for run in runs))
    return float(sum(run["order_seconds"]["mean"] for run in runs) / len(runs))


def sureness(bench: Bench) -> None:
    """Holds the answers to drawn questions against 100 seeds that `size` has not seen."""
    outcomes: Counter[str] = Counter()

    def row(case: int) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            config, key, limit = draw_question(bench, case, Path(folder))
            file = Path(folder, "config.json")
            file.write_text(json.dumps(config))
            found = ask(bench, file, {}, f"orders.{key}<={limit}", "1..20")
            robots = found["answer"]["robots.count"]
            fresh = on_fresh_seeds(bench, file, robots, key)
        outcome = ("cannot tell" if found["undecided"] else "right" if found["met"] == (fresh <= limit) else "wrong")
        outcomes[outcome] += 1
        return [case, round(config["duration"] * config["orders"]["rate"] / 3600), f"`{key}<={limit}`",
                robots if found["met"] else f"none; best {robots}", found["runs"], f"{fresh:.4g}", outcome]

    print_table(["case", "orders in a run", "need", "answer", "runs", "on fresh seeds", "outcome"],
                map(row, bench.cases(20)))
    print(dict(outcomes))


def page(bench: Bench) -> None:
    """It needs the tools that tools/test.sh installs."""
    def row(name: str, config: Path, settings: Result) -> list[object]:
        with tempfile.TemporaryDirectory() as out:
            bench.measure("run", config, "--report", settings=settings, out=Path(out))
            file = Path(out, "report.html")
            times = subprocess.run(["node", ROOT / "tools/dev/benchmark/page_times.mjs", file], check=True,
                                   capture_output=True, text=True).stdout
            return [name, file.stat().st_size / 1e6, *map(float, times.split())]

    print_table(["run", "page (MB)", "replay (s)", "first frame (s)", "frame (ms)", "with all layers (ms)"], [
        row("`fulfilment`, 40 robots, 16 hours", ROOT / "configs" / "fulfilment.json",
            {"duration": 57600, "robots.count": 40}),
        row("`warehouse_large`, 1,000 robots, 600 s", bench.data / "lorr-2023" / "EI23-warehouse_large_1000.json",
            {"duration": 600})])
