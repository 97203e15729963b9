"""Rendering and sweeps. These are judged by wall time, so they want an idle machine."""
import re
import tempfile
import time
from pathlib import Path

from harness import Bench, cpu_of_children, print_table


def render(bench: Bench) -> None:
    def row(duration: int) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            out = Path(folder)
            bench.league("warehouse_large_1000", {"name": "pibt-adg"}, {"duration": duration}, out)
            cpu = cpu_of_children()
            said = bench.call("render", out / "trace.jsonl", "--from", duration - 50, "--out", out / "v.mp4").stdout
            frames, seconds = re.findall(r"(\d+) frames .* in ([\d.]+) s", said)[0]
            return [duration, int(frames) / float(seconds), cpu_of_children() - cpu]

    print_table(["1,000 robots at 720p: seconds in the trace", "frames/s", "CPU (s)"], map(row, (100, 600)))


def sweep(bench: Bench) -> None:
    def seconds(jobs: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            started = time.perf_counter()
            bench.call("compare", "quick", "--jobs", jobs, "--out", folder)
            return time.perf_counter() - started

    one, two = seconds(1), seconds(2)
    print_table(["quick.json, one job (s)", "two jobs (s)", "ratio"], [[one, two, one / two]])
