"""The investment counters of one level."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from heapq import heappop, heappush

from invariants.numbers import ZERO, Number, Rational


class Event:
    """Something happens to an item at a time. Events sort by their time.

    Comparing two long rationals takes two long products. So the times are first compared rounded
    down to 64 binary places, which keeps their order, and in full only if those are equal.
    """

    __slots__ = ("_rounded", "item", "time")

    def __init__(self, time: Number, item: str) -> None:
        self.time = time
        self.item = item
        self._rounded = (
            int((time.numerator << 64) // time.denominator) if isinstance(time, Rational) else None
        )

    def __lt__(self, other: Event) -> bool:
        if self._rounded is None or other._rounded is None:
            return self.time < other.time
        if self._rounded != other._rounded:
            return self._rounded < other._rounded
        return self.time != other.time and self.time < other.time


class Counters:
    """counter(l, i) for one level l, kept as the room that is left below the item's threshold.

    Most items of a busy log fill at one steady rate over many services. Such a counter is left
    *running*: the level has a clock that advances by tau - t with each service, and the counter is
    the clock reading at which it will be full. It costs nothing until its rate changes.
    """

    def __init__(self, threshold: Callable[[str], Number]) -> None:
        self._threshold = threshold
        self._resting: dict[str, Number] = {}
        self._running: dict[str, tuple[Rational, Event]] = {}
        self._queue: list[Event] = []
        self.clock: Number = ZERO

    def room(self, item: str) -> Number:
        """What must still be invested in the item before it is served."""
        if item in self._running:
            rate, full = self._running[item]
            return (full.time - self.clock) * rate
        return self._resting[item] if item in self._resting else self._threshold(item)

    def set_room(self, item: str, room: Number) -> None:
        self._running.pop(item, None)
        self._resting[item] = room

    def reset(self, item: str) -> None:
        """counter(l, i) <- 0."""
        self.set_room(item, self._threshold(item))

    def run(self, rates: Mapping[str, Rational]) -> None:
        """From now on just these counters run with the clock, at these rates."""
        for item in [item for item in self._running if item not in rates]:
            self.set_room(item, self.room(item))
        for item, rate in rates.items():
            running = self._running.get(item)
            if running is None or running[0] != rate:
                full = Event(self.clock + self.room(item) / rate, item)
                self._running[item] = rate, full
                heappush(self._queue, full)

    def next_full(self) -> Event | None:
        """The running counter that is full first, and the clock's reading then."""
        while self._queue:
            first = self._queue[0]
            if first.item in self._running and self._running[first.item][1] is first:
                return first
            heappop(self._queue)
        return None
