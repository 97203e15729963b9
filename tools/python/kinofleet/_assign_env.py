"""kinofleet/Assign-v0"""
import contextlib
import os
import queue
import threading
import weakref
from collections.abc import Mapping
from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from ._core import InputError
from ._env import MOST_SECONDS, NOTHING, Observation, Step, WarehouseEnv, box
from ._functions import Offer
from ._inputs import Config, numbers
from ._simulation import Simulation

Pairs = list[tuple[int, int]]
GOALS_SHOWN = 3  # Of a task. A shelf's trip has three.


class _Abandoned(Exception):
    """Ends a run that nobody wants any more."""


class _PausingRun:
    """A run that stops at each offer. An offer comes in the middle of an episode, so the run waits on a thread.

    That thread refers to the queues and not to this object, so dropping the object ends the run.
    """

    def __init__(self, config: Config, changes: Mapping[str, Any] | None, seed: int, earlier: Simulation) -> None:
        news: queue.SimpleQueue[Offer | dict[str, Any] | Exception] = queue.SimpleQueue()
        answers: queue.SimpleQueue[Pairs | None] = queue.SimpleQueue()

        def ask(offer: Offer) -> Pairs:
            news.put(offer)
            if (pairs := answers.get()) is None:
                raise _Abandoned
            return pairs

        def work() -> None:
            try:
                with contextlib.suppress(_Abandoned):
                    news.put(simulation.finish())
            except Exception as error:
                news.put(error)

        self.simulation = simulation = Simulation(config, set=changes, seed=seed, assigner=ask, earlier=earlier)
        self._news, self._answers = news, answers
        self._thread = threading.Thread(target=work, daemon=True)
        self._abandon = weakref.finalize(self, answers.put, None)
        self.process = os.getpid()  # A copy in a forked process has no thread.
        self._thread.start()

    def go_on(self, pairs: Pairs | None) -> Offer | dict[str, Any]:
        """Answers the last offer, if there was one. Returns the next offer, or the result."""
        if pairs is not None:
            self._answers.put(pairs)
        if isinstance(news := self._news.get(), Exception):
            raise news
        return news

    def close(self) -> None:
        self._abandon()
        self._thread.join()


class AssignEnv(WarehouseEnv[np.int64]):
    """A step gives one task to one robot. Simulated time passes only when nothing on offer is left to pair.

    The action `robot * tasks + task` pairs a row and a column of the observation "time_to_reach". The last action
    leaves the rest of the offer for later, and so does one that info["action_mask"] rules out.

    Args:
        config, set: As for Simulation. Its tasks must come from a pool or from orders.
    """

    def __init__(self, config: Config = "congest", set: Mapping[str, Any] | None = None,
                 render_mode: None = None) -> None:
        super().__init__(config, set, Simulation(config, set=set, assigner=lambda offer: []), render_mode)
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
        self._run: _PausingRun | None = None
        self._seen: Observation = {"time_to_reach": np.full((robots, count), NOTHING)}
        self._places: dict[int, int] = {}  # In the offer, by robot.
        self._pairs: Pairs = []
        self._final: dict[str, Any] | None = None

    def reset(self, *, seed: int | None = None,
              options: dict[str, Any] | None = None) -> tuple[Observation, dict[str, Any]]:
        self.close()
        run = _PausingRun(self._config, self._changes, self._seed_for_run(seed), self.simulation)
        self.simulation = run.simulation
        self._begin_counting()
        self._await_offer(run, None)
        return self._observation(), {"action_mask": self.action_masks()}

    def step(self, action: np.int64 | int) -> Step:
        self._require_running()
        if self._run is None or self._run.process != os.getpid():
            raise gymnasium.error.ResetNeeded("this process has no run, or it was interrupted; call reset")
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
            self._await_offer(self._run, self._pairs)
        self.result = self._final
        return self._outcome(self._observation(), {"action_mask": self.action_masks()})

    def action_masks(self) -> NDArray[np.int8]:
        """1 for each valid action, as in info["action_mask"]."""
        return np.append(self._seen["time_to_reach"].ravel() != NOTHING, True).astype(np.int8)

    def close(self) -> None:
        run, self._run = self._run, None
        if run is not None:
            run.close()

    def _observation(self) -> Observation:
        return {name: values.copy() for name, values in self._seen.items()}

    def _await_offer(self, run: _PausingRun, pairs: Pairs | None) -> None:
        self._run = None  # After Ctrl-C in the next line, the run's answers and offers would be out of step.
        news = run.go_on(pairs)
        self._run, self._pairs = run, []
        robots, count = self._robot_count, self._task_count
        shapes = {"free_at": (robots, 2), "free_in": (robots,), "tasks": (count, GOALS_SHOWN, 2), "task_age": (count,),
                  "time_to_reach": (robots, count)}
        seen = self._seen = self._look() | {name: np.full(shape, NOTHING, np.float32) for name, shape in shapes.items()}
        if not isinstance(news, Offer):
            self._final = news
            return
        self._final = None
        self._places = {robot: place for place, robot in enumerate(news.robots.tolist())}
        goals, times = news.tasks[:count, :GOALS_SHOWN], news.time_to_reach[:, :count]
        seen["free_at"][news.robots] = news.free_at
        seen["free_in"][news.robots] = news.free_in
        seen["tasks"][:len(goals), :goals.shape[1]] = goals
        seen["task_age"][:len(goals)] = news.time - news.release[:count]
        seen["time_to_reach"][news.robots, :len(goals)] = np.where(np.isinf(times), NOTHING, times)
