"""A queue of coming events."""

from __future__ import annotations

from collections.abc import Hashable
from heapq import heapify, heappop, heappush
from itertools import count
from typing import Generic, TypeVar

from invariants.numbers import Number, Rational
from verified_jrp.online.long_numbers import Deferred

Key = TypeVar("Key", bound=Hashable)


class Agenda(Generic[Key]):
    """At most one time for each key. Each change costs O(log n) comparisons.

    A `Deferred` time waits in a second queue, in the order of a lower bound on it. It is compared
    exactly only once it might be the first.
    """

    def __init__(self) -> None:
        self._tickets: dict[Key, int] = {}  # an entry with any other ticket is out of date
        self._exact: list[tuple[Number, int, Key]] = []
        self._bounded: list[tuple[Rational, int, Key, Deferred]] = []
        self._count = count()

    def put(self, key: Key, time: Number) -> None:
        """Set the key's time, in place of any that it had."""
        if len(self._exact) + len(self._bounded) > 2 * len(self._tickets) + 64:
            self._drop_outdated()
        self._tickets[key] = ticket = next(self._count)
        if isinstance(time, Deferred):
            heappush(self._bounded, (time.short - time.radius, ticket, key, time))
        else:
            heappush(self._exact, (time, ticket, key))

    def cancel(self, key: Key) -> None:
        self._tickets.pop(key, None)

    def first(self) -> tuple[Number, Key] | None:
        """The earliest time and its key. Of equal times, the one that was put first."""
        exact, bounded = self._exact, self._bounded
        while True:
            if exact and self._tickets.get(exact[0][2]) != exact[0][1]:
                heappop(exact)
            elif bounded and (not exact or _upper_bound(exact[0][0]) >= bounded[0][0]):
                _, ticket, key, time = heappop(bounded)
                if self._tickets.get(key) == ticket:
                    heappush(exact, (time, ticket, key))
            else:
                return (exact[0][0], exact[0][2]) if exact else None

    def _drop_outdated(self) -> None:
        self._exact = [entry for entry in self._exact if self._tickets.get(entry[2]) == entry[1]]
        self._bounded = [e for e in self._bounded if self._tickets.get(e[2]) == e[1]]
        heapify(self._exact)
        heapify(self._bounded)


def _upper_bound(time: Number) -> Number:
    return time.short + time.radius if isinstance(time, Deferred) else time
