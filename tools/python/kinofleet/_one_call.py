"""What is done in one call."""
import functools
import json
import pathlib
from collections.abc import Callable, Mapping
from typing import Any

from . import _core
from ._functions import Assigner, Planner, ask_planner, keys_for
from ._inputs import Config, Path, checked_path, settings_of, source_of, warn_of
from ._rules import OrderRule, ShelfRule, StorageRule
from ._simulation import Simulation


def run(config: Config, *, set: Mapping[str, Any] | None = None, seed: int | None = None, out: Path | None = None,
        assigner: Assigner | None = None, planner: Planner | None = None, trace: bool = True,
        save_failures: bool = False, force: bool = False, order_rule: OrderRule | None = None,
        shelf_rule: ShelfRule | None = None, storage_rule: StorageRule | None = None) -> dict[str, Any]:
    """Simulates a warehouse, and returns what result.json holds. The arguments are those of Simulation."""
    return Simulation(config, set=set, seed=seed, out=out, assigner=assigner, planner=planner, trace=trace,
                      save_failures=save_failures, force=force, order_rule=order_rule, shelf_rule=shelf_rule,
                      storage_rule=storage_rule).finish()


def _only(planner: Planner | None) -> dict[str, Callable[[Any], Any]]:
    return {} if planner is None else {"planner": functools.partial(ask_planner, planner)}


def solve(config: Config | None = None, *, map: Path | None = None, scen: Path | None = None,
          agents: int | None = None, time_limit: float | None = None, set: Mapping[str, Any] | None = None,
          seed: int | None = None, out: Path | None = None, planner: Planner | None = None,
          force: bool = False) -> dict[str, Any]:
    """Plans once for robots with one goal each, as `kinofleet solve` does, and returns what result.json holds.

    Args:
        config: A path or a dict. The next four arguments replace its keys of the same names.
        map: The map.
        scen: A MovingAI scenario.
        agents: How many of its lines are used.
        time_limit: Seconds of wall time, after which the result says that it is not "solved".
        set, seed, out, planner, force: As for Simulation.
    """
    files = {key: pathlib.Path(checked_path(path, key)) for key, path in (("map", map), ("scen", scen)) if path}
    settings = settings_of(set, {**files, "agents": agents, "time_limit": time_limit, "seed": seed,
                                 **keys_for({"planner": planner})})
    folder = None if out is None else checked_path(out, "out")
    source = source_of({} if config is None else config)
    result = dict(json.loads(_core.solve(*source, settings, folder, bool(force), _only(planner))))
    warn_of(result["warnings"])
    return result


def run_episode(file: Path, *, set: Mapping[str, Any] | None = None, planner: Planner | None = None) -> dict[str, Any]:
    """Gives an episode that `save_failures` has kept to a new planner, and checks its plans.

    Returns "time", "failure_in_run", "warnings", and "failure", which is None if the plans are now valid.
    """
    settings = settings_of(set, keys_for({"planner": planner}))
    return dict(json.loads(_core.run_episode(checked_path(file, "file"), settings, _only(planner))))
