"""A program written from the manual of release 1.2."""
import sys

import kinofleet


def oldest_task_to_nearest_robot(offer):
    return [(offer.time_to_reach[:, 0].argmin(), 0)]


changes = {"duration": 60, "robots.count": 8}
result = kinofleet.run("congest", set=changes, seed=1, assigner=oldest_task_to_nearest_robot, out=sys.argv[1])
simulation = kinofleet.Simulation("congest", set=changes, seed=1, assigner=oldest_task_to_nearest_robot)
simulation.run_until(30)
print(result["goals"], simulation.finish()["goals"])
