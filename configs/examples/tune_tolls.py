"""Tunes tolls with CMA-ES, and measures them on seeds that the tuning has not seen. It needs `pip install cma`."""
import argparse
from concurrent.futures import ThreadPoolExecutor

import cma
import numpy as np
from numpy.typing import ArrayLike, NDArray

import kinofleet

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--generations", type=int, default=60)
parser.add_argument("--duration", type=float, default=400, help="simulated seconds of a run")
parser.add_argument("--guidance", type=float, default=0, help="the strength of the planner's own tolls")
options = parser.parse_args()

SETTINGS = {"planner.name": "pibt-adg", "planner.guidance": options.guidance, "duration": options.duration}
HEIGHT, WIDTH = kinofleet.Simulation("congest").floor().shape


def tolls_of(directions: ArrayLike) -> NDArray[np.float64]:
    """A number for each row and each column: its sign is the direction to keep to, and its size the toll against it."""
    rows, columns = np.split(np.asarray(directions), [HEIGHT])
    north, east = np.broadcast_arrays(columns[None, :], rows[:, None])
    return np.stack([north, east, -north, -east], axis=-1).clip(0, 100)


def goals(directions: ArrayLike, seed: int, guidance: float = options.guidance) -> int:
    simulation = kinofleet.Simulation("congest", set=SETTINGS | {"planner.guidance": guidance}, seed=seed)
    simulation.set_tolls(tolls_of(directions))
    return int(simulation.finish()["goals"])


none = np.zeros(HEIGHT + WIDTH)
search = cma.CMAEvolutionStrategy(none, 2, {"seed": 1, "popsize": 32, "verbose": -9})
with ThreadPoolExecutor() as pool:
    for seed in range(options.generations):  # All candidates of a generation meet the same tasks.
        candidates = search.ask()
        search.tell(candidates, [-count for count in pool.map(goals, candidates, [seed] * len(candidates))])

unseen = range(options.generations, options.generations + 30)
for name, directions, guidance in [("before", none, options.guidance), ("tuned", search.mean, options.guidance),
                                   ("guidance alone", none, 1)]:
    counts = [goals(directions, seed, guidance) for seed in unseen]
    print(f"{name}: {np.mean(counts):.1f} ± {2.05 * np.std(counts, ddof=1) / len(counts) ** 0.5:.1f} goals (95%)")
