"""Simulate robot warehouses, and try your own assigners, rules, planners and tolls in them.

    result = kinofleet.run("congest", set={"robots.count": 20}, seed=1)

Importing it registers the Gymnasium environments "kinofleet/Assign-v0" and "kinofleet/Tolls-v0".
"""
import pathlib

import gymnasium

from . import _core
from ._commands import check, design, generate, size
from ._compare import Study, compare
from ._core import InputError
from ._functions import Offer, serve
from ._one_call import run, run_episode, solve
from ._page import Page, page
from ._rules import Fetcher, StorageChoice, Warehouse
from ._simulation import Simulation

__all__ = ["Fetcher", "InputError", "Offer", "Page", "Simulation", "StorageChoice", "Study", "Warehouse", "check",
           "compare", "design", "generate", "page", "run", "run_episode", "serve", "size", "solve"]
__version__ = _core.release()

_core.look_for_examples_in(pathlib.Path(__file__).absolute().parent / "configs")
gymnasium.register("kinofleet/Assign-v0", "kinofleet._assign_env:AssignEnv")
gymnasium.register("kinofleet/Tolls-v0", "kinofleet._tolls_env:TollsEnv")
