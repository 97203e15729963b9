"""Made-up demand with the habits of real demand."""
import random
from datetime import datetime, timedelta
from pathlib import Path


def write_skewed_day(draw: random.Random, path: Path, start: datetime, orders: int, seconds: int, skus: int) -> int:
    """Sizes have a long tail, a few SKUs are in most orders, and orders come in waves. Returns the units."""
    waves = [draw.uniform(0, seconds) for _ in range(draw.randint(1, 4))]
    rows, all_units = [], 0
    for order in range(orders):
        release = draw.choice(waves) if draw.random() < 0.6 else draw.uniform(0, seconds)
        stamp = f"{start + timedelta(seconds=release):%Y-%m-%d %H:%M:%S}"
        lines = min(skus, int(draw.paretovariate(1.2)))
        for sku in sorted({int(skus * draw.random() ** 2) for _ in range(lines)}):
            units = min(48, int(draw.paretovariate(1.3)))
            rows.append(f"SO-{order},{stamp},S{sku},{units}")
            all_units += units
    path.write_text("Order No,Order Date,Item No,Qty\n" + "\n".join(rows) + "\n")
    return all_units
