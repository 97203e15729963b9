"""Simulate robot warehouses, and try your own assigners, planners and tolls in them.

    result = kinofleet.run("congest", set={"robots.count": 20}, seed=1)

Importing it registers the Gymnasium environments "kinofleet/Assign-v0" and "kinofleet/Tolls-v0".
"""
import pathlib

import gymnasium

from . import _core
from ._core import InputError
from ._functions import Offer, serve
from ._one_call import run, run_episode, solve
from ._simulation import Simulation

__all__ = ["InputError", "Offer", "Simulation", "run", "run_episode", "serve", "solve"]
__version__ = _core.release()

_core.look_for_examples_in(pathlib.Path(__file__).absolute().parent / "configs")
gymnasium.register("kinofleet/Assign-v0", "kinofleet._assign_env:AssignEnv")
gymnasium.register("kinofleet/Tolls-v0", "kinofleet._tolls_env:TollsEnv")
