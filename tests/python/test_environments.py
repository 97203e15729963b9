import copy
import pathlib

import gymnasium
import numpy as np
import pytest
from conftest import untimed
from gymnasium.utils.env_checker import check_env, data_equivalence

import kinofleet

NAMES = ["kinofleet/Assign-v0", "kinofleet/Tolls-v0"]
SMALL = {"robots.count": 8, "duration": 62}


def nearest(observation, info):
    times = np.where(info["action_mask"][:-1], observation["time_to_reach"].ravel(), np.inf)
    return times.argmin()


def at_random(env):
    return lambda observation, info: env.action_space.sample(info.get("action_mask"))


def play(env, policy, seed):
    env.action_space.seed(seed)
    observation, info = env.reset(seed=seed)
    steps = []
    while not steps or not any(steps[-1][2:4]):
        steps.append(env.step(policy(observation, info)))
        observation, info = steps[-1][0], steps[-1][4]
        assert observation in env.observation_space
    return steps


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("config", ["congest", "fulfilment"])
def test_check_env(name, config):
    check_env(gymnasium.make(name, config=config, set={"planner.name": "mass-lns"}).unwrapped)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("config", ["congest", "fulfilment"])
def test_rewards_add_up_and_a_seed_repeats(name, config):
    env = gymnasium.make(name, config=config, set={
        "planner.name": "pibt-adg", "robots.count": 8, "duration": 303, "warm_up": 50, "execution.delays.rate": 0.01})
    steps = play(env, at_random(env), 5)
    result = env.unwrapped.result
    assert sum(step[1] for step in steps) == result.get("orders", {"units": result["goals"]})["units"] > 0
    assert min(step[1] for step in steps) == 0 and steps[-1][2:4] == (False, True)
    assert steps[-1][0]["traffic"].sum() > 0
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(env.action_space.sample())
    assert data_equivalence(play(env, at_random(env), 5), steps, exact=True)
    assert not data_equivalence(play(env, at_random(env), 6), steps)


def test_an_agent_that_pairs_nearest_first_does_as_the_built_in_rule():
    settings = {"robots.count": 20, "duration": 300}
    env = gymnasium.make(NAMES[0], config="congest", set=settings)
    earned = sum(step[1] for step in play(env, nearest, 2))
    assert earned == pytest.approx(kinofleet.run("congest", set=settings, seed=2)["goals"], rel=0.02)


def test_a_day_of_orders_terminates():
    env = gymnasium.make(NAMES[0], config="working-day", set={"robots.count": 5})
    steps = play(env, nearest, 0)
    assert steps[-1][2:4] == (True, False)
    assert sum(step[1] for step in steps) == env.unwrapped.result["orders"]["file"]["units"]


def test_each_step_sets_the_tolls_of_one_episode():
    env = gymnasium.make(NAMES[1], config="congest", set=SMALL)
    tolls = [env.action_space.sample() for _ in range(13)]
    actions = iter(tolls)
    assert len(play(env, lambda *_: next(actions), 1)) == 13
    simulation = kinofleet.Simulation("congest", set=SMALL, seed=1)
    for period, table in enumerate(tolls):
        simulation.set_tolls(table)
        simulation.run_until(5 * period)
    assert simulation.finish()["robots"] == env.unwrapped.result["robots"]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("mode", ["sync", "async"])
def test_vector_environments(name, mode):
    kinofleet.run("congest", set={"duration": 5, "robots.count": 200})  # Its threads must not harm a fork.
    envs = gymnasium.make_vec(name, 2, vectorization_mode=mode, config="congest", set=SMALL)
    _, info = envs.reset(seed=1)
    ends = np.zeros(2)
    while ends.min() < 2:
        masks = tuple(info["action_mask"]) if "action_mask" in info else None
        observations, _, _, truncated, info = envs.step(envs.action_space.sample(masks))
        assert observations in envs.observation_space
        ends += truncated
    envs.close()


def test_a_copy_goes_on_as_its_environment_does_while_an_offer_waits():
    env = gymnasium.make(NAMES[0], config="congest", set=SMALL | {"duration": 120}).unwrapped
    assert env.action_masks().sum() == 1
    env.reset(seed=1)
    for _ in range(12):
        env.step(env.action_masks().argmax())
    twin = copy.deepcopy(env)
    for each in (twin, env):
        while each.result is None:
            each.step(each.action_masks().argmax())
    assert twin.result["goals"] > 0
    assert untimed(twin.result) == untimed(env.result)


def test_what_cannot_work_is_refused():
    pathlib.Path("open.layout").write_text("R...\n")
    with pytest.raises(kinofleet.InputError, match="set tasks.pool"), pytest.warns(UserWarning):
        gymnasium.make(NAMES[0], config="open.layout")
    assert play(gymnasium.make(NAMES[0], config="open.layout", set={"tasks.pool": 2}), nearest, 1)[-1][3]
    with pytest.raises(kinofleet.InputError, match="takes no tolls"):
        gymnasium.make(NAMES[1], config="open.layout")
    env = gymnasium.make(NAMES[0], config="congest", set=SMALL).unwrapped
    env.reset()
    for action in (-1, 66, 0.5, np.nan, [1, 2], "1"):
        with pytest.raises(kinofleet.InputError, match="action"):
            env.step(action)


def test_a_run_with_no_task_is_one_step():
    pathlib.Path("open.layout").write_text("R...\n")
    pathlib.Path("none.tasks").write_text("0\n")
    with pytest.warns(UserWarning, match="no tasks"):
        steps = play(gymnasium.make(NAMES[0], config="open.layout", set={"tasks.file": "none.tasks"}), nearest, 1)
    assert [step[1:4] for step in steps] == [(0, False, True)]


@pytest.mark.parametrize("name", NAMES)
def test_an_environment_draws_writes_and_hands_over_its_result(name):
    env = gymnasium.make(name, config="congest", set=SMALL, render_mode="rgb_array", out="runs")
    env.reset(seed=1)
    first = env.render()
    twin = copy.copy(env.unwrapped)
    results = [play(env, at_random(env), seed)[-1][4]["result"] for seed in (1, 2)]
    assert first.dtype == np.uint8 and first.shape[1:] == (800, 3) and len(np.unique(first[..., 0])) > 4
    assert np.array_equal(twin.render(), first) and not np.array_equal(env.render(), first)
    for result, folder in zip(results, ("runs", "runs/run-2")):
        assert f" {result['goals']} goals" in kinofleet.check(f"{folder}/trace.jsonl")
    with pytest.raises(kinofleet.InputError, match="no options"):
        env.reset(options={"robots": 3})


def test_environments_side_by_side_share_a_folder():
    envs = gymnasium.make_vec(NAMES[1], 2, vectorization_mode="async", set=SMALL | {"duration": 10}, out="runs")
    envs.reset(seed=1)
    ends = sum(envs.step(envs.action_space.sample())[3].sum() for _ in range(12))
    envs.close()
    assert len(list(pathlib.Path("runs").rglob("result.json"))) == ends == 8
