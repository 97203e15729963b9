"""A property test of all features together, on small floors. The tests run its first few cases."""
import json
import random
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

from days import write_skewed_day
from harness import Bench, Result, print_table

PLANNERS = ("mass", "pp-adg", "pibt-adg", "sipp-ip", "mass-lns")
DURATION = 1500
ORDERS = 40

# Stations in niches, behind lanes and behind a door; chargers in niches, side by side and in a dead end.
DRAWN_FLOORS = (
    "@C@@@@@@@@@@@C@ R.R.R.....R.R.R ............... ..SS.SS.SS.S_.. ..SS.S_.SS.SS.. ............... "
    "............... @@@P@@@P@@@I@@@",
    "@C@@@@@@@@@@C@ RRR.......RRR. .SSS_.SS_SS..I ..>>>>>>>>>... .SS_S.SSSS_... .............. v@@@@^@v@@@@^@ "
    ">>>P>^@>>>P>^@",
    "CC.RRRR... .......... .SSS.SS_.. .......... @@@..@@@@@ .......... P..P....I.",
    "R.R.R..@@@ .SS_S..... .SSS...@@@ ........CC .......@@@ .P..I..@@@")


def draw_floor(bench: Bench, draw: random.Random, path: Path) -> list[str]:
    if draw.random() < 0.4:
        path.write_text(draw.choice(DRAWN_FLOORS).replace(" ", "\n") + "\n")
    else:
        robots = draw.randint(3, 12)
        lanes = ["--one-way"] * draw.randint(0, 1) + ["--queue", str(draw.randint(2, 4))] * draw.randint(0, 1)
        bench.call("generate", "--blocks", f"{draw.randint(7, 9)}x{draw.randint(1, 2)}", "--stations", 2,
                   "--replenishment", 1, "--robots", robots, "--chargers", robots // 4 + draw.randint(1, 2),
                   "--empty", 0.15, *lanes, "--out", path)
    return path.read_text().split()


def draw_orders(draw: random.Random, folder: Path) -> Result:
    pick = draw.choice((2, 4, 8, 20))
    orders: Result = {"pick": pick, "hold": draw.choice((1, pick)), "slots": draw.choice((1, 3, 12)),
                      "store": draw.choice((2, 10, 30)), "order_rule": draw.choice(("joint", "matching", "oldest"))}
    if draw.random() < 0.6:
        return orders | {"skus": draw.choice((1, 20, 500)), "rate": draw.choice(("backlog", 60, 400))}
    rows = [f"{order},S{draw.randrange(30)},{draw.randint(1, 3)},{release}"
            for order, release in enumerate(draw.randrange(2000) * draw.randint(0, 1) for _ in range(ORDERS))
            for _ in range(draw.randint(1, 3))]
    (folder / "orders.csv").write_text("order,sku,quantity,release\n" + "\n".join(rows))
    return orders | {"file": "orders.csv"}


def draw_work(draw: random.Random, rows: list[str], folder: Path) -> Result:
    kind = draw.choice(("random", "errands", "shelves", "shelves", "orders", "orders"))
    assigner = draw.choice(("nearest", "matching", "greedy", "round-robin"))
    storage = draw.choice(("fixed", "nearest", "random"))
    if kind == "random":
        return {"tasks": {"kind": kind, "visit": draw.choice((1, 1, 30))}}
    if kind == "errands":
        cells = [(x, y) for y, row in enumerate(rows) for x, symbol in enumerate(row) if symbol in "S_P"]
        goals = [f"{task},{x},{y}" for task in range(60) for x, y in draw.sample(cells, draw.randint(1, 3))]
        (folder / "tasks.csv").write_text("task,x,y\n" + "\n".join(goals))
        return {"tasks": {"file": "tasks.csv", "repeat": True, "assigner": assigner, "visit": draw.choice((1, 40))}}
    if kind == "shelves":
        serve = draw.choice((5, 5, 120, {"exponential": 20}))
        return {"tasks": {"assigner": assigner, "storage": storage, "serve": serve}}
    return {"tasks": {"storage": storage, "assigner": draw.choice(("shelf-rule", "shelf-rule", "matching"))},
            "orders": draw_orders(draw, folder)}


def draw_calendar(draw: random.Random, rows: list[str]) -> list[Result]:
    """All is open again well before the run ends. The clock starts at 23:55."""
    stations = [[x, y] for y, row in enumerate(rows) for x, symbol in enumerate(row) if symbol in "PI"]
    entries: list[Result] = []
    for _ in range(draw.randint(1, 4)):
        start = draw.randrange(0, 600, 60)
        times = [start, start + draw.choice((60, 120, 300))]
        clock = [f"{(1435 + time // 60) // 60 % 24}:{(55 + time // 60) % 60:02}" for time in times]
        left, top = draw.randrange(len(rows[0])), draw.randrange(len(rows))
        area = [left, top, min(left + draw.choice((0, 2, 6)), len(rows[0]) - 1),
                min(top + draw.choice((0, 1, 3)), len(rows) - 1)]
        what: list[Result] = [{"area": area}, {"area": area}, {"stations": draw.sample(stations, draw.randint(1, 2))},
                              {"robots": draw.sample(range(3), draw.randint(1, 3))}]
        by_clock = draw.random() < 0.5
        span: Result = {key: clock[end] if by_clock else times[end] for end, key in enumerate(("from", "until"))}
        entries.append(span | draw.choice(what))
    return entries


