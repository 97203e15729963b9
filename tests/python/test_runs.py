"""run, solve and Simulation."""
import os
import pathlib
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas
import pytest
from conftest import command_line, stored, trace_of, untimed

import kinofleet

CASES = [("congest", {"robots.count": 20, "duration": 120}),
         ("sparse", {"planner.name": "pibt-adg", "execution.delays.rate": 0.01, "duration": 200}),
         ("fulfilment", {"duration": 400}),
         ("working-day", {"robots.count": 5})]


@pytest.mark.parametrize("name, settings", CASES)
def test_a_run_is_that_of_the_command_line_also_in_steps(name, settings):
    command_line("run", name, "--seed", "3", "--out", "command", settings=settings)
    assert untimed(kinofleet.run(name, set=settings, seed=3)) == stored("command")
    assert os.listdir() == ["command"]

    simulation = kinofleet.Simulation(name, set=settings, seed=np.int64(3), out=pathlib.Path("steps"))
    random = np.random.default_rng(1)
    while not simulation.done:
        simulation.run_until(simulation.time + random.uniform(0, 12) + simulation.time / 20)
        for look in (simulation.robots, simulation.stations, simulation.orders, simulation.traffic):
            look()
        simulation.travel_times(np.round(simulation.positions()), [4, 4], True)
    assert untimed(simulation.finish()) == stored("steps") == stored("command")
    assert trace_of("steps") == trace_of("command")
    assert simulation.goals == stored("command")["goals"]


def test_the_state_of_a_robot_in_a_corridor():
    pathlib.Path("floor.layout").write_text("R........@\n")
    pathlib.Path("list.tasks").write_text("1\n8\n")
    simulation = kinofleet.Simulation({"map": pathlib.Path("floor.layout"), "tasks": {"file": "list.tasks"}})
    simulation.run_until(2)
    assert simulation.positions().tolist() == [[pytest.approx(1), 0]]  # At 0.5 m/s² for 2 s.
    robot = pandas.DataFrame(simulation.robots()).iloc[0]
    assert (robot.goal_x, robot.goal_y, robot.has_task, robot.has_shelf, robot.heading) == (8, 0, True, False, 1)
    assert "".join(simulation.floor()[0]) == "R........@"
    assert simulation.travel_times([0, 0], [[8, 0], [0, 0], [9, 0]]).tolist() == [pytest.approx(8), 0, np.inf]
    simulation.run_until(9)
    assert simulation.traffic()["passes"][0, :, 1].tolist() == [1] * 8 + [0, 0]
    assert simulation.traffic()["passes"].sum() == 8


def test_pandas_takes_results_as_they_are():
    results = [kinofleet.run("sparse", set={"duration": 60}, seed=seed) for seed in range(3)]
    assert pandas.json_normalize(results)["config.seed"].tolist() == [0, 1, 2]
    assert pandas.DataFrame(results[0]["robots"])["goals"].sum() == results[0]["goals"]


def test_cpu_time_is_that_of_the_run_and_not_of_the_process():
    before = sum(os.times()[:2])
    spent = kinofleet.run("sparse", set={"duration": 10})["timing"]["cpu_seconds"]
    assert 0 <= spent <= sum(os.times()[:2]) - before + 0.03  # os.times counts in hundredths.


def test_threads_give_what_runs_in_turn_do():
    def run(seed):
        return untimed(kinofleet.run("sparse", set={"duration": 100}, seed=seed))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(4))) == [run(seed) for seed in range(4)]


def test_an_external_program_outlives_the_thread_that_started_it():
    simulation = kinofleet.Simulation("external", set={"duration": 40})
    for time in range(0, 40, 5):
        with ThreadPoolExecutor() as pool:
            pool.submit(simulation.run_until, time).result()
    assert untimed(simulation.finish()) == untimed(kinofleet.run("external", set={"duration": 40}))


def test_the_limits_of_kinds_and_zones():
    simulation = kinofleet.Simulation("mixed-fleet")
    assert simulation.robots()["kind"].tolist() == [0] * 20 + [1] * 10
    assert [simulation.limits()[robot]["loaded_limits"]["max_speed"] for robot in (19, 20)] == [2, 0.8]
    assert simulation.speed_limits()[21:24, 3].tolist() == [np.inf, 0.5, np.inf]
    assert simulation.travel_times([0, 1], [30, 1], robot=[19, 20]).tolist() == pytest.approx([15 + 2.5, 30 + 2])
    with pytest.raises(kinofleet.InputError, match="no robot 30"):
        simulation.travel_times([0, 1], [30, 1], robot=30)


