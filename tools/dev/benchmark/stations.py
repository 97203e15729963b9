"""Whether a larger fleet does less, on floors whose stations differ in their room."""
import tempfile
from pathlib import Path
from statistics import mean

from harness import Bench, print_table


def put_stations_in_dead_ends(floor: Path) -> None:
    """Every ninth cell of the bottom row becomes a lane of two cells, with a station at its end."""
    rows = floor.read_text().split()[:-1]
    for mark in "..P":
        rows.append("".join(mark if x % 9 == 4 else "@" for x in range(len(rows[0]))))
    floor.write_text("\n".join(rows) + "\n")


def stations(bench: Bench) -> None:
    """Goals in 900 s after a warm-up of 300 s, over two seeds, with the usual admission and with a fixed queue."""
    shapes = {"far apart": "--blocks 18x6 --stations 2 --lanes 4",
              "close together": "--blocks 16x10 --stations 22 --lanes 5",
              "in dead ends": "--blocks 18x6 --stations 2 --lanes 2",
              "with queue lanes": "--blocks 18x6 --stations 5 --one-way --queue 4"}

    def cell(floor: Path, planner: str, robots: int, queue: object) -> str:
        results = [bench.measure("run", floor, settings={
            "planner.name": planner, "robots.count": robots, "tasks.station_queue": queue, "duration": 1200,
            "warm_up": 300, "seed": seed}) for seed in range(2)]
        stalled = sum(len(result["stalled_robots"]) for result in results)
        return f"{mean(900 * result['throughput'] for result in results):.0f}" + (f" ({stalled})" if stalled else "")

    def row(shape: str, planner: str, queue: object) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            floor = Path(folder) / "floor.layout"
            bench.call("generate", *shapes[shape].split(), "--robots", 40, "--out", floor)
            if shape == "in dead ends":
                put_stations_in_dead_ends(floor)
            return [shape, planner, queue, *(cell(floor, planner, robots, queue) for robots in (40, 120, 360))]

    print_table(["stations", "planner", "station_queue", "40 robots (stalled)", "120", "360"],
                (row(shape, planner, queue) for shape in shapes for planner in ("mass-lns", "pibt-adg")
                 for queue in (("auto",) if "lanes" in shape else ("auto", 2))))


def spare_robots(bench: Bench) -> None:
    """`fulfilment` with quick pickers, who can use about 40 robots."""
    def row(robots: int) -> list[object]:
        units = [bench.shipped("fulfilment", {"orders.pick": 4, "robots.count": robots, "seed": seed})
                 ["orders"]["units_per_hour"] for seed in range(10)]
        return [robots, round(units[0]), round(mean(units)), f"{min(units):.0f} to {max(units):.0f}"]

    print_table(["robots", "units/h, seed 0", "mean of 10 seeds", "range"], map(row, (30, 45, 60, 80)))