def add_working_day(draw: random.Random, config: Result, rows: list[str]) -> None:
    if draw.random() < 0.5:
        config |= {"start": "23:55", "calendar": draw_calendar(draw, rows)}
    if "orders" in config and draw.random() < 0.5:
        config["orders"] |= {"pick": {"exponential": config["orders"]["pick"]}, "per_line": draw.choice((0, 5)),
                             "per_order": draw.choice((0, {"uniform": [5, 15]}))}
    if "orders" in config and "start" in config:
        config["orders"]["due"] = ["00:05", "00:15"]


def add_real_day(draw: random.Random, config: Result, folder: Path) -> None:
    """Skewed demand, and the keys that go with it."""
    if "orders" not in config or draw.random() < 0.4:
        return
    orders = config["orders"]
    orders |= {"split": draw.choice(("never", 0, 60)), "units_per_pick": draw.choice((1, 1, 6)),
               "faces": draw.choice((1, 2, 4)), "spread": draw.choice((1, 4, "any")),
               "slotting": draw.choice(("random", "turnover"))}
    if orders["split"] != "never":
        orders["merge"] = draw.choice((0, 45))
    config["tasks"]["storage"] = draw.choice((config["tasks"]["storage"], "turnover"))
    if "file" in orders:
        write_skewed_day(draw, folder / "orders.csv", datetime(2026, 3, 2, 23, 55), orders=ORDERS, seconds=1400,
                         skus=30)
        orders |= {"scale": draw.choice((1, 1, 2)), "due": ["00:05", "00:15"], "lead": draw.choice((0, 200))}
        config["start"] = "2026-03-02 23:55"


def add_kinds_and_zones(draw: random.Random, config: Result, rows: list[str]) -> None:
    """Slow robots and zones make trips longer, so batteries grow to match."""
    def limits() -> Result:
        return {"max_speed": draw.choice((0.8, 1.3, 2, 3)), "acceleration": draw.choice((0.3, 0.5, 1.2)),
                "deceleration": draw.choice((0.3, 0.5, 1.2)), "turn_90": draw.choice((0.5, 1, 1.5))}

    def zone() -> Result:
        left, top = draw.randrange(len(rows[0])), draw.randrange(len(rows))
        return {"area": [left, top, min(left + draw.choice((0, 3, 50)), len(rows[0]) - 1),
                         min(top + draw.choice((0, 1, 4)), len(rows) - 1)], "max_speed": draw.choice((0.4, 0.7, 1.5))}

    robots: Result = {"heading": draw.choice(("E", "S", "random"))}
    config["robots"] = robots
    if draw.random() < 0.4:
        kinds: list[Result] = [
            {"name": name, "count": draw.randint(1, 3), **limits(), "loaded": draw.choice(({}, limits()))}
            for name in "abc"[:draw.randint(2, 3)]]
        robots |= {"count": "".join(rows).count("R"), "kinds": kinds}
        if "battery" in config:
            kinds[0]["battery"] = {"capacity": draw.randint(25, 60), "driving": draw.choice((60, 100))}
    if draw.random() < 0.4:
        config["zones"] = [zone() for _ in range(draw.randint(1, 3))]
    if "battery" in config and ("zones" in config or "kinds" in robots):
        config["battery"]["capacity"] *= 1.5


def draw_case(bench: Bench, seed: int, folder: Path) -> Result:
    """Batteries last a few tasks, and outlast every halt that ends."""
    draw = random.Random(seed)
    rows = draw_floor(bench, draw, folder / "floor.layout")
    robots = "".join(rows).count("R")
    config: Result = {"map": "floor.layout", "seed": seed, "duration": DURATION, **draw_work(draw, rows, folder),
                      "planner": {"name": PLANNERS[seed % 5]} | ({"budget": 200} if seed % 5 == 4 else {})}
    if draw.random() < 0.6:
        config["battery"] = {"capacity": draw.randint(15, 30), "charging": draw.choice((400, 1200, 6000)),
                             "standing": draw.choice((10, 20, 30))}
    scripted = [{"robot": draw.randrange(robots), "at": draw.randrange(900), "for": length}
                for length, chance in ((draw.randint(40, 200), 0.3), ("good", 0.3)) if draw.random() < chance]
    kinds: list[dict[str, float]] = [{}, {}, {"rate": draw.uniform(0.002, 0.03)}, {"rate": 0.001, "max": 60}]
    delays = draw.choice(kinds)
    config["execution"] = {"planning_latency": draw.choice((0, 0, 1, 4, 7)),
                           "delays": {**delays, "scripted": scripted}}
    add_working_day(draw, config, rows)
    add_kinds_and_zones(draw, config, rows)
    add_real_day(draw, config, folder)
    if config["planner"]["name"] != "sipp-ip" and seed % 3 == 0:
        config["cell_size"] = draw.sample((0.6, 0.85, 1.05, 1.25), 2)
    return config


