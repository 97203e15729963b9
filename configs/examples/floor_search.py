"""A search over floors: move the stations along their wall, and keep each move that gives more goals."""
import random

import kinofleet

SETTINGS = {"duration": 400, "planner.name": "pibt-adg"}
SEARCH_SEEDS = range(100, 104)  # The study has others, so that luck in the search does not count.


def goals_on(rows: list[str]) -> int:
    return sum(kinofleet.run({"map": {"rows": rows}}, set=SETTINGS, seed=seed)["goals"] for seed in SEARCH_SEEDS)


def with_a_station_moved(rows: list[str], draw: random.Random) -> list[str]:
    wall = list(rows[-1])
    old, new = (draw.choice([x for x, own in enumerate(wall) if own == sign]) for sign in "P.")
    wall[old], wall[new] = ".", "P"
    return [*rows[:-1], "".join(wall)]


def study(seeds: int = 16, moves: int = 150) -> kinofleet.Study:
    draw = random.Random(0)
    first = best = kinofleet.generate(blocks=(10, 3), stations=4, robots=16)
    most = goals_on(best)
    for _ in range(moves):
        rows = with_a_station_moved(best, draw)
        most, best = max((most, best), (goals_on(rows), rows))
    print("The stations' wall was", first[-1], "and is now", best[-1], sep="\n")
    return kinofleet.compare({"map": {"rows": first}}, {"generated": {}, "searched": {"set": {"map.rows": best}}},
                             seeds=seeds, set=SETTINGS)


if __name__ == "__main__":
    print(study())
