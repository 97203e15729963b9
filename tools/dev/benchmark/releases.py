"""CPU time, output and memory, beside those of another build."""
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from harness import Bench, Result, print_table, set_options
from orders import SHIFT, SHIFT_FLOOR

Case = tuple[str, Path, Result, int]


def cases(bench: Bench, folder: Path) -> Iterator[Case]:
    """Each with its name, config, settings and number of pairs."""
    def generated(flags: str) -> Path:
        floor = folder / f"{len(list(folder.iterdir()))}.layout"
        bench.call("generate", *flags.split(), "--out", floor)
        return floor

    ours: Result = {"planner.name": "mass-lns", "duration": 600}
    day = {"start": "2011-12-05 06:00", "duration": 57600, "robots.count": 18, "battery.chargers": 3, "orders": {
        "file": str(bench.data / "orders" / "online-retail-2011-12-05.csv"), "pick": 1.5, "per_line": 6,
        "capacity": 600, "replenish": False, "due": ["21:30"]}}
    hall = generated("--blocks 12x5 --stations 6 --chargers 3 --robots 18")
    for planner in ("mass-lns", "mass", "pibt-adg"):
        yield f"a day of orders, `{planner}`", hall, day | {"planner.name": planner}, 3
    for name in ("small_100", "small_400", "large_1000"):
        yield f"`warehouse_{name}`", bench.data / "lorr-2023" / f"EI23-warehouse_{name}.json", ours, 3
    yield "`kiva_large`, 200", bench.data / "lsmart" / "kiva_large_w_mode.json", ours | {"robots.count": 200}, 3
    yield "suite `shift`", generated(SHIFT_FLOOR), SHIFT | {"duration": 8 * 3600}, 1
    yield "`growth`, shelves, 10,000", generated("--blocks 166x75 --stations 240 --robots 10000 --lanes 6"), ours, 1


def against(bench: Bench) -> None:
    """Both builds run at the same time, so that they meet the same noise. It needs two idle cores."""
    if bench.other_build is None:
        sys.exit("this suite needs --other-build")
    builds = (bench.build, bench.other_build)

    def run(build: Path, config: Path, settings: Result) -> Result:
        with tempfile.TemporaryDirectory() as out:
            subprocess.run([build / "kinofleet", "run", config, *set_options(settings), "--no-trace", "--out", out],
                           check=True, capture_output=True)
            result: Result = json.loads((Path(out) / "result.json").read_text())
        return {"output": result["orders"]["units"] if "orders" in result else result["goals"], **result["timing"]}

    def row(name: str, config: Path, settings: Result, count: int) -> list[object]:
        with ThreadPoolExecutor(2) as pool:
            pairs = [list(pool.map(run, builds, [config] * 2, [settings | {"seed": seed}] * 2))
                     for seed in range(count)]
        return [name, *(median(ours[key] / other[key] for ours, other in pairs)
                        for key in ("cpu_seconds", "peak_memory_mb")),
                *(round(sum(pair[side]["output"] for pair in pairs) / count) for side in (0, 1))]

    with tempfile.TemporaryDirectory() as folder:
        print_table(["run", "CPU ratio", "memory ratio", "goals or units", "of the other"],
                    (row(*case) for case in cases(bench, Path(folder))))
