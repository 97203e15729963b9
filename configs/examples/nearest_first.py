"""An assigner in NumPy: the closest robot and task first.

Import `nearest_first` for kinofleet.run, or name this file as a config's external assigner.
"""
import numpy as np

import kinofleet


def nearest_first(offer: kinofleet.Offer) -> list[tuple[int, int]]:
    times = offer.time_to_reach
    pairs = []
    while np.isfinite(times.min()):
        robot, task = divmod(int(times.argmin()), times.shape[1])
        pairs.append((robot, task))
        times[robot, :] = times[:, task] = np.inf
    return pairs


if __name__ == "__main__":
    kinofleet.serve(assigner=nearest_first)
