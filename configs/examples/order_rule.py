"""An order rule: take the order that the shelves on their way to a station can serve best."""
import numpy as np

import kinofleet


def best_covered(warehouse: kinofleet.Warehouse) -> tuple[int, int]:
    place, sku, units = warehouse.lines.T
    shelf, held_sku, held = warehouse.stock.T
    shares = np.full((len(warehouse.stations), len(warehouse.backlog)), -1.0)
    for station in warehouse.free_slots.nonzero()[0]:
        is_coming = np.isin(shelf, warehouse.called[warehouse.called[:, 0] == station, 1])
        coming = np.bincount(held_sku[is_coming], held[is_coming], warehouse.sku_count)
        shares[station] = np.bincount(place, np.minimum(units, coming[sku])) / np.bincount(place, units)
    best_station, order = divmod(int(shares.argmax()), shares.shape[1])
    return order, best_station


def study(seeds: int = 8, duration: int = 1800) -> kinofleet.Study:
    return kinofleet.compare("fulfilment", {
        "joint": {}, "oldest": {"set": {"orders.order_rule": "oldest"}}, "best covered": {"order_rule": best_covered},
    }, seeds=seeds, set={"duration": duration})


if __name__ == "__main__":
    print(study())
