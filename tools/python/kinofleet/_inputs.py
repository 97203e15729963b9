"""Checks what callers give, and puts it into the form that the engine reads."""
import inspect
import json
import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import InputError

Path = str | os.PathLike[str]
Config = Path | Mapping[str, Any]


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray) and value.dtype == "U1" and value.ndim == 2:
        return ["".join(row) for row in value]  # The signs of a floor.
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"a {type(value).__name__} has no form in JSON")


def json_text(value: object, what: str) -> str:
    try:
        return json.dumps(value, default=_plain, allow_nan=False)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{what}: {error}".replace("Out of range float values", "NaN and infinity")) from None


def checked_path(path: object, what: str) -> str:
    if not isinstance(path, (str, os.PathLike)) or "\0" in os.fsdecode(path) or not os.fspath(path):
        raise InputError(f"{what}: expected a path, found {path!r}")
    return os.fsdecode(path)


def source_of(config: Config) -> tuple[bytes, bool]:
    """Returns the config's text or its name, and whether it is the text."""
    if isinstance(config, Mapping):
        return json_text(config, "config").encode(), True
    if not isinstance(config, (str, os.PathLike)):
        raise InputError(f"config: expected an example's name, a path or a dict, found {config!r}")
    return os.fsencode(checked_path(config, "config")), False


def settings_of(changes: Mapping[str, Any] | None, own: Mapping[str, Any]) -> list[str]:
    """As for --set. `own` are those that follow from other arguments, and None among them is left out."""
    if not isinstance(changes, Mapping | None):
        raise InputError(f'set: expected a dict such as {{"robots.count": 20}}, found {changes!r}')
    own = {key: value for key, value in own.items() if value is not None}
    for key, value in (changes or {}).items():
        if not isinstance(key, str) or not key.isascii() or "=" in key:
            raise InputError(f"set: {key!r} is not a key such as robots.count")
        if key in own and json_text(value, key) != json_text(own[key], key):
            raise InputError(f"set: {key} is also given by another argument, as {own[key]!r}")
    return [f"{key}={json_text(value, key)}" for key, value in [*(changes or {}).items(), *own.items()]]


def numbers(values: object, what: str, *, whole: bool = False) -> NDArray[Any]:
    """Refuses text, ragged lists and NaN, and fractions if they must be `whole`."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what}: its rows differ in length") from None
    if array.dtype.kind not in ("iuf" if whole else "biuf"):
        raise InputError(f"{what}: expected {'whole ' if whole else ''}numbers, found {values!r:.60}")
    if np.isnan(array).any():
        raise InputError(f"{what}: NaN is not a number that can be used")
    if not whole:
        return array.astype(np.float64, order="C")
    if ((array != np.round(array)) | (array < -1e9) | (array > 1e9)).any():
        raise InputError(f"{what}: expected whole numbers of at most 1e9, found {values!r:.60}")
    return array.astype(np.int64)


def warn_of(messages: Iterable[str]) -> None:
    """Each points at the first caller outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(f"kinofleet: {message}", stacklevel=level)
