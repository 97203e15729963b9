"""The figures of the Python package. Run it with build/python on PYTHONPATH, on an idle machine."""
import runpy
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gymnasium
import numpy as np
from harness import ROOT, print_table

import kinofleet

nearest_first = runpy.run_path(str(ROOT / "configs/examples/nearest_first.py"))["nearest_first"]


def seconds(work: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    started = clock()
    work()
    return clock() - started


def resident_megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def resets(name: str) -> list[object]:
    env = gymnasium.make(name, config="congest")
    times, memory = [], []
    for _ in range(10):
        times += [seconds(env.reset) for _ in range(1000)]
        memory.append(resident_megabytes())
    return [name, 1000 * statistics.median(times), memory[0], memory[-1]]


def cpu_ratio(planner: str) -> float:
    """The median of pairs that ran one after the other."""
    def cpu(seed: int, own: bool) -> float:
        return seconds(lambda: kinofleet.run("congest", set={"planner.name": planner}, seed=seed,
                                             assigner=nearest_first if own else None), time.process_time)
    return statistics.median(cpu(seed, True) / cpu(seed, False) for seed in range(5))


def with_rules(seed: int) -> list[float]:
    """Units and CPU time with `nearest` storage and the `oldest` order rule in Python, over those of the built-in."""
    def oldest(warehouse: kinofleet.Warehouse) -> tuple[int, int]:
        return 0, warehouse.free_slots.nonzero()[0][0]

    built_in = kinofleet.run("fulfilment", set={"tasks.storage": "nearest", "orders.order_rule": "oldest"}, seed=seed)
    own = kinofleet.run("fulfilment", seed=seed, order_rule=oldest, storage_rule=lambda choice: choice.seconds.argmin())
    return [own[part][key] / built_in[part][key] for part, key in (("orders", "units"), ("timing", "cpu_seconds"))]


def speed_up() -> float:
    def two_runs(threads: int) -> float:
        with ThreadPoolExecutor(threads) as pool:
            return seconds(lambda: list(pool.map(kinofleet.run, ["congest"] * 2)))
    return statistics.median(two_runs(1) / two_runs(2) for _ in range(5))


def goals_of_agent(seed: int) -> int:
    env = gymnasium.make("kinofleet/Assign-v0", config="congest")
    observation, info = env.reset(seed=seed)
    goals, has_ended = 0.0, False
    while not has_ended:
        action = np.where(info["action_mask"][:-1], observation["time_to_reach"].ravel(), np.inf).argmin()
        observation, reward, _, has_ended, info = env.step(action)
        goals += float(reward)
    return int(goals)


if __name__ == "__main__":
    print_table(["environment", "reset (ms)", "MB after 1,000 resets", "after 10,000"],
                map(resets, ["kinofleet/Assign-v0", "kinofleet/Tolls-v0"]))
    print_table(["planner", "CPU with the NumPy assigner over that with the built-in one"],
                ([planner, cpu_ratio(planner)] for planner in ("mass-lns", "pibt-adg")))
    print_table(["units with rules in Python, over the built-in", "CPU"],
                [np.median([with_rules(seed) for seed in range(5)], axis=0).tolist()])
    print_table(["two threads against one"], [[speed_up()]])
    print_table(["seed", "goals of the nearest-first agent", "of the built-in rule"],
                ([seed, goals_of_agent(seed), kinofleet.run("congest", seed=seed)["goals"]] for seed in range(5)))
