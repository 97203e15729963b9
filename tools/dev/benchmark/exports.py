"""Real order exports, and very long ones."""
import random
import tempfile
from datetime import datetime, timedelta
from pathlib import Path
from statistics import mean, median

from harness import Bench, Result, print_table


def write_year(path: Path, lines_an_order: int) -> None:
    """A million rows in no order of time, each with a release and a due time."""
    draw = random.Random(1)
    with path.open("w") as file:
        file.write("InvoiceNo,StockCode,Description,Quantity,InvoiceDate,DueDate,Country\n")
        for order in range(1_000_000 // lines_an_order):
            release = datetime(2025, 1, 1) + timedelta(seconds=draw.randrange(365 * 86400))
            times = ",".join(f"{time:%m/%d/%Y %I:%M:%S %p}" for time in (release, release + timedelta(hours=9)))
            for _ in range(lines_an_order):
                file.write(f'ORD-2025-{order:09},SKU{draw.randrange(50000)},"A LONG DESCRIPTION, WITH A COMMA",'
                           f"{draw.randint(1, 5)},{times},United Kingdom\n")


def exports(bench: Bench) -> None:
    def row(name: str, settings: Result) -> list[object]:
        results = [bench.shipped("fulfilment", settings) for _ in range(3)]
        return [name, results[0]["orders"]["file"]["rows"], results[0]["orders"]["units"],
                median(result["cpu"] for result in results), round(results[0]["timing"]["peak_memory_mb"])]

    day = bench.data / "orders" / "online-retail-2011-12-05.csv"
    rows = [row(day.name, {"orders.file": str(day.resolve()), "duration": "orders", "orders.pick": 1,
                           "orders.hold": 1, "orders.per_line": 6})]
    with tempfile.TemporaryDirectory() as folder:
        for lines in (5, 1):
            write_year(year := Path(folder) / "year.csv", lines)
            rows.append(row(f"a year, {lines} rows an order", {"orders.file": str(year), "duration": 60}))
    print_table(["file", "rows", "units picked", "CPU (s)", "memory (MB)"], rows)


def due_times(bench: Bench) -> None:
    """What putting orders forward costs, as the time until they are due gets shorter."""
    def row(due: object) -> list[object]:
        settings = {"duration": 7200, "orders.due": due}
        orders = [bench.shipped("fulfilment", settings | {"seed": seed})["orders"] for seed in range(6)]
        return [due, round(mean(each["units_per_hour"] for each in orders)), mean(each["late"] for each in orders),
                round(max(each["order_seconds"]["max"] for each in orders))]

    print_table(["due (s)", "units/h", "late", "longest order (s)"], map(row, ("never", 7200, 5400, 3600, 1800)))
