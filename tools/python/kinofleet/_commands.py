"""What the command line answers. Its studies fork, which a process with threads must not, so these start it."""
import contextlib
import json
import os
import pathlib
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from . import _core
from ._core import InputError
from ._inputs import Config, Path, checked_path, json_text, settings_of, source_of, warn_of

PROGRAM = pathlib.Path(__file__).with_name("kinofleet")
BAD_INPUT = 2

Vary = Mapping[str, Iterable[Any]]


def environment() -> dict[str, str]:
    """In it, a config's "python3" is this one, which has the package."""
    return {**os.environ, "PATH": os.path.dirname(sys.executable) + os.pathsep + os.environ.get("PATH", os.defpath)}


def _call(*words: str | bytes) -> str:
    """Returns what the command prints. It may have said no."""
    with subprocess.Popen([PROGRAM, *words], stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment(),
                          encoding="utf-8", errors="replace") as process:
        try:
            printed, messages = process.communicate()
        except BaseException:
            process.send_signal(signal.SIGTERM)  # A notebook interrupts only its own process.
            raise
    _, has_failed, cause = ("\n" + messages).partition("\nerror: ")
    if has_failed or process.returncode not in (0, 1):
        raise (InputError if process.returncode == BAD_INPUT else RuntimeError)(cause.strip() or messages)
    return printed


def _values_in_words(key: str, values: Iterable[Any]) -> str:
    if isinstance(values, range) and values.step == 1 and len(values) > 0:
        return f"{values[0]}..{values[-1]}"
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"vary: expected a range or a list for {key}, found {values!r}")
    return json_text(list(values), key)[1:-1]


@contextlib.contextmanager
def _file_of(config: Config) -> Iterator[bytes]:
    source, is_text = source_of(config)
    with tempfile.TemporaryDirectory() as folder:
        file = pathlib.Path(folder, "config.json")
        if is_text:
            file.write_text(_core.with_paths_anchored(source.decode()), encoding="utf-8")
        yield os.fsencode(file) if is_text else source


def _search(command: str, answer_file: str, config: Config, need: str | Iterable[str], vary: Vary | None,
            changes: Mapping[str, Any] | None, out: Path | None, options: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(vary, Mapping | None):
        raise InputError(f'vary: expected a dict such as {{"robots.count": range(4, 81)}}, found {vary!r}')
    words = [*(f"--need={each}" for each in ([need] if isinstance(need, str) else need)),
             *(f"--vary={key}={_values_in_words(key, values)}" for key, values in (vary or {}).items()),
             *(f"--set={setting}" for setting in settings_of(changes, {})), *_flags(options)]
    with tempfile.TemporaryDirectory() as scratch, _file_of(config) as file:
        folder = pathlib.Path(scratch if out is None else checked_path(out, "out"))
        _call(command, *words, f"--out={folder}", "--", file)
        answer: dict[str, Any] = json.loads((folder / answer_file).read_text(encoding="utf-8"))
    warn_of(answer["warnings"])
    return answer


def _flags(options: Mapping[str, Any]) -> list[str]:
    def flag(name: str, value: Any) -> str:
        if isinstance(value, tuple | list):
            value = ("x" if len(value) == 2 else ",").join(map(str, value))
        return f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
    return [flag(name, value) for name, value in options.items() if value is not None and value is not False]


def size(config: Config, *, need: str | Iterable[str], vary: Vary | None = None, set: Mapping[str, Any] | None = None,
         seeds: int | None = None, jobs: int | None = None, out: Path | None = None,
         force: bool = False) -> dict[str, Any]:
    """Finds the least fleet that meets the needs, and returns what sizing.json holds.

    Args:
        config, set: As for Simulation.
        need: Such as "orders.units_per_hour>=1500", or a list of those.
        vary: By dotted key, its values, as in {"robots.count": range(4, 81)}. The key to size needs a range in steps
            of 1. A second key, and any key of `design`, may have a list.
        seeds, jobs, force: As the command's options.
        out: A folder for the runs and the page. With it, the same call goes on after an interruption.
    """
    return _search("size", "sizing.json", config, need, vary, set, out, {"seeds": seeds, "jobs": jobs, "force": force})


def design(config: Config, *, need: str | Iterable[str], vary: Vary, set: Mapping[str, Any] | None = None,
           seeds: int | None = None, jobs: int | None = None, out: Path | None = None,
           force: bool = False) -> dict[str, Any]:
    """Finds the cheapest design that meets the needs, and returns what design.json holds. See `size`."""
    return _search("design", "design.json", config, need, vary, set, out,
                   {"seeds": seeds, "jobs": jobs, "force": force})


def check(trace: Path) -> str:
    """Verifies a trace, and returns the command's verdict. It raises InputError at the first fault."""
    verdict = _call("check", "--", checked_path(trace, "trace")).strip()
    if not verdict.startswith("valid"):
        raise InputError(verdict)
    return verdict


def generate(**options: Any) -> list[str]:
    """Returns the rows of a layout. It takes the command's flags, as in blocks=(10, 3), stations=2, one_way=True."""
    if "out" in options or "help" in options:
        raise InputError("generate returns its rows, and writes no file")
    return _call("generate", *_flags(options)).split()
