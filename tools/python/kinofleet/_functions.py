"""Assigners and planners that are Python functions."""
import contextlib
import dataclasses
import json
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


Assigner = Callable[[Offer], Iterable[Sequence[int]] | NDArray[np.integer[Any]]]
Planner = Callable[[dict[str, Any]], Mapping[str, Any]]


def _require_function(function: object, what: str) -> None:
    if not callable(function):
        key = "tasks.assigner" if what == "assigner" else "planner.name"
        raise InputError(f'{what}: expected a function, found {function!r}; a built-in one is set with "{key}"')


def engine_assigner(assigner: Assigner) -> Callable[[dict[str, Any]], list[list[int]]]:
    _require_function(assigner, "assigner")

    def assign(fields: dict[str, Any]) -> list[list[int]]:
        answer = assigner(Offer(**fields))
        if isinstance(answer, tuple) and any(isinstance(part, np.ndarray) for part in answer):
            # With two robots on offer it would pass for two pairs.
            raise InputError("the assigner's answer: for arrays of robots and of tasks, return zip(robots, tasks)")
        pairs = numbers(list(answer) if isinstance(answer, Iterator | Set) else answer, "the assigner's answer",
                        whole=True)
        if pairs.shape != (0,) and (pairs.ndim != 2 or pairs.shape[1] != 2):
            raise InputError(f"the assigner's answer: expected pairs, found the shape {pairs.shape}")
        return list(pairs.tolist())
    return assign


def engine_planner(planner: Planner) -> Callable[[str], str]:
    _require_function(planner, "planner")

    def plan(line: str) -> str:
        answer = planner(json.loads(line))
        if not isinstance(answer, Mapping) or not answer.keys() & {"paths", "plans", "error"}:
            raise InputError(f'the planner\'s answer: expected a dict with "paths", "plans" or "error", '
                             f"found {answer!r:.60}")
        return json_text(answer, "the planner's answer")
    return plan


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
            "goal_seconds": np.array([[goal["seconds"] for goal in each] for each in goals], float),
            "release": np.array([task["release"] for task in tasks], float),
            "time_to_reach": np.where(np.isnan(times), np.inf, times)}


def serve(*, assigner: Assigner | None = None, planner: Planner | None = None) -> None:
    """Makes this script the external program of a config, so that `kinofleet compare` can run the function.

    It answers standard input until that ends. What the function prints goes to standard error.
    """
    if assigner is not None and planner is None:
        assign = engine_assigner(assigner)

        def answer(line: str) -> str:
            return json.dumps({"pairs": assign(_fields_of(json.loads(line)))})
    elif planner is not None and assigner is None:
        def answer(line: str) -> str:
            return engine_planner(planner)(line)
    else:
        raise InputError("serve takes either an assigner or a planner")
    for line in sys.stdin:
        with contextlib.redirect_stdout(sys.stderr):
            reply = answer(line)
        print(reply, flush=True)
