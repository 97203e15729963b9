#!/usr/bin/env python3
"""An external planner for kinofleet: prioritised planning with space-time A* on grid steps.

It answers with plain paths, and kinofleet adds turns, speeds and the actions at goals.
"""
import heapq
import json
import random
import sys
from collections import deque
from functools import cache
from typing import Any

Cell = tuple[int, int]
Robot = dict[str, Any]
STEPS = 24  # How far it looks ahead.
EXIT_BITS = {(1, 0): 2, (-1, 0): 8, (0, 1): 4, (0, -1): 1}


class Floor:
    def __init__(self, floor: dict[str, Any]) -> None:
        self.free = {(x, y) for y, row in enumerate(floor["map"]) for x, c in enumerate(row) if c == "."}
        self.roads = self.free - {(x, y) for x, y in floor.get("storage", [])}
        self.exits: list[str] | None = floor.get("exits")
        self.distances = cache(self.search_distances)

    def is_open(self, cell: Cell, to: Cell) -> bool:
        way = EXIT_BITS[to[0] - cell[0], to[1] - cell[1]]
        return self.exits is None or int(self.exits[cell[1]][cell[0]], 16) & way != 0

    def around(self, cell: Cell, goal: Cell, loaded: bool) -> list[Cell]:
        cells = [(cell[0] + dx, cell[1] + dy) for dx, dy in EXIT_BITS]
        return [c for c in cells if c == goal or c in (self.roads if loaded else self.free)]

    def neighbours(self, cell: Cell, goal: Cell, loaded: bool) -> list[Cell]:
        return [c for c in self.around(cell, goal, loaded) if self.is_open(cell, c)]

    def search_distances(self, goal: Cell, loaded: bool) -> dict[Cell, int]:
        found, queue = {goal: 0}, deque([goal])
        while queue:
            cell = queue.popleft()
            for other in self.around(cell, goal, loaded):
                if other not in found and self.is_open(other, cell):
                    found[other] = found[cell] + 1
                    queue.append(other)
        return found


def cell_of(place: dict[str, Any]) -> Cell:
    return place["at"][0], place["at"][1]


def find_path(floor: Floor, robot: Robot, taken: set[tuple[Cell, int]], steps: int) -> list[Cell] | None:
    start, loaded = cell_of(robot["start"]), robot["start"]["loaded"]
    goal = cell_of(robot["goals"][0]) if robot["goals"] else start
    distances = floor.distances(goal, loaded)
    queue, seen = [(0, 0, [start])], set()
    while queue:
        path = heapq.heappop(queue)[2]
        if len(path) > steps:
            return path
        # At its goal a robot may lift or put down a shelf, so it stays there until the next episode.
        has_arrived = robot["goals"] and robot["goals"][0]["do"] != "park" and path[-1] == goal
        for cell in [path[-1], *([] if has_arrived else floor.neighbours(path[-1], goal, loaded))]:
            state = (cell, len(path))
            if state not in taken and state not in seen:
                seen.add(state)
                heapq.heappush(queue, (len(path) + distances.get(cell, 999), -len(path), [*path, cell]))
    return None


def plan(floor: Floor, robots: list[Robot], order: list[int], steps: int) -> list[list[Cell]] | None:
    paths: list[list[Cell]] = [[] for _ in robots]
    taken: set[tuple[Cell, int]] = set()
    for number in order:
        waiting = {(cell_of(r["start"]), 1) for r in robots if r is not robots[number]}
        path = find_path(floor, robots[number], taken | waiting, steps)
        if path is None:
            return None
        # Keeping a step apart rules out swaps and rotations, which real robots cannot drive.
        taken.update((cell, step + near) for step, cell in enumerate(path) for near in (-1, 0, 1))
        paths[number] = path
    return paths


def main() -> None:
    chance = random.Random(0)
    for line in sys.stdin:
        episode = json.loads(line)
        if "floor" in episode:
            floor = Floor(episode["floor"])
        robots = episode["robots"]
        steps = STEPS
        if episode["horizon"] is None:  # A one-shot problem, so every path must go all the way.
            steps += max(floor.distances(cell_of(r["goals"][0]), False)[cell_of(r["start"])] for r in robots)
        orders = (chance.sample(range(len(robots)), len(robots)) for _ in range(30))
        paths = next(filter(None, (plan(floor, robots, order, steps) for order in orders)), None)
        print(json.dumps({"paths": paths} if paths else {"error": "no ordering worked"}), flush=True)


if __name__ == "__main__":
    main()
