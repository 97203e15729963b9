"""Runs the built program, checks its traces, and prints tables."""
import json
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[3]
Result = dict[str, Any]


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def set_options(settings: Result) -> list[str]:
    return [f"--set={key}={json.dumps(value)}" for key, value in settings.items()]


@dataclass
class Bench:
    build: Path
    data: Path
    checker: Path | None
    jobs: int = 1
    first_case: int = 0
    case_count: int | None = None
    other_build: Path | None = None

    def cases(self, usual_count: int) -> range:
        """The seeds of a suite that draws its cases."""
        return range(self.first_case, self.first_case + (self.case_count or usual_count))

    def call(self, *arguments: object, allow_no: bool = False) -> subprocess.CompletedProcess[str]:
        done = subprocess.run([self.build / "kinofleet", *map(str, arguments)], capture_output=True, text=True)
        if done.returncode != 0 and not (allow_no and done.returncode == 1):
            sys.exit(f"kinofleet {' '.join(map(str, arguments))} failed:\n{done.stdout}{done.stderr}")
        return done

    def measure(self, *arguments: object, settings: Result, out: Path | None = None) -> Result:
        """Returns the result, with the program's whole "elapsed" and "cpu" times. The trace must be valid."""
        with tempfile.TemporaryDirectory() as scratch:
            folder = out or Path(scratch)
            started, cpu_before = time.perf_counter(), cpu_of_children()
            self.call(*arguments, *set_options(settings), "--out", folder, allow_no=arguments[0] == "solve")
            elapsed, cpu = time.perf_counter() - started, cpu_of_children() - cpu_before
            result: Result = json.loads((folder / "result.json").read_text())
            if result.get("solved", True):
                self.check(folder / "trace.jsonl")
            return result | {"elapsed": elapsed, "cpu": cpu}

    def check(self, trace: Path) -> None:
        self.call("check", trace)
        if self.checker:
            done = subprocess.run([sys.executable, self.checker, trace], capture_output=True, text=True)
            if done.returncode != 0:
                sys.exit(f"the second checker rejects a trace: {done.stdout}{done.stderr}")

    def shipped(self, name: str, settings: Result) -> Result:
        return self.measure("run", ROOT / "configs" / f"{name}.json", settings=settings)

    def league(self, name: str, planner: Result, more: Result | None = None, out: Path | None = None) -> Result:
        problem = self.data / "lorr-2023" / f"EI23-{name}.json"
        return self.measure("run", problem, settings={"duration": 600, "planner": planner, **(more or {})}, out=out)

    def solve(self, name: str, scenario: object, agents: object, planner: Result, heading: str = "E") -> Result:
        stem = self.data / "movingai" / name
        return self.measure("solve", "--map", f"{stem}.map", "--scen", f"{stem}-random-{scenario}.scen",
                            "--agents", agents, "--goal-heading", heading, settings={"planner": planner})


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(header) + " |\n|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row) + " |",
              flush=True)
    print()
