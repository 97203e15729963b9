"""Very large floors and fleets."""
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

    cases = [(2000, 10, "mass", 0), (2000, 10, "mass-lns", 0), (300, 20000, "pibt-adg", 0)]
    print_table(["side", "robots", "planner", "pool", "CPU (s)", "MB"], (row(*case) for case in cases))


def growth(bench: Bench) -> None:
    """mass-lns for 600 s on two generated warehouses, one with ten times the cells and robots of the other."""
    work: dict[str, dict[str, object]] = {"random goals": {"tasks.kind": "random"}, "shelves": {}}

    def row(tasks: str, blocks: str, stations: int, robots: int) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            floor = Path(folder) / "floor.layout"
            bench.call("generate", "--blocks", blocks, "--stations", stations, "--robots", robots, "--lanes", 6,
                       "--out", floor)
            rows = floor.read_text().split()
            result = bench.measure("run", floor, settings={"planner.name": "mass-lns", "duration": 600, **work[tasks]})
        return [tasks, f"{len(rows[0])} by {len(rows)}", robots, result.get("free_flow_goals", ""), result["goals"],
                len(result["stalled_robots"]), result["timing"]["cpu_seconds"], result["timing"]["peak_memory_mb"]]

    sizes = (("52x23", 70, 1000), ("166x75", 240, 10000))
    print_table(["tasks", "floor", "robots", "free flow", "goals", "stalled", "CPU (s)", "MB"],
                (row(tasks, *size) for tasks in work for size in sizes))
