"""An assigner that tries a few choices on copies of the run, and takes the one that reaches most goals.

A copy goes on exactly as the run would, so it knows the tasks to come. No real fleet does.
"""
import statistics

import kinofleet

CHOICES = 3
SECONDS_AHEAD = 40

Pairs = list[tuple[int, int]]


def nearest_task(offer: kinofleet.Offer) -> Pairs:
    return [(0, int(offer.time_to_reach[0].argmin()))]


def goals_with_look_ahead(seed: int, settings: dict[str, object]) -> int:
    def goals_after(task: int) -> int:
        first = [[(0, task)]]
        trial = simulation.copy()
        trial.assigner = lambda offer: first.pop() if first else nearest_task(offer)
        trial.run_until(trial.time + SECONDS_AHEAD)
        return trial.goals

    def best_task(offer: kinofleet.Offer) -> Pairs:
        return [(0, max(offer.time_to_reach[0].argsort(kind="stable")[:CHOICES].tolist(), key=goals_after))]

    simulation = kinofleet.Simulation("sparse", set=settings, seed=seed, assigner=best_task)
    return int(simulation.finish()["goals"])


def study(seeds: int = 8, duration: int = 400) -> dict[str, list[int]]:
    settings: dict[str, object] = {"duration": duration, "planner.name": "pibt-adg"}
    return {"nearest": [kinofleet.run("sparse", set=settings, seed=seed)["goals"] for seed in range(seeds)],
            "look-ahead": [goals_with_look_ahead(seed, settings) for seed in range(seeds)]}


if __name__ == "__main__":
    for name, goals in study().items():
        print(f"{name}: {statistics.mean(goals):.1f} goals on average, from {min(goals)} to {max(goals)}")