def faults_of_orders(config: Result, result: Result) -> list[str]:
    orders, faults = result["orders"], []
    stock = orders["stock"]
    if stock["start"] + stock["stored"] - stock["taken"] - stock["lost"] != stock["end"]:
        faults.append("the stock does not add up")
    parts = ("completed", "open", "queued", "waiting_for_stock", "released_after_end")
    if "file" in config["orders"] and sum(orders[part] for part in parts) != ORDERS * config["orders"].get("scale", 1):
        faults.append("the orders do not add up")
    return faults


def faults_of_closures(result: Result) -> list[str]:
    """Only a halt, or a start in the area, may keep a robot there."""
    if result["halts"] > 0 or result.get("battery", {}).get("flat_robots"):
        return []
    return [f"a closure began late: {closure}" for closure in result.get("calendar", {}).get("closures", [])
            if closure["from"] >= 120 and closure["began"] != closure["from"]]


def faults_of(config: Result, result: Result) -> list[str]:
    faults = faults_of_orders(config, result) if "orders" in config else []
    faults += faults_of_closures(result)
    if result["failed_episodes"] > 0:
        faults.append(f"an episode failed: {result['failures'][0]}")
    cut_off = {entry["robot"] for entry in result["cut_off_robots"]}
    # A robot that is out for good may leave a dead end in which others cannot pass each other.
    has_breakdown = any(halt["for"] == "good" for halt in config["execution"]["delays"]["scripted"])
    is_jammed = has_breakdown and any("way" in stall for stall in result["stalled_robots"])
    faults += [f"a robot ran flat: {flat}" for flat in result.get("battery", {}).get("flat_robots", [])
               if not (has_breakdown and (flat["robot"] in cut_off or "out for good" in flat["cause"] or is_jammed))]
    faults += [f"a robot stopped: {stall}" for stall in result["stalled_robots"]
               if not stall["recovered"] and not is_jammed]
    if "orders" not in config and not (has_breakdown and (is_jammed or result["tasks_abandoned"] > 0)):
        faults += [f"a robot starved: {number}" for number, robot in enumerate(result["robots"])
                   if robot["longest_without_goal"] - robot["halted"] > 0.8 * DURATION and number not in cut_off]
    return faults


def try_other_commands(bench: Bench, folder: Path) -> None:
    """They must not fail, whatever they find."""
    config, out = folder / "config.json", folder / "what-if"
    bench.call("run", config, "--what-if", "--seeds", 1, "--jobs", 1, "--out", out)
    bench.call("report", out)
    bench.call("size", config, "--need", "orders.units>=1", "--vary", "orders.slots=1..2", "--jobs", 1,
               "--out", folder / "size", allow_no=True)


def run_case(bench: Bench, seed: int) -> tuple[Result, list[str]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        config = draw_case(bench, seed, folder)
        (folder / "config.json").write_text(json.dumps(config))
        try:
            result = bench.measure("run", folder / "config.json", settings={})
            if "orders" in config and seed % 4 == 0:
                try_other_commands(bench, folder)
        except SystemExit as failure:
            sys.exit(f"case {seed}: {failure}")
    faults = faults_of(config, result)
    for fault in faults:
        print(f"case {seed}: {fault}", flush=True)
    return result, faults


def mixed(bench: Bench) -> None:
    """An invalid trace ends it at once. Other faults are listed, and fail it at the end."""
    counts: Counter[str] = Counter()
    with ThreadPoolExecutor(bench.jobs) as pool:
        for result, faults in pool.map(lambda seed: run_case(bench, seed), bench.cases(2000)):
            counts.update({"runs": 1, "with batteries": "battery" in result, "with orders": "orders" in result,
                           "with a calendar": "calendar" in result, "with kinds": bool(result["kinds"]),
                           "with zones": bool(result["config"]["zones"]),
                           "robots cut off": len(result["cut_off_robots"]),
                           "flat after a breakdown": len(result.get("battery", {}).get("flat_robots", [])),
                           "runs with a fault": bool(faults)})
    print_table(list(counts), [[int(count) for count in counts.values()]])
    if counts["runs with a fault"] > 0:
        sys.exit(1)
