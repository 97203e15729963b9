"""The page of a run, for a notebook."""
import dataclasses
import functools
import html
import json
import math
import os
import pathlib
import tempfile
from collections.abc import Iterator
from typing import Any

from . import _core
from ._core import InputError
from ._inputs import Path, checked_path, json_text
from ._simulation import EngineFunctions, Simulation


@dataclasses.dataclass(frozen=True)
class Page:
    """One offline HTML file. It shows itself in a notebook."""

    html: str = dataclasses.field(repr=False)

    def _repr_html_(self) -> str:
        return (f'<iframe title="kinofleet" style="width: 100%; height: 720px; border: 0" '
                f'srcdoc="{html.escape(self.html)}"></iframe>')

    def save(self, path: Path) -> None:
        pathlib.Path(checked_path(path, "path")).write_text(self.html, encoding="utf-8")


def _repeat(simulation: Simulation, result: dict[str, Any], folder: pathlib.Path) -> bool:
    """Does the run again with a trace, from the answers that its functions gave. Returns whether it went the same."""
    def next_answer(answers: Iterator[Any], question: object) -> Any:
        return next(answers)

    config = result["config"]
    starts_program = "command" in config["planner"] or "command" in config["tasks"]
    if simulation.planner is not None or starts_program or not result["repeatable"]:
        return False
    functions: EngineFunctions = {
        role: functools.partial(next_answer, iter([answer for own, answer in simulation._answers if own == role]))
        for role in simulation._roles}
    try:
        again = _core.Run(json_text(config, "config").encode(), True, [], functions, simulation._run)
        again.write_into(folder, True, False)
        again.run_until(math.inf, functions)
        return bool(json.loads(again.finish(functions))["robots"] == result["robots"])
    except (InputError, StopIteration):  # Its tolls were set, or its files have changed.
        return False


def page(run: Simulation | Path) -> Page:
    """The page of a simulation, which is first run to its end, or that of a folder with any result.

    A simulation that has no `out` is done again for its replay, without calling your functions. That cannot be done
    with a planner of yours or with set_tolls, and the page then has no replay.
    """
    if not isinstance(run, Simulation):
        if not isinstance(run, str | os.PathLike) or not os.path.isdir(run):
            raise InputError(f"page: expected a Simulation, or the folder of a result; found {run!r:.60}")
        stored = pathlib.Path(run, "report.html")
        return Page(stored.read_text(encoding="utf-8") if stored.exists() else _core.page_of_run(run))
    result = run.finish()
    stored_result = run._folder and run._folder / "result.json"
    # Another run may have been forced into that folder since.
    if run._folder and stored_result and stored_result.exists() and json.loads(stored_result.read_bytes()) == result:
        return Page(_core.page_of_run(run._folder))
    with tempfile.TemporaryDirectory() as scratch:
        folder = pathlib.Path(scratch, "run")
        if not _repeat(run, result, folder):
            folder = pathlib.Path(scratch, "result")
            folder.mkdir()
            (folder / "result.json").write_text(json.dumps(result), encoding="utf-8")
        return Page(_core.page_of_run(folder))
