"""Copies of a running Simulation."""
import copy

import pytest
from conftest import untimed

import kinofleet

SMALL = {"robots.count": 10, "duration": 200}


class TakesTurns:
    """An assigner with a memory."""

    def __init__(self):
        self.offers = 0

    def __call__(self, offer):
        self.offers += 1
        return [(0, self.offers % len(offer.tasks))]


@pytest.mark.parametrize("make", [copy.copy, copy.deepcopy, kinofleet.Simulation.copy])
def test_a_copy_has_a_run_and_an_assigner_of_its_own(make):
    alone = kinofleet.run("congest", set=SMALL, assigner=TakesTurns())
    simulation = kinofleet.Simulation("congest", set=SMALL, assigner=TakesTurns(), out="out")
    simulation.run_until(77.7)
    assert untimed(make(simulation).finish()) == untimed(alone)
    assert simulation.time == 77.7
    assert untimed(simulation.finish()) == untimed(alone)


def test_an_assigner_can_copy_its_run():
    twins = []

    def assigner(offer):
        if offer.time > 50 and not twins:
            twins.append(simulation.copy())
        return [(0, 0)]
    simulation = kinofleet.Simulation("congest", set=SMALL, assigner=assigner)
    result = simulation.finish()
    assert 50 < twins[0].time < 100
    assert untimed(twins[0].finish()) == untimed(result)


def test_a_planner_that_is_a_function_is_named_as_the_reason():
    simulation = kinofleet.Simulation("sparse", planner=lambda episode: {"error": "none"})
    with pytest.raises(kinofleet.InputError, match="cannot be copied, as the planner python cannot"):
        simulation.copy()
