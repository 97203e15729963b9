"""What the two Gymnasium environments share: seeds, rewards, and the view of robots and traffic."""
import contextlib
import copy
import itertools
import pathlib
from collections.abc import Mapping
from typing import Any, TypeVar, cast

import gymnasium
import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from ._core import InputError
from ._functions import Assigner
from ._inputs import Config, Path, checked_path
from ._simulation import Simulation

Observation = dict[str, NDArray[Any]]
Step = tuple[Observation, float, bool, bool, dict[str, Any]]
Action = TypeVar("Action")

NOTHING = -1  # In place of a cell or a time that there is not. Networks cannot take inf or NaN.
MOST_SECONDS = 1e9
SEEDS = 10 ** 15
TRAFFIC_HALF_LIFE = 30.0  # Simulated seconds: about one trip across a small floor.


def box(most: float, *shape: int) -> spaces.Box:
    return spaces.Box(NOTHING, most, shape, np.float32)


class WarehouseEnv(gymnasium.Env[Observation, Action]):
    """An episode is one run, and its rewards add up to the run's goals, or its units if it has orders.

    Attributes:
        simulation: The present run, to look at.
        result: What result.json holds, once that run has ended.
    """

    metadata = {"render_modes": ["rgb_array"], "render_fps": 10}

    def __init__(self, config: Config, changes: Mapping[str, Any] | None, assigner: Assigner | None,
                 render_mode: str | None, out: Path | None) -> None:
        if render_mode not in (None, "rgb_array"):
            raise InputError(f'render_mode: expected None or "rgb_array", found {render_mode!r}')
        self.render_mode = render_mode
        self.simulation = simulation = Simulation(config, set=changes, assigner=assigner)
        self.result: dict[str, Any] | None = None
        self._config, self._changes = copy.deepcopy((config, changes))
        self._out = None if out is None else pathlib.Path(checked_path(out, "out")).absolute()
        self._resolved = simulation.config
        self._robot_count = len(simulation.positions())
        self._shape = simulation.floor().shape
        self._side = max(self._shape)
        self._begin_counting()

    def _space_with(self, **own: spaces.Box) -> spaces.Space[Observation]:
        robots = self._robot_count
        both = {"time": box(MOST_SECONDS, 1), "positions": box(self._side, robots, 2), "headings": box(3, robots),
                "has_shelf": box(1, robots), "kind": box(63, robots), "charge": box(1e9, robots),
                "goals": box(self._side, robots, 2),
                "time_to_goal": box(MOST_SECONDS, robots), "traffic": box(1e9, *self._shape, 4),
                "waiting": box(MOST_SECONDS, *self._shape)}
        return cast("spaces.Space[Observation]", spaces.Dict({**both, **own}))

    def __copy__(self) -> "WarehouseEnv[Action]":
        return copy.deepcopy(self)

    def render(self) -> Any:
        """The present moment, as Simulation.picture gives it."""
        return self.simulation.picture()

    def _begin_run(self, seed: int | None, options: Mapping[str, Any] | None) -> None:
        """A seed that is given is the run's own, so that the command line can repeat the run."""
        if options:
            raise InputError("reset: these environments take no options; give gymnasium.make a config and set")
        super().reset(seed=seed)
        unused_folder = self.simulation._folder if self.result is None else None
        self.simulation = Simulation(self._config, set=self._changes, assigner=self.simulation.assigner,
                                     seed=int(self.np_random.integers(SEEDS)) if seed is None else seed % SEEDS,
                                     earlier=self.simulation)
        if self._out is not None:
            self._write_into_free_folder(self._out, unused_folder)
        self._begin_counting()

    def _write_into_free_folder(self, out: pathlib.Path, unused: pathlib.Path | None) -> None:
        """No run replaces another. Several environments may have the same `out`, and making a folder claims it."""
        with contextlib.suppress(InputError):
            if unused is not None:
                return self.simulation._write_into(unused)
        out.mkdir(parents=True, exist_ok=True)
        for number in itertools.count(2 if (out / "result.json").exists() else 1):
            folder = out if number == 1 else out / f"run-{number}"
            with contextlib.suppress(FileExistsError):
                (out / ".claimed" if number == 1 else folder).mkdir()
                return self.simulation._write_into(folder)

    def _begin_counting(self) -> None:
        self.result = None
        self._earned = 0
        self._seen_at = 0.0
        self._totals = {"passes": np.zeros((*self._shape, 4)), "waiting": np.zeros(self._shape)}
        self._recent = dict(self._totals)

    def _look(self) -> Observation:
        simulation = self.simulation
        robots, totals = simulation.robots(), simulation.traffic()
        kept = 0.5 ** ((simulation.time - self._seen_at) / TRAFFIC_HALF_LIFE)
        self._recent = {name: kept * self._recent[name] + (totals[name] - self._totals[name]) for name in totals}
        self._totals, self._seen_at = totals, simulation.time

        positions = np.column_stack((robots["x"], robots["y"]))
        goals = np.column_stack((robots["goal_x"], robots["goal_y"]))
        busy = robots["goal_x"] >= 0
        times = np.full(len(goals), np.inf)
        times[busy] = simulation.travel_times(np.round(positions[busy]), goals[busy], robots["has_shelf"][busy],
                                              np.flatnonzero(busy))
        seen = {"time": np.array([simulation.time]), "positions": positions, "headings": robots["heading"],
                "has_shelf": robots["has_shelf"], "kind": robots["kind"],
                "charge": np.nan_to_num(robots["charge"], nan=NOTHING),
                "goals": goals, "time_to_goal": np.where(np.isinf(times), NOTHING, times),
                "traffic": self._recent["passes"], "waiting": self._recent["waiting"]}
        return {name: values.astype(np.float32) for name, values in seen.items()}

    def _outcome(self, observation: Observation, info: dict[str, Any]) -> Step:
        """A run that ends with its orders terminates. Any other is cut off by its duration, and so is truncated."""
        orders = self.simulation.orders() if self.result is None else self.result.get("orders")
        earned = self.simulation.goals if orders is None else orders["units"]
        reward, self._earned = earned - self._earned, earned
        has_ended, ends_by_itself = self.result is not None, self._resolved["duration"] == "orders"
        if self.result is not None:  # Gymnasium expects a seed to give the same info, which timings would not be.
            info["result"] = {key: value for key, value in self.result.items() if key != "timing"}
        return observation, float(reward), has_ended and ends_by_itself, has_ended and not ends_by_itself, info

    def _require_running(self) -> None:
        if self.result is not None:
            raise gymnasium.error.ResetNeeded("the run has ended; call reset")