def test_a_result_that_cannot_be_written_ends_the_run():
    simulation = kinofleet.Simulation("sparse", set={"duration": 10}, out="gone", trace=False)
    shutil.rmtree("gone")
    pathlib.Path("gone").touch()
    with pytest.raises(OSError, match="cannot write"):
        simulation.finish()
    with pytest.raises(RuntimeError, match="ended by an exception"):
        simulation.robots()


def test_tables_are_shared_only_where_they_are_the_same():
    first = kinofleet.Simulation("congest", set={"duration": 50, "robots.count": 10})
    first.finish()
    for changes in ({}, {"robots.loaded.max_speed": 1}, {"execution.mode": "graph"}, {"cell_size": 2}):
        settings = {"duration": 50, "robots.count": 10} | changes
        shared = kinofleet.Simulation("congest", set=settings, earlier=first).finish()
        alone = kinofleet.run("congest", set=settings)
        assert untimed(shared) == untimed(alone)
        assert (shared["timing"]["heuristic_tables"] < alone["timing"]["heuristic_tables"]) == (not changes)


def test_solve_is_that_of_the_command_line():
    pathlib.Path("a.map").write_text("type octile\nheight 2\nwidth 4\nmap\n....\n....\n")
    pathlib.Path("a.scen").write_text("version 1\n0\ta.map\t4\t2\t0\t0\t3\t0\t3\n0\ta.map\t4\t2\t3\t0\t0\t0\t3\n")
    command_line("solve", "--map=a.map", "--scen=a.scen", "--agents=2", "--seed=4", "--out=command")
    result = kinofleet.solve(map="a.map", scen="a.scen", agents=2, seed=4, out="own")
    assert result["solved"] and result["config"]["seed"] == 4 and result["search_steps"] > 0
    assert untimed(result) == stored("command") == untimed(kinofleet.solve(result["config"]))
    assert trace_of("own") == trace_of("command")
    paths = [[[0, 0], [0, 1], [1, 1], [2, 1], [3, 1], [3, 0]], [[3, 0], [2, 0], [1, 0], [0, 0]]]
    assert kinofleet.solve(map="a.map", scen="a.scen", agents=2, planner=lambda episode: {"paths": paths})["solved"]


def test_an_input_error_has_the_message_of_the_command_line():
    with pytest.raises(ValueError) as raised:
        kinofleet.run("congest", set={"robots.cuont": 3})
    assert raised.type is kinofleet.InputError
    assert command_line("run", "congest", settings={"robots.cuont": 3}, status=2).stderr == f"error: {raised.value}\n"


@pytest.mark.parametrize("config, arguments, message", [
    ("nowhere", {}, "nowhere"), (7, {}, "expected an example's name"), ("a\0b", {}, "expected a path"),
    ("\udcff", {}, "cannot open"), ({"map": {1, 2}}, {}, "a set has no form in JSON"), ({}, {}, 'needs "map"'),
    ("sparse", {"set": ["duration=1"]}, "expected a dict"), ("sparse", {"set": {3: 1}}, "not a key"),
    ("sparse", {"set": {"duration": float("nan")}}, "NaN"), ("sparse", {"seed": -1}, "seed"),
    ("sparse", {"seed": 1, "set": {"seed": 2}}, "also given"), ("sparse", {"planner": "mass"}, '"planner.name"'),
    ("sparse", {"save_failures": True}, "has a folder"), ("sparse", {"out": 3}, "expected a path")])
def test_bad_arguments_are_refused(config, arguments, message):
    with pytest.raises(kinofleet.InputError, match=message):
        kinofleet.Simulation(config, **arguments)


def test_a_folder_that_holds_a_run_is_kept():
    kinofleet.run("sparse", set={"duration": 20}, out="kept")
    with pytest.raises(kinofleet.InputError, match="already holds"):
        kinofleet.run("sparse", out="kept")
    assert stored("kept")["duration"] == 20


def test_a_file_of_the_user_is_replaced_only_by_force():
    pathlib.Path("out").mkdir()
    pathlib.Path("out/result.json").write_text("mine")
    with pytest.raises(kinofleet.InputError, match="force=True"):
        kinofleet.run("sparse", set={"duration": 5}, out="out")
    assert pathlib.Path("out/result.json").read_text() == "mine"
    assert untimed(kinofleet.run("sparse", set={"duration": 5}, out="out", force=True)) == stored("out")


def test_a_program_written_for_release_1_2_runs():
    script = pathlib.Path(__file__).parents[1] / "data" / "release-1.2" / "script.py"
    printed = subprocess.run([sys.executable, script, "out"], capture_output=True, text=True, check=True).stdout
    assert printed.split() == [str(stored("out")["goals"])] * 2


