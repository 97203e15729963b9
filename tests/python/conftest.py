import importlib.util
import json
import pathlib
import subprocess
import sys

import pytest

EXAMPLES = pathlib.Path(__file__).parents[2] / "configs" / "examples"


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def example(name):
    spec = importlib.util.spec_from_file_location(name, EXAMPLES / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def command_line(*words, settings=None, status=0):
    sets = [f"--set={key}={json.dumps(value)}" for key, value in (settings or {}).items()]
    done = subprocess.run([sys.executable, "-m", "kinofleet", *words, *sets], capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    return done


def untimed(result):
    return {key: value for key, value in result.items() if key != "timing"}


def stored(folder):
    return untimed(json.loads(pathlib.Path(folder, "result.json").read_text()))


def trace_of(folder):
    return pathlib.Path(folder, "trace.jsonl").read_text().splitlines()
