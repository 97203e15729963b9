"""The first seconds on very large floors and with very large fleets."""
import tempfile
from pathlib import Path

from harness import Bench, print_table


def scale(bench: Bench) -> None:
    def row(side: int, robots: int, planner: str, pool: int) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            floor = Path(folder) / "open.layout"
            floor.write_text(("." * side + "\n") * side)
            result = bench.measure("run", floor, settings={"robots.count": robots, "planner.name": planner,
                                                           "tasks.pool": pool, "duration": 20})
        return [side, robots, planner, pool, result["timing"]["cpu_seconds"], result["timing"]["peak_memory_mb"]]

    cases = [(2000, 10, "mass", 0), (2000, 10, "mass-lns", 0), (2000, 10, "pibt-adg", 0), (4096, 10, "mass", 0),
             (300, 20000, "pibt-adg", 0), (300, 20000, "pibt-adg", 20000)]
    print_table(["side", "robots", "planner", "pool", "CPU (s)", "MB"], (row(*case) for case in cases))
