"""A run that can be stopped and looked at."""
import functools
import json
import math
import pathlib
from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._core import InputError
from ._functions import KEYS, Assigner, Planner, ask_assigner, ask_planner, keys_for
from ._inputs import Config, Path, checked_path, numbers, settings_of, source_of, warn_of
from ._rules import OrderRule, ShelfRule, StorageRule, ask_order_rule, ask_shelf_rule, ask_storage_rule

EngineFunctions = dict[str, Callable[[Any], Any]]
_RULES: dict[str, Callable[[Any, _core.View, int], Any]] = {
    "order_rule": ask_order_rule, "shelf_rule": ask_shelf_rule, "storage_rule": ask_storage_rule}


def require_orders_for(roles: Iterable[str], config: Config, settings: list[str]) -> None:
    """Naming such a rule would turn orders on, and so give the run other work."""
    for role in roles:
        if KEYS[role].startswith("orders.") and not _core.has_orders(*source_of(config), settings):
            raise InputError(f'{role}: this config has no orders; set={{"orders": {{}}}} generates some')


class Simulation:
    """One run of a warehouse. Stopping it and looking at it change neither its result nor its trace.

    Other threads run while it does. Its functions may look at it and set its tolls. After an exception in one of them
    it can be looked at, but not run further. Each is an attribute of the same name, and can be replaced by another.

    Args:
        config: The name of a shipped example, a path, or a dict whose paths are relative to the working folder.
        set: Changes to the config by dotted key, such as {"robots.count": 20}.
        seed: In place of the config's.
        out: A folder for result.json and trace.jsonl. They appear when the run is finished.
        force: Whether they may replace a result, or files of yours, in that folder.
        assigner: Takes an Offer, and returns pairs of places in its `robots` and `tasks`.
        planner: Takes an episode and returns a reply, both as dicts of the line protocol.
        order_rule: Takes a Warehouse, and returns a place in its backlog and a station, or None.
        shelf_rule: Takes a Warehouse and a Fetcher, and returns a shelf and a station, or None.
        storage_rule: Takes a StorageChoice, and returns a place in its cells.
        trace: Whether `out` gets the trace.
        save_failures: Whether `out` gets the first 20 failed episodes, for `run_episode`.
        earlier: If it has the same floor and limits, the two share their travel-time tables, which saves time.

    Raises:
        InputError: With the message that the command line would give.
    """

    def __init__(self, config: Config, *, set: Mapping[str, Any] | None = None, seed: int | None = None,
                 out: Path | None = None, assigner: Assigner | None = None, planner: Planner | None = None,
                 trace: bool = True, save_failures: bool = False, earlier: "Simulation | None" = None,
                 force: bool = False, order_rule: OrderRule | None = None, shelf_rule: ShelfRule | None = None,
                 storage_rule: StorageRule | None = None) -> None:
        self.assigner, self.planner = assigner, planner
        self.order_rule, self.shelf_rule, self.storage_rule = order_rule, shelf_rule, storage_rule
        own_keys = keys_for({role: getattr(self, role) for role in KEYS})
        self._roles = [role for role, key in KEYS.items() if key in own_keys]
        # What the assigner and the rules have said, with which the run can be done again for its page.
        self._answers: list[tuple[str, Any]] = []
        self._folder: pathlib.Path | None = None
        self._width = 0
        if not isinstance(earlier, Simulation | None):
            raise InputError(f"earlier: expected a Simulation, found {earlier!r}")
        require_orders_for(self._roles, config, settings_of(set, {}))
        self._run: _core.Run = _core.Run(*source_of(config), settings_of(set, {"seed": seed, **own_keys}),
                                         self._functions(), None if earlier is None else earlier._run)
        self._width = len(self._run.rows()[0])
        if storage_rule is not None and self.config["tasks"].get("storage") != "python":
            raise InputError("storage_rule: no task of this config carries a shelf")
        if out is not None:
            self._write_into(out, trace, force)
        if save_failures:
            self._run.save_failed_episodes()
        warn_of(json.loads(self._run.warnings()))

    def _write_into(self, out: Path, trace: bool = True, force: bool = False) -> None:
        self._run.write_into(checked_path(out, "out"), bool(trace), bool(force))
        self._folder = pathlib.Path(out).absolute()

    def _ask(self, role: str, question: Any) -> Any:
        function = getattr(self, role)
        if role == "planner":
            return ask_planner(function, question)
        answer = (ask_assigner(function, question, self) if role == "assigner"
                  else _RULES[role](function, question, self._width))
        self._answers.append((role, answer))
        return answer

    def _functions(self) -> EngineFunctions:
        for role in KEYS:
            if callable(getattr(self, role)) != (role in self._roles):
                raise InputError(f"{role}: a function can only take the place of another")
        return {role: functools.partial(self._ask, role) for role in self._roles}

    def copy(self) -> "Simulation":
        """An independent run that goes on exactly as this one would, and writes no files.

        An assigner may make one too; the copy then begins by asking about the same offer. The functions are
        copied by copy.deepcopy, so an object gets a twin, and a plain function is shared.

        Raises:
            InputError: If the planner is a function, or the planner or the assigner is an outside program.
        """
        return deepcopy(self)

    __copy__ = copy

    def __deepcopy__(self, memo: dict[int, Any]) -> "Simulation":
        twin = memo[id(self)] = object.__new__(type(self))
        twin._run = self._run.copy()
        twin._answers, twin._folder = self._answers.copy(), None
        vars(twin).update(deepcopy({name: value for name, value in vars(self).items() if name not in vars(twin)}, memo))
        return twin

    def run_until(self, seconds: float) -> None:
        """Does all that happens up to and at this simulated time, or the end. A time that is past does nothing."""
        time = numbers(seconds, "run_until")
        if time.ndim > 0:
            raise InputError("run_until: expected one number")
        self._run.run_until(float(time), self._functions())

    def finish(self) -> dict[str, Any]:
        """Runs to the end, and returns what result.json holds. If the planner or assigner ever failed, it warns."""
        self.run_until(math.inf)
        result: dict[str, Any] = json.loads(self._run.finish(self._functions()))
        if result["failures"]:
            first = result["failures"][0]
            warn_of([f"{result['failed_episodes']} episodes and {result['failed_assignments']} assignments failed; "
                     f"at {first['time']:g} s: {first['reason']}"])
        return result

    def set_tolls(self, tolls: ArrayLike) -> None:
        """Replaces the user's tolls from the next episode on. Only mass-lns and pibt-adg take them.

        Args:
            tolls: (height, width, 4) Seconds from 0 to 1000 for leaving each cell to the N, E, S and W.
        """
        table = numbers(tolls, "tolls")
        shape = (len(self._run.rows()), self._width, 4)
        if table.shape != shape:
            raise InputError(f"tolls: expected the shape (height, width, 4), which is {shape}, found {table.shape}")
        self._run.set_tolls(table)

    @property
    def time(self) -> float:
        """Simulated seconds so far."""
        return self._run.time()

    @property
    def duration(self) -> float:
        """In simulated seconds. With the duration "orders" it is 1e8 until the run is about to end."""
        return self._run.duration()

    @property
    def done(self) -> bool:
        """Whether it has run to its end."""
        return self.time >= self.duration

    @property
    def goals(self) -> int:
        """Those that all robots have reached so far."""
        return self._run.goals()

    @property
    def config(self) -> dict[str, Any]:
        """A copy, with every default filled in."""
        return dict(json.loads(self._run.config()))

    def positions(self) -> NDArray[np.float64]:
        """(robots, 2) x and y in cells, fractional in a move."""
        robots = self._run.robots()
        return np.column_stack((robots["x"], robots["y"]))

    def robots(self) -> dict[str, NDArray[Any]]:
        """Columns with a row for each robot, as pandas.DataFrame takes them.

        They are x, y, heading (0 to 3 for N, E, S, W), has_shelf, has_task, goal_x and goal_y (of its next goal, or
        -1), kind (a place in the config's kinds, or 0), goals (reached so far), and charge
        (in Wh, or NaN without a battery).
        """
        robots = self._run.robots()
        return robots | {name: robots[name].astype(bool) for name in ("has_shelf", "has_task")}

    def limits(self) -> list[dict[str, Any]]:
        """For each robot its "kind", its "limits", and its "loaded_limits" with a shelf."""
        return list(json.loads(self._run.limits()))

    def speed_limits(self) -> NDArray[np.float64]:
        """(height, width) The m/s that the zones allow in each cell; inf outside them."""
        speeds = np.full(self.floor().shape, np.inf)
        for zone in self.config["zones"]:
            left, top, right, bottom = zone["area"]
            area = speeds[top:bottom + 1, left:right + 1]
            np.minimum(area, zone["max_speed"], out=area)
        return speeds

    def stations(self) -> list[dict[str, Any]]:
        """For each station its name, x, y, the shelves that it has served, and the orders in its slots."""
        return list(json.loads(self._run.stations()))

    def orders(self) -> dict[str, int] | None:
        """Counts: backlog, open, waiting_for_stock, completed and units. They may be up to a period old.

        It is None if the config has no orders.
        """
        counts: dict[str, int] | None = json.loads(self._run.orders())
        return counts

    def floor(self) -> NDArray[np.str_]:
        """(height, width) The signs of the floor's layout at the start. It can be given as a config's map.rows."""
        return np.array(self._run.rows()).view("U1").reshape(-1, self._width)

    def picture(self) -> NDArray[np.uint8]:
        """(pixels down, pixels across, 3) The present moment in red, green and blue. The longer side has 800."""
        metres = np.multiply(self.floor().shape[::-1], self.config["cell_size"])
        width, height = 2 * np.maximum(1, np.round(400 * metres / metres.max()))  # Videos need even sides.
        return self._run.picture(int(width), int(height))

    def traffic(self) -> dict[str, NDArray[Any]]:
        """Totals since the start. A move counts when it ends, and a wait when the action after it does.

        "passes" is (height, width, 4): the robots that have left each cell to the N, E, S and W.
        "waiting" is (height, width): the seconds that robots with a task have waited there.
        """
        return self._run.traffic()

    def travel_times(self, starts: ArrayLike, goals: ArrayLike, loaded: ArrayLike = False,
                     robot: ArrayLike = 0) -> NDArray[np.float64]:
        """The exact seconds that a robot alone needs from rest to rest, facing the best way; inf if there is no way.

        The arguments are broadcast, so `travel_times(a[:, None], b)` is a matrix. Tolls and closures do not count.

        Args:
            starts: (..., 2) x and y.
            goals: (..., 2) x and y.
            loaded: (...) Whether it carries a shelf, and so keeps out of other storage cells.
            robot: (...) Its number, which matters where kinds differ.
        """
        ends = [numbers(starts, "starts", whole=True), numbers(goals, "goals", whole=True)]
        carries, robots = numbers(loaded, "loaded") != 0, numbers(robot, "robot", whole=True)
        try:
            (x, y), (goal_x, goal_y) = (np.moveaxis(cells, -1, 0) for cells in ends)
            trips = np.stack(np.broadcast_arrays(x, y, goal_x, goal_y, carries, robots), axis=-1)
        except ValueError:
            raise InputError(f"travel_times: expected starts and goals of the shape (..., 2) that can be broadcast, "
                             f"found {ends[0].shape} and {ends[1].shape}") from None
        return self._run.travel_times(trips.reshape(-1, 6)).reshape(trips.shape[:-1])
