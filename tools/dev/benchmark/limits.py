"""Tests `orders.limit` against the experiment: a quarter more of each thing in turn."""
import json
import math
import random
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path
from statistics import mean

from days import write_skewed_day
from harness import Bench, Result, print_table

SEEDS = 3
SPLIT = 300

# What a quarter more robots may give where traffic is named.
NEXT_TO_NOTHING = 0.03

Draw = Callable[[Bench, int, Path], Result]


def draw_warehouse(bench: Bench, seed: int, folder: Path) -> Result:
    """The floor has room for a quarter more robots and chargers than the config uses."""
    draw = random.Random(seed)
    stations = draw.randint(1, 4)
    robots = min(32, max(2, round(stations * math.exp(draw.uniform(math.log(1.2), math.log(12))))))
    lanes = ["--one-way"] * draw.randint(0, 1) + ["--queue", str(draw.randint(2, 4))] * draw.randint(0, 1)
    columns = max(draw.randint(6, 14), 3 * stations + 3, robots // 2 + 2)
    bench.call("generate", "--blocks", f"{columns}x{draw.randint(1, 4)}", "--stations", stations, "--replenishment",
               1, "--robots", more(robots), "--chargers", 6, "--empty", 0.1, *lanes, "--out", folder / "floor.layout")
    pick = draw.choice((2, 3, 4, 6, 8, 12, 20))
    orders: Result = {"pick": pick, "hold": round(pick * draw.choice((0.3, 0.5, 1)), 2), "store": 3,
                      "slots": draw.choice((1, 2, 4, 4, 8, 12, 12)), "lines": draw.choice((1.2, 1.55, 3)),
                      "skus": draw.choice((100, 500, 2000, 5000)),
                      "order_rule": draw.choice(("joint", "joint", "joint", "matching", "oldest"))}
    config: Result = {"map": "floor.layout", "duration": 2400, "orders": orders,
                      "robots": {"count": robots, "max_speed": draw.choice((1, 1.5, 2))},
                      "tasks": {"storage": draw.choice(("fixed", "nearest"))},
                      "planner": {"name": draw.choice(("mass", "mass", "pp-adg", "pibt-adg"))}}
    if draw.random() < 0.3:
        config["battery"] = {"capacity": draw.choice((20, 40)), "charging": draw.choice((300, 600, 1200)),
                             "standing": 10, "chargers": min(4, math.ceil(robots / draw.choice((3, 6, 10))))}
    if draw.random() < 0.15:
        config["execution"] = {"delays": {"rate": 0.005}}
    # Roughly the orders an hour that robots or pickers could do, whichever is less.
    capacity = min(stations * 3600 / pick, robots * 120) / orders["lines"]
    demand = draw.choice(("backlog", "backlog", "rate", "list"))
    if demand == "rate":
        orders["rate"] = round(capacity * draw.uniform(0.2, 1.5), 1)
    if demand == "list":
        count, span = max(3, round(capacity * draw.uniform(0.1, 0.4))), draw.choice((0, 0, 600, 1800))
        rows = [f"{order},S{draw.randrange(orders['skus'])},1,{release}"
                for order, release in enumerate(draw.randint(0, span) for _ in range(count))
                for _ in range(draw.randint(1, round(2 * orders["lines"] - 1)))]
        (folder / "orders.csv").write_text("order,sku,quantity,release\n" + "\n".join(rows))
        del orders["lines"], orders["skus"]
        config["duration"], orders["file"] = 4800, "orders.csv"
    if demand == "list" and draw.random() < 0.6:
        write_skewed_day(draw, folder / "orders.csv", datetime(2026, 3, 2, 8), max(3, count // 3), span, skus=100)
        config |= {"start": "08:00", "duration": "orders"}
        orders["due"] = draw.choice(("never", ["08:20", "08:50", "12:00"]))
    return config


def more(count: int) -> int:
    return math.ceil(1.25 * count)


def changes_for(config: Result) -> dict[str, Result]:
    """By the limit that each would lift."""
    orders = config["orders"]
    changes: dict[str, Result] = {
        "robots": {"robots.count": more(config["robots"]["count"])},
        "pickers": {"orders.pick": orders["pick"] / 1.25, "orders.hold": orders["hold"] / 1.25,
                    "orders.per_line": orders.get("per_line", 0) / 1.25,
                    "orders.per_order": orders.get("per_order", 0) / 1.25},
        "shelves": {"orders.slots": more(orders["slots"])}}
    if "battery" in config:
        changes["chargers"] = {"battery.chargers": more(config["battery"]["chargers"])}
    if "file" in orders:
        changes["large_orders"] = {"orders.split": SPLIT}
    if "rate" in orders:
        changes["orders"] = {"orders.rate": 1.25 * orders["rate"]}
    return changes


def draw_real_day(bench: Bench, seed: int, folder: Path) -> Result:
    """One of the days under orders/, with a fleet from far too small to ample."""
    draw = random.Random(seed)
    file = sorted((bench.data / "orders").glob("*.csv"))[seed % 3]
    day = json.loads(bench.call("inspect", file, "--json").stdout)["orders"]["busiest_day"]
    stations = draw.randint(2, 4) + day["lines"] // 2000
    robots = max(2, round(stations * math.exp(draw.uniform(math.log(0.6), math.log(6)))))
    bench.call("generate", "--blocks", f"{max(3 * stations + 3, robots + 2)}x2", "--stations", stations,
               "--robots", more(robots), "--out", folder / "floor.layout")
    pick = draw.choice((1, 1.5, 3))
    orders: Result = {"file": str(file.resolve()), "pick": pick, "hold": 1, "per_line": draw.choice((3, 6)),
                      "per_order": 20, "slots": draw.choice((4, 12, 12)), "capacity": 600,
                      "due": draw.choice(("never", ["13:00", "21:00"]))}
    if orders["due"] != "never":
        orders["lead"] = 7200
    return {"map": "floor.layout", "start": f"{day['day']} 06:00", "duration": 63000, "orders": orders,
            "robots": {"count": robots, "max_speed": 1.5}}


def experiment(bench: Bench, draw: Draw, seed: int) -> tuple[list[Result], dict[str, float]]:
    """The results of the warehouse as it is, and the gain from each change as a share."""
    with tempfile.TemporaryDirectory() as name:
        config = draw(bench, seed, Path(name))
        path = Path(name) / "config.json"
        path.write_text(json.dumps(config))

        def runs(change: Result) -> list[Result]:
            return [bench.measure("run", path, settings=change | {"seed": each}) for each in range(SEEDS)]

        base = runs({})
        changed = {limit: runs(change) for limit, change in changes_for(config).items()}
    were_late = base[0]["orders"]["seconds_late"] > 0
    is_finished = "file" in config["orders"] and all(result["orders"]["unfinished"] == 0 for result in base)

    def figure(results: list[Result]) -> float:
        return float(mean(orders["seconds_late"] if were_late else orders["order_seconds"]["mean"] if is_finished
                          else orders["units_per_hour"] for orders in (result["orders"] for result in results)))

    sign = -1 if were_late or is_finished else 1
    return base, {limit: sign * (figure(results) / figure(base) - 1) for limit, results in changed.items()}


def is_true(limit: str, gains: dict[str, float]) -> bool:
    if limit == "traffic":
        return gains["robots"] < NEXT_TO_NOTHING
    return limit in gains and gains[limit] >= max(gains.values()) / 2


def test_verdicts(bench: Bench, draw: Draw, cases: int) -> None:
    """The verdict of each warehouse's first seed, against the mean gains over three."""
    named: Counter[str] = Counter()
    right: Counter[str] = Counter()
    with ThreadPoolExecutor(bench.jobs) as pool:
        for base, gains in pool.map(lambda seed: experiment(bench, draw, seed), bench.cases(cases)):
            limit = base[0]["orders"]["limit"]
            named.update([limit, "all"])
            right.update([limit, "all"] * is_true(limit, gains))
    print_table(["limit", "named", "true"], ([limit, count, right[limit]] for limit, count in sorted(named.items())))


def limits(bench: Bench) -> None:
    test_verdicts(bench, draw_warehouse, 120)


def real_limits(bench: Bench) -> None:
    test_verdicts(bench, draw_real_day, 30)
