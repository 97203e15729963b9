"""What kinds of robot and zones cost."""
import statistics

from harness import Bench, Result, print_table

THREE_KINDS: Result = {"robots.kinds": [{"name": "slow", "count": 1, "max_speed": 1.5}, {"name": "usual", "count": 1},
                                        {"name": "fast", "count": 1, "max_speed": 2.5, "acceleration": 0.7}],
                       "robots.count": 1000}
WALKWAYS: Result = {"zones": [{"area": area, "max_speed": 1} for area in ([0, 69, 499, 70], [249, 0, 250, 139])]}


def fleets(bench: Bench) -> None:
    """Each variant runs right after the plain fleet, and the median of the ratios is given."""
    def rows(planner: str) -> list[list[object]]:
        def run(settings: Result) -> Result:
            return bench.league("warehouse_large_1000", {"name": planner}, {"duration": 300, **settings})
        rounds = [[run(settings) for settings in ({}, THREE_KINDS, WALKWAYS)] for _ in range(3)]
        return [[planner, name, rounds[0][place]["goals"],
                 statistics.median(each[place]["cpu"] / each[0]["cpu"] for each in rounds),
                 rounds[0][place]["timing"]["peak_memory_mb"]]
                for place, name in enumerate(("one kind", "three kinds", "two walkways"))]

    print_table(["planner", "1,000 robots", "goals", "CPU over one kind's", "MB"],
                [row for planner in ("mass-lns", "pibt-adg") for row in rows(planner)])
