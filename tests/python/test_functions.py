"""Assigners and planners in Python."""
import copy
import json
import pathlib
import subprocess
import sys
import threading
import time
import traceback

import numpy as np
import pytest
from conftest import EXAMPLES, command_line, example, stored, trace_of

import kinofleet

SHORT = {"duration": 150, "robots.count": 12}
nearest_first = example("nearest_first").nearest_first


def test_nearest_first_in_numpy_is_the_built_in_rule_here_and_as_a_program():
    kinofleet.run("congest", set=SHORT, out="built-in")
    kinofleet.run("congest", set=SHORT, out="function", assigner=nearest_first)
    command_line("run", "congest", "--out=program", settings=SHORT | {
        "tasks.assigner": "external", "tasks.command": ["python3", str(EXAMPLES / "nearest_first.py")]})
    assert trace_of("function") == trace_of("program") == trace_of("built-in")


def test_a_served_assigner_gets_the_offers_that_a_function_does():
    pathlib.Path("floor.layout").write_text("R...\nR...\n")
    pathlib.Path("list.tasks").write_text("3\n3,7\n6\n2,3,5\n")
    pathlib.Path("spy.py").write_text("""
import kinofleet, numpy as np
def spy(offer):
    print("This must not reach the engine.")
    with open("served", "a") as file:
        print([np.asarray(value).tolist() for value in vars(offer).values()], file=file)
    return [(0, 0)]
kinofleet.serve(assigner=spy)""")
    config = {"map": "floor.layout", "duration": 60, "tasks": {"file": "list.tasks"}}
    offers = []
    kinofleet.run(config, assigner=lambda offer: offers.append(offer) or [(0, 0)])
    kinofleet.run(config, set={"tasks.assigner": "external", "tasks.command": [sys.executable, "spy.py"]})
    assert pathlib.Path("served").read_text() == "".join(
        f"{[np.asarray(value).tolist() for value in vars(offer).values()]}\n" for offer in offers)
    assert offers[0].tasks.tolist() == [[[3, 0], [3, 1]], [[2, 1], [-1, -1]]]


def test_a_planner_gives_the_trace_of_the_same_program():
    command_line("run", "external", "--out=program", settings={"duration": 100})
    with subprocess.Popen([sys.executable, EXAMPLES / "planner.py"], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          text=True) as program:
        def planner(episode):
            print(json.dumps(episode), file=program.stdin, flush=True)
            return {"paths": [np.array(path) for path in json.loads(program.stdout.readline())["paths"]]}
        result = kinofleet.run("external", set={"duration": 100}, out="function", planner=planner)
    assert result["goals"] > 0 and result["warnings"] == stored("program")["warnings"]
    assert trace_of("function")[1:] == trace_of("program")[1:]


@pytest.mark.parametrize("role", ["assigner", "planner"])
@pytest.mark.parametrize("kind", [ZeroDivisionError, KeyboardInterrupt, SystemExit, StopIteration])
def test_an_exception_reaches_the_caller_with_its_traceback(role, kind):
    def broken(question):
        raise kind("mine")
    simulation = kinofleet.Simulation("congest", **{role: broken})
    with pytest.raises(kind, match="mine") as raised:
        simulation.finish()
    assert traceback.extract_tb(raised.tb)[-1].name == "broken"
    can_go_on = (role, kind) == ("assigner", KeyboardInterrupt)
    with pytest.raises(kind if can_go_on else RuntimeError, match="mine" if can_go_on else "ended by an exception"):
        simulation.finish()
    assert simulation.positions().shape == (50, 2)


@pytest.mark.parametrize("answer, message", [
    (None, "expected whole numbers"), ([0, 0], "shape"), ([(0, 0, 0)], "shape"), ([(0, np.nan)], "NaN"),
    ([(0, 0.5)], "whole"), ([(0, 0), (0, 1)], "twice"), ([(0, 999)], "not on offer"), ([(-1, 0)], "not on offer"),
    ([(0, 2 ** 70)], "whole"), ([(0, 2 ** 32)], "whole"), ([(0, 0), (1,)], "differ in length"), ("ab", "whole"),
    ({0: 0}, "whole"), ((np.arange(2), np.arange(2)), "zip")])
def test_a_bad_answer_of_an_assigner_is_refused(answer, message):
    with pytest.raises(kinofleet.InputError, match=message):
        kinofleet.run("congest", assigner=lambda offer: answer)


@pytest.mark.parametrize("form", [list, iter, set, tuple, np.array, lambda pairs: [np.array(pair) for pair in pairs]])
def test_pairs_may_come_in_any_form(form):
    settings = {"duration": 40, "robots.count": 1}
    assert (kinofleet.run("congest", set=settings, assigner=lambda offer: form([(0, 0)]))["robots"] ==
            kinofleet.run("congest", set=settings | {"tasks.assigner": "greedy"})["robots"])


@pytest.mark.parametrize("answer", [None, [], {"path": []}, {"paths": [[[np.nan, 0]]]}, {"paths": object()}])
def test_what_is_no_reply_of_a_planner_is_refused(answer):
    with pytest.raises(kinofleet.InputError, match="the planner's answer"):
        kinofleet.run("sparse", planner=lambda episode: answer)


