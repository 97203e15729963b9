"""One-shot solving against the authors' program, and its parts."""
import csv
import subprocess
from statistics import geometric_mean, median

from harness import Bench, print_table


def reference(bench: Bench) -> None:
    with open(bench.data / "reference-mass.csv", newline="") as file:
        theirs = list(csv.DictReader(file))
    pairs = [(row, bench.solve(row["map"], row["scenario"], row["agents"], {})) for row in theirs]
    both = [(row, ours) for row, ours in pairs if row["solved"] == "1" and ours["solved"]]
    print_table(["instances", "they solve", "we solve", "longest (s)", "search speed-up", "cost ratio"], [[
        len(pairs), sum(row["solved"] == "1" for row in theirs), sum(ours["solved"] for _, ours in pairs),
        max(ours["elapsed"] for _, ours in pairs),
        geometric_mean(float(row["search_cpu_seconds"]) / ours["timing"]["search_seconds"] for row, ours in both),
        geometric_mean(ours["sum_of_arrival_times"] / float(row["sum_of_arrival_times"]) for row, ours in both)]])

    def table_milliseconds(name: str) -> float:
        timings = [ours["timing"] for row, ours in pairs if row["map"] == name]
        return float(median(1000 * t["heuristic_seconds"] / t["heuristic_tables"] for t in timings))

    print_table(["map", "ms a table"],
                ([name, table_milliseconds(name)] for name in ("warehouse-20-40-10-2-2", "den520d")))
    print_table(["warehouse-10-20-10-2-1, 150 robots", "s"],
                [["median, start to exit", median(ours["elapsed"] for row, ours in pairs if row["agents"] == "150")]])


def crowds(bench: Bench) -> None:
    """Fleets that are too large for PBS."""
    def row(name: str, agents: int) -> list[object]:
        results = [bench.solve(name, scenario, agents, {"name": "mass-lns"}, "any") for scenario in range(1, 3)]
        costs = [result["relative_cost"] for result in results if result["solved"]]
        return [name, agents, len(costs), min(costs, default="-"), max(costs, default="-"),
                max(result["elapsed"] for result in results)]

    print_table(["map", "robots", "solved of 2", "least cost", "greatest cost", "longest (s)"],
                (row(*case) for case in (("random-32-32-10", 300), ("warehouse-10-20-10-2-1", 500),
                                         ("den520d", 1000), ("warehouse-20-40-10-2-2", 1000))))


def speed_solvers(bench: Bench) -> None:
    subprocess.run(["cmake", "--build", bench.build, "--target", "kinofleet_speed_benchmark"], check=True,
                   stdout=subprocess.DEVNULL)
    subprocess.run([bench.build / "kinofleet_speed_benchmark"], check=True)
