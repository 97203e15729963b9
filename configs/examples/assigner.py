#!/usr/bin/env python3
"""An external assigner for kinofleet: the closest robot and task first. docs/extending.md has the protocol."""
import json
import sys
from typing import Any


def pair_up(offer: dict[str, Any]) -> list[tuple[int, int]]:
    """Returns places in the offer's lists of robots and tasks."""
    options = sorted((seconds, robot, task) for robot, entry in enumerate(offer["robots"])
                     for task, seconds in enumerate(entry["time_to_reach"]) if seconds is not None)
    pairs: dict[int, int] = {}
    for _, robot, task in options:
        if robot not in pairs and task not in pairs.values():
            pairs[robot] = task
    return list(pairs.items())


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps({"pairs": pair_up(json.loads(line))}), flush=True)
