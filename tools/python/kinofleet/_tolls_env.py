"""kinofleet/Tolls-v0"""
from collections.abc import Mapping
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from ._core import InputError
from ._env import Observation, Step, WarehouseEnv
from ._inputs import Config, Path, numbers

TICK = 1e-6  # The engine's unit of time, in seconds.


class TollsEnv(WarehouseEnv[NDArray[np.float32]]):
    """A step is one period of the planner, and its action is the tolls for it, as for Simulation.set_tolls.

    Args:
        config, set: As for Simulation. The planner must be mass-lns or pibt-adg.
        max_toll: The upper end of the action space, in seconds.
        render_mode, out: As for kinofleet/Assign-v0.
    """

    def __init__(self, config: Config = "congest", set: Mapping[str, Any] | None = None,
                 max_toll: float = 10.0, render_mode: str | None = None, out: Path | None = None) -> None:
        super().__init__(config, set, None, render_mode, out)
        if numbers(max_toll, "max_toll").ndim > 0 or not 0 < max_toll <= 1000:
            raise InputError(f"max_toll: expected seconds above 0 and up to 1000, found {max_toll!r}")
        self.action_space = spaces.Box(0, max_toll, (*self._shape, 4), np.float32)
        self.observation_space = self._space_with()
        self.simulation.set_tolls(np.zeros((*self._shape, 4)))  # Refuses a planner that takes none.
        self._periods = 0

    def reset(self, *, seed: int | None = None,
              options: dict[str, Any] | None = None) -> tuple[Observation, dict[str, Any]]:
        self._begin_run(seed, options)
        self._periods = 0
        return self._look(), {}

    def step(self, action: NDArray[np.float32]) -> Step:
        self._require_running()
        self.simulation.set_tolls(action)
        self._periods += 1
        # It stops just short of the next episode, which is to have the next tolls.
        self.simulation.run_until(self._periods * round(self._resolved["planner"]["period"], 6) - TICK)
        if self.simulation.time + 2 * TICK > self.simulation.duration:
            self.result = self.simulation.finish()
        return self._outcome(self._look(), {})
