"""Rules for orders, shelves and storage that are Python functions."""
import operator
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._core import InputError

Whole = NDArray[np.int64]
Seconds = NDArray[np.float64]


class _Seen:
    """A value is made when it is first asked for, which must be during the rule's call. It is then yours to keep."""

    _CELLS: ClassVar[tuple[str, ...]] = ()

    def __init__(self, view: _core.View, width: int) -> None:
        self._view, self._width = view, width

    def __getattr__(self, name: str) -> Any:
        if name not in type(self).__annotations__:
            raise AttributeError(f"{type(self).__name__} has no {name}, but {', '.join(type(self).__annotations__)}")
        value = self._view.field(name)
        if name in self._CELLS:
            value = np.stack(np.divmod(value, self._width)[::-1], axis=-1)
        vars(self)[name] = value = value.astype(bool) if name.startswith("is_") else value
        return value


class Warehouse(_Seen):
    """What the rules for orders and shelves see. Stations, shelves and SKUs are numbers from 0.

    Attributes:
        time: Simulated seconds.
        chance: A new random number for each call, drawn from the run's seed.
        backlog: (orders,) The numbers of the orders that wait for a slot, the oldest first.
        release, due: (orders,) Their times; inf for one that is never due.
        work: (orders,) The seconds that a picker needs for each.
        lines: (lines, 3) A place in the backlog, an SKU, and its units.
        stations: (stations, 2) The x and y of each pick station.
        free_slots: (stations,) 0 for one that is closed.
        pace: (stations,) The speed of each picker.
        wanted: (lines, 4) What open orders need, and no shelf is bringing: a station, an SKU, units, and the order.
        called: (visits, 2) A station and a shelf that is at it or on its way, in their order of arrival.
        shelves: (shelves, 2) The x and y where each belongs.
        is_available: (shelves,) Whether it may be fetched.
        stock: (lots, 3) A shelf, an SKU, and the units there that no order has reserved.
        sku_count: How many SKUs there are.
        seconds: (shelves, stations) The drive with a shelf, for the slowest robot alone; inf if there is no way.
    """

    _CELLS = ("stations", "shelves")
    time: float
    chance: int
    backlog: Whole
    release: Seconds
    due: Seconds
    work: Seconds
    lines: Whole
    stations: Whole
    free_slots: Whole
    pace: Seconds
    wanted: Whole
    called: Whole
    shelves: Whole
    is_available: NDArray[np.bool_]
    stock: Whole
    sku_count: int
    seconds: Seconds


class Fetcher(_Seen):
    """A robot that is about to be free.

    Attributes:
        rank, fleet: Its place among the robots in service, and how many those are.
        free_in: Seconds from now until it is.
        time_to_bring: (shelves, stations) Seconds from then until it could be there with the shelf; inf if it cannot.
    """

    rank: int
    fleet: int
    free_in: float
    time_to_bring: Seconds


class StorageChoice(_Seen):
    """A shelf that is setting off for a station, and where it could be put down afterwards.

    Attributes:
        shelf: Its number.
        station: (2,) The x and y of its station.
        cells: (places, 2) The cell that it comes from, and then the free ones.
        seconds: (places,) The drive from the station to each.
        chance: A random number that follows from the seed and the trip.
    """

    _CELLS = ("station", "cells")
    shelf: int
    station: Whole
    cells: Whole
    seconds: Seconds
    chance: int


OrderRule = Callable[[Warehouse], tuple[Any, Any] | None]
ShelfRule = Callable[[Warehouse, Fetcher], tuple[Any, Any] | None]
StorageRule = Callable[[StorageChoice], Any]


def _pair_or_none(answer: Any, rule: str, meaning: str) -> tuple[int, int] | None:
    if answer is None:
        return None
    try:
        first, second = answer
        return _whole(first), _whole(second)
    except (TypeError, ValueError):
        raise InputError(f"the {rule} rule's answer: expected None, or two whole numbers: {meaning}; "
                         f"found {answer!r:.60}") from None


def _whole(value: Any) -> int:
    number = operator.index(value)
    if isinstance(value, bool) or abs(number) > 10 ** 9:
        raise ValueError
    return number


def ask_order_rule(rule: OrderRule, view: _core.View, width: int) -> tuple[int, int] | None:
    return _pair_or_none(rule(Warehouse(view, width)), "order", "a place in the backlog, and a station")


def ask_shelf_rule(rule: ShelfRule, view: _core.View, width: int) -> tuple[int, int] | None:
    return _pair_or_none(rule(Warehouse(view, width), Fetcher(view, width)), "shelf", "a shelf, and a station")


def ask_storage_rule(rule: StorageRule, view: _core.View, width: int) -> int:
    answer = rule(StorageChoice(view, width))
    try:
        return _whole(answer)
    except (TypeError, ValueError):
        raise InputError(f"the storage rule's answer: expected a place in its cells, found {answer!r:.60}") from None
