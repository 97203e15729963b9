"""Assigners and planners that are Python functions."""
import contextlib
import dataclasses
import functools
import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import InputError
from ._inputs import json_text, numbers


@dataclasses.dataclass(frozen=True, eq=False)
class Offer:
    """Robots that need a task, and the open tasks. The arrays are the caller's to keep and to change.

    Attributes:
        time: Simulated seconds.
        seed: The run's.
        robots: (robots,) Their numbers, the one that is free soonest first.
        free_at: (robots, 2) The x and y where each one's present work ends.
        free_in: (robots,) Seconds from now until then, at the soonest.
        tasks: (tasks, goals, 2) The x and y of each task's goals, the oldest task first. -1 fills up a short task.
        goal_seconds: (tasks, goals) The time at each of those.
        release: (tasks,) When each task became known.
        task_ids: (tasks,) A number that each task keeps from offer to offer.
        time_to_reach: (robots, tasks) Seconds from now to the task's first goal, if alone; inf if there is no way.
    """

    time: float
    seed: int
    robots: NDArray[np.int64]
    free_at: NDArray[np.int64]
    free_in: NDArray[np.float64]
    tasks: NDArray[np.int64]
    goal_seconds: NDArray[np.float64]
    release: NDArray[np.float64]
    time_to_reach: NDArray[np.float64]
    task_ids: NDArray[np.int64] = dataclasses.field(default_factory=lambda: np.empty(0, np.int64))
    _lent: list[Any] = dataclasses.field(default_factory=list, repr=False)  # The simulation, during the call.

    @functools.cached_property
    def fleet(self) -> dict[str, NDArray[Any]]:
        """All robots, the busy ones too, as Simulation.robots gives them."""
        return dict(self._simulation().robots())

    @functools.cached_property
    def traffic(self) -> dict[str, NDArray[Any]]:
        """As Simulation.traffic."""
        return dict(self._simulation().traffic())

    @functools.cached_property
    def floor(self) -> NDArray[np.str_]:
        """As Simulation.floor."""
        return np.asarray(self._simulation().floor())

    def _simulation(self) -> Any:
        if not self._lent:
            raise InputError("an offer shows the fleet, the traffic and the floor only during the assigner's call, "
                             "and not under serve; kinofleet.compare takes such an assigner")
        return self._lent[0]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_lent": []}


Assigner = Callable[[Offer], Iterable[Sequence[int]] | NDArray[np.integer[Any]]]
Planner = Callable[[dict[str, Any]], Mapping[str, Any]]


# By the name of each argument that takes a function: the key that names a built-in one.
KEYS = {"assigner": "tasks.assigner", "planner": "planner.name", "order_rule": "orders.order_rule",
        "shelf_rule": "orders.shelf_rule", "storage_rule": "tasks.storage"}


def keys_for(functions: Mapping[str, object]) -> dict[str, str]:
    """The settings with which a run calls these functions. Those that are None are left out."""
    for role, function in functions.items():
        if function is not None and not callable(function):
            raise InputError(f"{role}: expected a function, found {function!r}; "
                             f'a built-in one is set with "{KEYS[role]}"')
    return {KEYS[role]: "python" for role, function in functions.items() if function is not None}


def ask_assigner(assigner: Assigner, fields: dict[str, Any], simulation: object = None) -> list[list[int]]:
    lent = [] if simulation is None else [simulation]
    try:
        answer = assigner(Offer(**fields, _lent=lent))
        if isinstance(answer, tuple) and any(isinstance(part, np.ndarray) for part in answer):
            # With two robots on offer it would pass for two pairs.
            raise InputError("the assigner's answer: for arrays of robots and of tasks, return zip(robots, tasks)")
        pairs = numbers(list(answer) if isinstance(answer, Iterator | Set) else answer, "the assigner's answer",
                        whole=True)
    finally:
        lent.clear()
    if pairs.shape != (0,) and (pairs.ndim != 2 or pairs.shape[1] != 2):
        raise InputError(f"the assigner's answer: expected pairs, found the shape {pairs.shape}")
    return list(pairs.tolist())


def ask_planner(planner: Planner, line: str) -> str:
    answer = planner(json.loads(line))
    if not isinstance(answer, Mapping) or not answer.keys() & {"paths", "plans", "error"}:
        raise InputError(f'the planner\'s answer: expected a dict with "paths", "plans" or "error", '
                         f"found {answer!r:.60}")
    return json_text(answer, "the planner's answer")


def _fields_of(offer: dict[str, Any]) -> dict[str, Any]:
    """Those of an Offer, from a line of the protocol."""
    robots, tasks = offer["robots"], offer["tasks"]
    most = max(len(task["goals"]) for task in tasks)
    goals = [task["goals"] + [{"at": [-1, -1], "seconds": 0}] * (most - len(task["goals"])) for task in tasks]
    times = np.array([robot["time_to_reach"] for robot in robots], float)
    return {"time": offer["time"], "seed": offer["seed"],
            "robots": np.array([robot["robot"] for robot in robots]),
            "free_at": np.array([robot["at"] for robot in robots]),
            "free_in": np.array([robot["free_in"] for robot in robots], float),
            "tasks": np.array([[goal["at"] for goal in each] for each in goals]),
            "task_ids": np.array([task["id"] for task in tasks]),
            "goal_seconds": np.array([[goal["seconds"] for goal in each] for each in goals], float),
            "release": np.array([task["release"] for task in tasks], float),
            "time_to_reach": np.where(np.isnan(times), np.inf, times)}


def serve(*, assigner: Assigner | None = None, planner: Planner | None = None) -> None:
    """Makes this script the external program of a config, so that `kinofleet compare` can run the function.

    It answers standard input until that ends. All else that is written to standard output goes to standard error.
    """
    if len(keys_for({"assigner": assigner, "planner": planner})) != 1:
        raise InputError("serve takes either an assigner or a planner")
    # Loggers and native code write to the descriptor, whatever sys.stdout is. What waits in its buffer goes there too.
    with open(os.dup(1), "w", encoding="utf-8") as replies, contextlib.redirect_stdout(sys.stderr):
        os.dup2(2, 1)
        for line in sys.stdin:
            if assigner is not None:
                print(json.dumps({"pairs": ask_assigner(assigner, _fields_of(json.loads(line)))}), file=replies)
            elif planner is not None:
                print(ask_planner(planner, line), file=replies)
            replies.flush()
