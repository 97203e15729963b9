import os
import signal

import numpy as np
import pytest
from conftest import example, trace_of, untimed

import kinofleet

SHORT = {"duration": 300}


def nearest(choice):
    return choice.seconds.argmin()


def oldest(warehouse):
    free = warehouse.free_slots.nonzero()[0]
    return 0, free[warehouse.chance % len(free)]


def any_useful_shelf(warehouse, robot):
    for station, sku, _, _ in warehouse.wanted:
        shelves = warehouse.stock[warehouse.stock[:, 1] == sku, 0]
        times = robot.time_to_bring[shelves, station]
        if np.isfinite(times).any():
            return shelves[times.argmin()], station
    return None


def test_functions_do_what_the_built_in_rules_do():
    kinofleet.run("fulfilment", set=SHORT | {"tasks.storage": "nearest", "orders.order_rule": "oldest"}, out="built")
    kinofleet.run("fulfilment", set=SHORT, storage_rule=nearest, order_rule=oldest, out="mine")
    assert trace_of("mine") == trace_of("built")


def test_a_shelf_rule_gets_orders_picked_and_its_run_can_be_copied():
    simulation = kinofleet.Simulation("fulfilment", set=SHORT, shelf_rule=any_useful_shelf, out="run")
    simulation.run_until(100)
    twin = simulation.copy()
    assert untimed(twin.finish()) == untimed(simulation.finish())
    assert twin.finish()["orders"]["units"] > 30 and kinofleet.check("run/trace.jsonl").startswith("valid")


def test_a_rule_sees_the_warehouse_but_only_during_its_call():
    kept = []

    def rule(warehouse):
        floor = simulation.floor()
        assert set(floor[warehouse.stations[:, 1], warehouse.stations[:, 0]]) == {"P"}
        assert set(floor[warehouse.shelves[:, 1], warehouse.shelves[:, 0]]) <= {"S", "_"}
        assert warehouse.seconds[5, 1] == simulation.travel_times(warehouse.shelves[5], warehouse.stations[1], True)
        assert np.array_equal(np.unique(warehouse.lines[:, 0]), np.arange(len(warehouse.backlog)))
        assert warehouse.due == pytest.approx(warehouse.release + 900) and warehouse.is_available.dtype == bool
        with pytest.raises(kinofleet.InputError, match="cannot copy"):
            simulation.copy()
        kept.append(warehouse)
        return oldest(warehouse)

    simulation = kinofleet.Simulation("fulfilment", set={"duration": 20, "orders.due": 900}, order_rule=rule)
    simulation.finish()
    assert len(kept[0].backlog) == 200
    with pytest.raises(RuntimeError, match="has gone on"):
        kept[0].stock


@pytest.mark.parametrize("role, rule, message", [
    ("order_rule", lambda warehouse: 3, "two whole numbers"), ("order_rule", lambda warehouse: (0.5, 0), "whole"),
    ("order_rule", lambda warehouse: (-1, 0), "no place in the backlog -1"),
    ("order_rule", lambda warehouse: (0, 9), "no station 9"), ("order_rule", lambda warehouse: (0, 0), "no free slot"),
    ("shelf_rule", lambda warehouse, robot: (0, 0), "shelf 0 is not available"),
    ("shelf_rule", lambda warehouse, robot: (10 ** 6, 0), "no shelf"), ("storage_rule", lambda choice: None, "a place"),
    ("storage_rule", lambda choice: len(choice.cells), "no cell"), ("storage_rule", "nearest", "tasks.storage")])
def test_a_wrong_answer_is_refused_with_its_cause(role, rule, message):
    with pytest.raises(kinofleet.InputError, match=message):
        kinofleet.run("fulfilment", set=SHORT, **{role: rule})


def test_ctrl_c_in_an_assigner_leaves_the_run_as_it_was():
    presses = [1]

    def first_pair(offer):
        if offer.time > 20 and presses and presses.pop():
            os.kill(os.getpid(), signal.SIGINT)
        return [(0, 0)]

    simulation = kinofleet.Simulation("sparse", set=SHORT, assigner=first_pair)
    with pytest.raises(KeyboardInterrupt):
        simulation.finish()
    assert untimed(simulation.finish()) == untimed(kinofleet.run("sparse", set=SHORT, assigner=first_pair))


def test_the_examples_run():
    assert all(row["goals"] > 0 for row in example("order_rule").study(2, 120).rows)
    assert all(goals[0] > 0 for goals in example("look_ahead").study(1, 60).values())
    assert example("floor_search").study(2, 2).summary[1]["ratio_mean"] > 0.8


def test_a_rule_does_not_turn_orders_on():
    with pytest.raises(kinofleet.InputError, match="has no orders"):
        kinofleet.run("sparse", order_rule=oldest)
    with pytest.raises(kinofleet.InputError, match="has no orders"):
        kinofleet.compare("sparse", {"a": {}, "b": {"shelf_rule": any_useful_shelf}})
