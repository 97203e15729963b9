"""Compares functions and built-in rules on paired seeds, in one process."""
import copy
import csv
import dataclasses
import html
import io
import json
import os
import pathlib
import tempfile
import warnings
from collections.abc import Mapping
from typing import Any

from . import _core
from ._core import InputError
from ._functions import KEYS, keys_for
from ._inputs import Config, json_text, settings_of, source_of, warn_of
from ._one_call import run
from ._simulation import require_orders_for


@dataclasses.dataclass(frozen=True, repr=False)
class Study:
    """It prints as a table, and shows as one in a notebook.

    Attributes:
        rows: For each row and seed its "label", its "seed", and all that the run's result holds.
        summary: For each row its "label", and the columns of summary.csv: means, intervals and the ratio to the first.
        warnings: What to know before you trust the means.
    """

    rows: list[dict[str, Any]]
    summary: list[dict[str, Any]]
    warnings: list[str]
    _tables: dict[str, str]

    def __repr__(self) -> str:
        return f"{self._tables['text']}\n{self._tables['caption']}"

    def _repr_html_(self) -> str:
        notes = [self._tables["caption"], *self.warnings]
        return self._tables["html"] + "".join(f"<p>{html.escape(note)}</p>" for note in notes)


def _functions_of(label: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(arguments, Mapping) or not arguments.keys() <= {"set", *KEYS}:
        raise InputError(f"the row {label!r}: expected a dict with any of set, {', '.join(KEYS)}; found {arguments!r}")
    return {role: arguments[role] for role in KEYS if arguments.get(role) is not None}


def _by_key(settings: list[str]) -> dict[str, Any]:
    """A section replaces the keys in it that came before, as it does in a run."""
    values: dict[str, Any] = {}
    for key, text in (setting.split("=", 1) for setting in settings):
        values = {own: value for own, value in values.items() if not own.startswith(f"{key}.")}
        values[key] = json.loads(text)
    return values


def compare(config: Config, rows: Mapping[str, Mapping[str, Any]], *, seeds: int = 5,
            set: Mapping[str, Any] | None = None, metric: str | None = None) -> Study:
    """Runs each row on the same seeds, with the fair defaults and the intervals of `kinofleet compare`.

    Args:
        config, set: As for Simulation. They hold for all rows.
        rows: By label, more arguments of `run`: `set`, and any functions. Ratios are to the first. Each run gets a
            copy.deepcopy of the functions, so that an object starts each anew.
        seeds: The runs of a row have the seeds from 0 to one less than this.
        metric: The dotted key of the result that ratios are of; by default one that fits the work.
    """
    if not isinstance(rows, Mapping) or not rows:
        raise InputError(f'rows: expected a dict such as {{"nearest": {{}}, "mine": {{...}}}}, found {rows!r}')
    functions = [_functions_of(label, arguments) for label, arguments in rows.items()]
    for arguments, own in zip(rows.values(), functions):
        require_orders_for(own, config, settings_of(set, {}) + settings_of(arguments.get("set"), {}))
    source, is_text = source_of(config)
    experiment = {
        "base": json.loads(source) if is_text else os.fsdecode(source), "seeds": seeds,
        "set": _by_key(settings_of(set, {})), **({"metric": metric} if metric else {}),
        "vary": {"row": [{"label": str(label), **_by_key(settings_of(arguments.get("set"), keys_for(own)))}
                         for (label, arguments), own in zip(rows.items(), functions)]}}
    comparison = _core.Comparison(json_text(experiment, "compare"), {role: run for own in functions for role in own})
    labels, results = list(rows), []
    with tempfile.TemporaryDirectory() as sweep, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "kinofleet: ")  # The tables say each thing once.
        for planned in json.loads(comparison.runs()):
            result = run(planned["config"], out=pathlib.Path(sweep, planned["folder"]), trace=False, force=True,
                         **copy.deepcopy(functions[planned["group"]]))
            results.append({"label": labels[planned["group"]], "seed": planned["seed"], **result})
        tables = json.loads(comparison.tables(sweep))
    warn_of(tables["warnings"])
    summary = [{"label": label, **{name: float(text) if text else None for name, text in list(line.items())[1:]}}
               for label, line in zip(labels, csv.DictReader(io.StringIO(tables["summary"])))]
    return Study(results, summary, tables["warnings"], tables)
