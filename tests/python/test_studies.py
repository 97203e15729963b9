import csv
import json
import pathlib
import re
import subprocess
import sys

import pytest
from conftest import EXAMPLES, command_line, example, trace_of

import kinofleet

SMALL = {"robots.count": 8, "duration": 100}


def test_compare_has_the_figures_and_the_fair_defaults_of_the_command():
    rows = {"mass": {"planner.name": "mass"}, "pibt": {"planner.name": "pibt-adg"}}
    pathlib.Path("e.json").write_text(json.dumps({"base": "sparse", "set": SMALL, "seeds": 3, "vary": {
        "row": [{"label": label, **keys} for label, keys in rows.items()]}}))
    command_line("compare", "e.json", "--out", "sweep")
    study = kinofleet.compare("sparse", {label: {"set": keys} for label, keys in rows.items()}, seeds=3, set=SMALL)
    for own, line in zip(study.summary, csv.DictReader(open("sweep/summary.csv", encoding="utf-8-sig")), strict=True):
        assert all(own[key] == float(line[key]) for key in ("throughput_mean", "throughput_ci95", "ratio_mean"))
    assert [(row["label"], row["seed"]) for row in study.rows[2:4]] == [("mass", 2), ("pibt", 0)]
    assert len({row["config"]["tasks"]["notice"] for row in study.rows}) == 1


def test_compare_tells_functions_apart_and_keeps_labels_text():
    study = kinofleet.compare("sparse", {"<b>": {"assigner": example("nearest_first").nearest_first},
                                         "idle": {"assigner": lambda offer: []}}, seeds=2, set=SMALL)
    assert [row["goals"] > 0 for row in study.rows] == [True, True, False, False]
    assert "<b>" in repr(study) and "<b>" not in study._repr_html_() and "<table" in study._repr_html_()
    with pytest.raises(kinofleet.InputError, match="expected a dict with any of"):
        kinofleet.compare("sparse", {"a": {"seed": 1}})


def test_size_design_check_and_generate_return_what_their_commands_do():
    rows = kinofleet.generate(blocks=(3, 1), stations=2, robots=4, one_way=False)
    assert rows == command_line("generate", "--blocks", "3x1", "--stations", "2", "--robots", "4").stdout.split()
    pathlib.Path("f.layout").write_text("\n".join(rows))
    config = {"map": "f.layout", "duration": 200, "costs": {"robot": 3, "station": 1}}
    pathlib.Path("config.json").write_text(json.dumps(config))
    for command, file in (("size", "sizing.json"), ("design", "design.json")):
        command_line(command, "config.json", "--need", "goals>=25", "--vary", "robots.count=1..4", "--out", command)
        answer = getattr(kinofleet, command)(config, need=["goals>=25"], vary={"robots.count": range(1, 5)})
        assert answer["met"] and answer["points"] == json.loads(pathlib.Path(command, file).read_text())["points"]
    assert "What it is made of" in kinofleet.page("design").html
    with pytest.raises(kinofleet.InputError, match="no such number"):
        kinofleet.size(config, need="gaols>=1")
    kinofleet.run(config, out="run")
    lines = trace_of("run")
    pathlib.Path("bad.jsonl").write_text("\n".join(lines[:1] + lines[8:]) + "\n")
    with pytest.raises(kinofleet.InputError, match="invalid"):
        kinofleet.check("bad.jsonl")


def test_a_page_has_a_replay_and_calls_no_function_again():
    calls = []
    simulation = kinofleet.Simulation("sparse", set=SMALL, assigner=lambda offer: calls.append(1) or [(0, 0)])
    simulation.finish()
    calls.clear()
    page = kinofleet.page(simulation)
    assert "id=replay-data" in page.html and not calls and page._repr_html_().startswith("<iframe")
    page.save("page.html")
    assert pathlib.Path("page.html").read_text(encoding="utf-8") == page.html
    first = kinofleet.Simulation("sparse", set=SMALL, out="run")
    first.finish()
    assert "<p class=kicker>run<" in kinofleet.page(first).html
    kinofleet.run("sparse", set=SMALL | {"robots.count": 2}, out="run", force=True)
    assert "<h1>8 robots" in kinofleet.page(first).html
    still = kinofleet.Simulation("sparse", set=SMALL, planner=lambda episode: {"paths": [[]] * 8})
    assert "kept no trace" in kinofleet.page(still).html


def has_only_a_layout(config):
    return str(config.get("map")).endswith(".layout") and "exits" not in config


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", [file.stem for file in sorted(EXAMPLES.parent.glob("*.json"))
                                  if has_only_a_layout(json.loads(file.read_text()))] + ["new-hall"])
def test_a_floor_given_back_as_rows_gives_the_same_trace(name):
    simulation = kinofleet.Simulation(name, set={"duration": 100}, out="file")
    simulation.finish()
    kinofleet.run(name, set={"duration": 100, "map": {"rows": simulation.floor()}}, out="rows")
    assert trace_of("rows") == trace_of("file")


def test_a_warning_points_at_the_caller():
    with pytest.warns(UserWarning, match="no effect") as seen:
        kinofleet.run("sparse", set={"duration": 5, "tasks.visit": 3})
    assert seen[0].filename == __file__


def examples_in(page):
    return re.findall(r"```python\n(.*?)```", (EXAMPLES.parents[1] / page).read_text(encoding="utf-8"), re.S)


@pytest.mark.parametrize("code", examples_in("docs/python.md") + examples_in("README.md"), ids=lambda code: code[-30:])
def test_each_example_of_the_manual_runs_as_printed(code):
    done = subprocess.run([sys.executable, "-c", code], stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
