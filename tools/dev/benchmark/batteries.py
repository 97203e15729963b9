"""The energy balance of a day."""
from harness import Bench, print_table


def day(bench: Bench) -> None:
    """The share of time spent charging, beside what the energy drawn calls for."""
    def row(name: str, planner: str) -> list[object]:
        result = bench.shipped(name, {"duration": 86400, "battery": {}, "planner": {"name": planner}})
        battery = result["battery"]
        needed = battery["watt_hours"] / result["config"]["battery"]["charging"] / 24 / len(result["robots"])
        return [name, planner, f"{battery['charging_share']:.4f}", f"{needed:.4f}", battery["lowest"],
                len(battery["flat_robots"])]

    print_table(["config", "planner", "share charging", "called for", "lowest", "flat"], [row("fulfilment", "mass")])