def test_a_key_with_no_effect_gives_a_warning():
    with pytest.warns(UserWarning, match="planner.variant has no effect"):
        kinofleet.Simulation("congest", set={"planner.variant": "paper"})


def test_bad_arrays_are_refused_and_the_run_goes_on():
    simulation = kinofleet.Simulation("congest", set={"duration": 40, "robots.count": 10})
    good = np.zeros((*simulation.floor().shape, 4))
    for bad in (good.transpose(1, 0, 2), good[..., 0], good + np.nan, good - 1, good + np.inf, good.astype(str),
                good + 1j, None, [[1], [1, 2]]):
        with pytest.raises(kinofleet.InputError, match="toll"):
            simulation.set_tolls(bad)
    for bad in (np.nan, "soon", [1, 2]):
        with pytest.raises(kinofleet.InputError, match="run_until"):
            simulation.run_until(bad)
    for bad in ([0.5, 0], [0, 0, 0], [-1, 0], [10 ** 12, 0], 3):
        with pytest.raises(kinofleet.InputError):
            simulation.travel_times(bad, [0, 0])
    assert untimed(simulation.finish()) == untimed(kinofleet.run("congest", set={"duration": 40, "robots.count": 10}))
    with pytest.raises(kinofleet.InputError, match="the planner mass takes no tolls"):
        kinofleet.Simulation("congest", set={"planner.name": "mass"}).set_tolls(good)


def test_tolls_are_by_row_column_and_heading():
    settings = {"duration": 100, "robots.count": 20}
    simulation = kinofleet.Simulation("congest", set=settings)
    tolls = np.asfortranarray(np.random.default_rng(1).integers(0, 4, (*simulation.floor().shape, 4)))
    pathlib.Path("tolls.csv").write_text("x,y,heading,seconds\n" + "".join(
        f"{x},{y},{'NESW'[way]},{toll}\n" for (y, x, way), toll in np.ndenumerate(tolls)))
    simulation.set_tolls(tolls)
    with pytest.warns(UserWarning, match="no robot can leave"):
        from_file = kinofleet.run("congest", set=settings | {"planner.tolls": "tolls.csv"})
    assert simulation.finish()["robots"] == from_file["robots"] != kinofleet.run("congest", set=settings)["robots"]
    assert "set_tolls was used" in simulation.finish()["warnings"][-1]


def script(text):
    done = subprocess.run([sys.executable, "-c", "import os, signal, threading, time, kinofleet\n" + text],
                          capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


INTERRUPT = "threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()\n"


def test_ctrl_c_stops_a_run_which_can_then_go_on():
    assert script("run = kinofleet.Simulation('congest', set={'duration': 1e6})\n" + INTERRUPT + """
try:
    run.finish()
except KeyboardInterrupt:
    stopped = run.time
    run.run_until(stopped + 10)
    print(run.time - stopped, run.done)""") == "10.0 False\n"


def test_ctrl_c_stops_solve():
    pathlib.Path("open.layout").write_text(("." * 12 + "\n") * 12)
    assert script(INTERRUPT + """
try:
    kinofleet.solve({'map': 'open.layout', 'draw': 1}, agents=130, time_limit=1e5)
except KeyboardInterrupt:
    print('stopped')""") == "stopped\n"


def test_ctrl_c_stops_the_wait_for_a_program():
    assert script(INTERRUPT + """
try:
    kinofleet.run('external', set={'planner.command': ['sleep', '1000'], 'planner.timeout': 1000})
except KeyboardInterrupt:
    print('stopped')""") == "stopped\n"


def test_the_interpreter_can_end_while_threads_run():
    assert script("""
def slow(offer):
    time.sleep(0.001)
    return []
for assigner in [None, slow] * 3:
    threading.Thread(target=kinofleet.run, args=['sparse'], daemon=True,
                     kwargs={'set': {'duration': 1e6}, 'assigner': assigner}).start()
class Lingers:
    def __del__(self, sleep=time.sleep):
        sleep(0.5)
import sys, types
sys.modules['late'] = types.ModuleType('late')
sys.modules['late'].thing = Lingers()
time.sleep(0.5)
print('ending')""") == "ending\n"


def test_the_stubs_describe_the_module():
    done = subprocess.run([sys.executable, "-m", "mypy.stubtest", "--concise", "kinofleet._core"],
                          capture_output=True, text=True)
    assert "not present" not in done.stdout and "failed" not in done.stdout, done.stdout
