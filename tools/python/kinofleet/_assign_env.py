"""kinofleet/Assign-v0"""
from collections.abc import Mapping
from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from ._core import InputError
from ._env import MOST_SECONDS, NOTHING, Observation, Step, WarehouseEnv, box
from ._functions import Offer
from ._inputs import Config, Path, numbers

Pairs = list[tuple[int, int]]
GOALS_SHOWN = 3  # Of a task. A shelf's trip has three.


def _no_pairs(offer: Offer) -> Pairs:
    """Stands in for the assigner. The environment answers each offer itself."""
    return []


class AssignEnv(WarehouseEnv[np.int64]):
    """A step gives one task to one robot. Simulated time passes only when nothing on offer is left to pair.

    The action `robot * tasks + task` pairs a row and a column of the observation "time_to_reach". The last action
    leaves the rest of the offer for later, and so does one that info["action_mask"] rules out.

    Args:
        config, set: As for Simulation. Its tasks must come from a pool or from orders.
        render_mode: None or "rgb_array".
        out: A folder for the files of the first run. Later ones go into run-2, run-3 and so on within it.
    """

    def __init__(self, config: Config = "congest", set: Mapping[str, Any] | None = None,
                 render_mode: str | None = None, out: Path | None = None) -> None:
        super().__init__(config, set, _no_pairs, render_mode, out)
        tasks = self._resolved["tasks"]
        self._task_count: int = tasks.get("pool", self._robot_count)
        if tasks["assigner"] != "python":
            raise InputError(f"the problem deals its tasks {tasks['assigner']}, so there is nothing to assign")
        if self._task_count == 0:
            raise InputError("each robot draws its own goals, so there is nothing to assign; set tasks.pool")
        robots, count = self._robot_count, self._task_count
        self.action_space = spaces.Discrete(robots * count + 1)
        self.observation_space = self._space_with(
            free_at=box(self._side, robots, 2), free_in=box(MOST_SECONDS, robots),
            tasks=box(self._side, count, GOALS_SHOWN, 2), task_age=box(MOST_SECONDS, count),
            time_to_reach=box(MOST_SECONDS, robots, count))
        self._has_run = False
        self._seen: Observation = {"time_to_reach": np.full((robots, count), NOTHING)}
        self._places: dict[int, int] = {}  # In the offer, by robot.
        self._pairs: Pairs = []
        self._final: dict[str, Any] | None = None

    def reset(self, *, seed: int | None = None,
              options: dict[str, Any] | None = None) -> tuple[Observation, dict[str, Any]]:
        self._begin_run(seed, options)
        self._go_to_offer()
        return self._observation(), {"action_mask": self.action_masks()}

    def step(self, action: np.int64 | int) -> Step:
        self._require_running()
        if not self._has_run:
            raise gymnasium.error.ResetNeeded("there is no run, or it was interrupted; call reset")
        times = self._seen["time_to_reach"]
        number = numbers(action, "action", whole=True)
        if number.size != 1 or not 0 <= number.item() <= times.size:
            raise InputError(f"action: expected one number from 0 to {times.size}, found {action!r}")
        robot, task = divmod(number.item(), self._task_count)
        is_pair = robot < self._robot_count and times[robot, task] != NOTHING
        if is_pair:
            self._pairs.append((self._places[robot], task))
            times[robot, :] = times[:, task] = NOTHING
        if self._final is None and (not is_pair or (times == NOTHING).all()):
            self.simulation._run.answer(self._pairs)
            self.simulation._answers.append(("assigner", self._pairs))
            self._go_to_offer()
        self.result = self._final
        return self._outcome(self._observation(), {"action_mask": self.action_masks()})

    def action_masks(self) -> NDArray[np.int8]:
        """1 for each valid action, as in info["action_mask"]."""
        return np.append(self._seen["time_to_reach"].ravel() != NOTHING, True).astype(np.int8)

    def _observation(self) -> Observation:
        return {name: values.copy() for name, values in self._seen.items()}

    def _go_to_offer(self) -> None:
        self._has_run = False  # After Ctrl-C in the next lines, what was seen would be out of step with the run.
        fields = self.simulation._run.run_to_offer({})
        self._final = self.simulation.finish() if fields is None else None
        self._has_run, self._pairs = True, []
        robots, count = self._robot_count, self._task_count
        shapes = {"free_at": (robots, 2), "free_in": (robots,), "tasks": (count, GOALS_SHOWN, 2), "task_age": (count,),
                  "time_to_reach": (robots, count)}
        seen = self._seen = self._look() | {name: np.full(shape, NOTHING, np.float32) for name, shape in shapes.items()}
        if fields is None:
            return
        offer = Offer(**fields)
        self._places = {robot: place for place, robot in enumerate(offer.robots.tolist())}
        goals, times = offer.tasks[:count, :GOALS_SHOWN], offer.time_to_reach[:, :count]
        seen["free_at"][offer.robots] = offer.free_at
        seen["free_in"][offer.robots] = offer.free_in
        seen["tasks"][:len(goals), :goals.shape[1]] = goals
        seen["task_age"][:len(goals)] = offer.time - offer.release[:count]
        seen["time_to_reach"][offer.robots, :len(goals)] = np.where(np.isinf(times), NOTHING, times)