def test_a_failed_episode_can_be_saved_and_planned_again():
    pathlib.Path("floor.layout").write_text("RR..\n")
    episodes = []

    def swap(episode):
        episodes.append(episode)
        return {"paths": [[[0, 0], [1, 0]], [[1, 0], [0, 0]]]}
    with pytest.warns(UserWarning, match="would swap places"):
        kinofleet.run("floor.layout", set={"duration": 10}, planner=swap, out="run", save_failures=True)
    verdict = kinofleet.run_episode("run/episode-0.json", planner=swap)
    assert verdict["failure"] == verdict["failure_in_run"]
    assert episodes[-1] == episodes[0]
    with pytest.raises(kinofleet.InputError, match="as planner="):
        kinofleet.run_episode("run/episode-0.json")
    assert kinofleet.run_episode("run/episode-5.json", planner=lambda episode: {"paths": [[], []]})["failure"] is None


def test_a_function_may_look_at_its_run_but_not_run_it():
    times = []

    def curious(offer):
        times.append((simulation.time, offer.time, simulation.positions().shape))
        with pytest.raises(RuntimeError, match="already running"):
            simulation.run_until(1000)
        assert kinofleet.run("sparse", set={"duration": 1})["duration"] == 1
        return nearest_first(offer)
    settings = {"duration": 60, "robots.count": 5, "execution.planning_latency": 1}
    simulation = kinofleet.Simulation("congest", set=settings, assigner=curious)
    assert simulation.finish()["robots"] == kinofleet.run("congest", set=settings)["robots"]
    assert len(times) > 2 and all(own == offered and shape == (5, 2) for own, offered, shape in times)


def test_threads_that_share_a_simulation_get_errors_and_spoil_nothing():
    simulation = kinofleet.Simulation("congest", set=SHORT, assigner=nearest_first)
    errors = set()

    def meddle():
        while True:
            try:
                simulation.robots()
                simulation.run_until(simulation.time + 3)
                if simulation.done:
                    return
            except RuntimeError as error:
                errors.add(str(error))
    threads = [threading.Thread(target=meddle) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert all("running" in error for error in errors)
    assert simulation.finish()["robots"] == kinofleet.run("congest", set=SHORT)["robots"]


def test_measured_latency_includes_the_assigner():
    starts = []

    def planner(episode):
        starts.append(episode["horizon"] - episode["time"] - 40)
        return {"paths": [[]]}
    with pytest.warns(UserWarning, match="not repeatable"):
        kinofleet.run("congest", set={"duration": 12, "robots.count": 1, "execution.planning_latency": "measured"},
                      planner=planner, assigner=lambda offer: time.sleep(0.2) or [])
    assert starts[0] == 0 and min(starts[1:]) >= 0.2


def test_the_example_tunes_tolls():
    lines = subprocess.run([sys.executable, EXAMPLES / "tune_tolls.py", "--generations=2", "--duration=60"],
                           capture_output=True, text=True, check=True).stdout.splitlines()
    goals = {line.split(":")[0]: float(line.split(":")[1].split()[0]) for line in lines}
    assert goals["before"] > 0 and goals["tuned"] not in (0, goals["before"])


def test_an_offer_shows_the_run_and_its_tasks_keep_their_ids():
    seen, offers = {}, []

    def assigner(offer):
        assert offer.floor.shape == offer.traffic["waiting"].shape == simulation.floor().shape
        assert np.array_equal(offer.fleet["has_task"], simulation.robots()["has_task"])
        for number, goals in zip(offer.task_ids, offer.tasks):
            assert np.array_equal(seen.setdefault(number, goals), goals)
        offers.append(copy.deepcopy(offer))
        return [(0, len(offer.tasks) - 1)]

    simulation = kinofleet.Simulation("sparse", set={"duration": 100}, assigner=assigner)
    simulation.finish()
    assert offers[0].task_ids[0] == offers[-1].task_ids[0] and offers[-1].fleet["has_task"].sum() > 10


def test_an_assigner_gains_nothing_by_leaving_work_undone():
    def all_but_the_first(offer):
        times = np.where(offer.task_ids == 0, np.inf, offer.time_to_reach[0])
        return [(0, times.argmin())]

    assert kinofleet.run("sparse", assigner=all_but_the_first)["task_seconds_from_release"]["max"] == 1000
    for config in ("sparse", "fulfilment"):
        idle = kinofleet.run(config, set={"duration": 200}, assigner=lambda offer: [])
        assert idle["settled"] is False and "gave none to any robot" in idle["warnings"][-1]


def test_what_a_served_function_writes_goes_to_standard_error():
    pathlib.Path("noisy.py").write_text(
        "import logging, os, sys, kinofleet\nlogging.basicConfig(stream=sys.stdout)\nprint('before')\n"
        "def assigner(offer):\n    os.write(1, b'native\\n')\n    logging.warning('logged')\n    return [(0, 0)]\n"
        "kinofleet.serve(assigner=assigner)")
    command = ["env", "-u", "PYTHONUNBUFFERED", sys.executable, "noisy.py"]
    result = kinofleet.run("sparse", set={"duration": 20, "tasks.assigner": "external", "tasks.command": command})
    assert result["failed_assignments"] == 0 and result["goals"] > 0
