"""The normal services of one level, from which witness sets are taken."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate

from invariants.numbers import ZERO, Number
from invariants.record import Window


class NormalServices:
    """In time order, with running totals, so that a witness set and its cost take O(log n)."""

    def __init__(self) -> None:
        self._numbers: list[int] = []
        self._times: list[Number] = []
        self._costs: list[Number] = []
        self._totals: list[Number] = [ZERO]

    def __iter__(self) -> Iterator[int]:
        return iter(self._numbers)

    def add(self, number: int, time: Number, cost: Number) -> None:
        place = bisect_left(self._numbers, number)
        self._times.insert(place, time)
        self._costs.insert(place, cost)
        if place == len(self._numbers):
            self._numbers.append(number)
            self._totals.append(self._totals[-1] + cost)
        else:  # only in a variant that breaks Lemma 10; the windows so far keep the old list
            self._numbers = sorted([*self._numbers, number])
            self._totals[1:] = accumulate(self._costs)

    def since(self, time: Number) -> Window:
        """Those at this time or later."""
        return Window(self._numbers, bisect_left(self._times, time), len(self._numbers))

    def cost(self, window: Window) -> Number | None:
        """The total cost in a window, if it is one of these services'."""
        if window.numbers is not self._numbers:
            return None
        return self._totals[window.stop] - self._totals[window.start]
