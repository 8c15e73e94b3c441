"""An instance as plain data, and the few lines that evaluate its delays and its cost."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import NamedTuple

from invariants.numbers import ONE, ZERO, Number, Rational, total


class Rejected(ValueError):
    """A schedule, a certificate or a record does not show what it is offered for."""

    def __init__(self, reason: str, requests: Iterable[str] = ()) -> None:
        super().__init__(reason)
        self.requests = tuple(requests)


class Level(NamedTuple):
    """A line that prices an order of weight x at `sigma + delta * x`."""

    sigma: Rational
    delta: Rational


class Piece(NamedTuple):
    """From the wait `start` until the next piece starts, the delay is this polynomial of the wait.

    The constant coefficient comes first. A last piece without coefficients marks where a stand-in
    ends: nothing is certified about longer waits.
    """

    start: Number
    coefficients: tuple[Number, ...]


_START = attrgetter("start")


@dataclass(frozen=True, slots=True)
class Demand:
    """A request, as the checkers see it. Its delay is `times` the function made of `pieces`.

    That function is taken on trust to be 0 at 0, continuous, non-decreasing and unbounded. `rate`
    is its slope where it is known to be one ray from the origin, and then stands for the pieces.
    A request with a `deadline` has no pieces, and waits for free until then.
    """

    id: str
    item: str
    arrival: Number
    pieces: Sequence[Piece] = ()
    times: Rational = ONE
    rate: Rational | None = None
    deadline: Number | None = None

    @property
    def reach(self) -> Number | None:
        """The longest wait for which the delay is known, or None if it is known for all."""
        return self.pieces[-1].start if self.pieces and not self.pieces[-1].coefficients else None

    def delay(self, time: Number) -> Number:
        """d_q: the delay of this request if it is served at `time`, which is not before arrival.

        Raises `Rejected` for a wait past `reach`, so that no verdict can rest on one.
        """
        wait = time - self.arrival
        if self.rate is not None:
            return self.rate * wait
        value: Number = ZERO
        for coefficient in reversed(self._polynomial_before(wait)):
            value = value * wait + coefficient
        return self.times * value

    def rising(self, time: Number) -> bool:
        """Whether the delay at `time` is strictly above the delay at every earlier time."""
        if time <= self.arrival:
            return False
        if self.rate is not None:
            return True
        return any(c != 0 for c in self._polynomial_before(time - self.arrival)[1:])

    def _polynomial_before(self, wait: Number) -> tuple[Number, ...]:
        if not self.pieces:
            return ()
        after = bisect_left(self.pieces, wait, lo=1, key=_START)
        if not (coefficients := self.pieces[after - 1].coefficients):
            raise Rejected(f"the stand-in of {self.id!r} stops short of a wait it needs", [self.id])
        return coefficients


@dataclass(frozen=True)
class Problem:
    """An instance: the cost f as the least of `lines`, the catalogue, and requests in file order.

    `weights` lists every item. `given_as_levels` says that the user wrote the lines as levels, in
    which case they must be used as they are if they are valid.
    """

    lines: tuple[Level, ...]
    weights: Mapping[str, Rational]
    requests: tuple[Demand, ...] = field(default=(), repr=False)
    given_as_levels: bool = False

    @property
    def has_deadlines(self) -> bool:
        return bool(self.requests) and self.requests[0].deadline is not None

    def weight(self, items: Iterable[str]) -> Rational:
        """The weight of an order, in which an item counts once."""
        return sum(map(self.weights.__getitem__, set(items)), ZERO)


def levelled_off(problem: Problem) -> Problem:
    """The problem in which each stand-in stays level from its reach on.

    No delay decreases, so a lower bound on this problem's optimum holds however the stand-ins go
    on. Only lower bounds may use it.
    """
    level: dict[int, Sequence[Piece]] = {}  # requests that share their pieces go on doing so

    def relaxed(request: Demand) -> Demand:
        if (reach := request.reach) is None:
            return request
        if id(request.pieces) not in level:
            height = request.delay(request.arrival + reach) / request.times
            level[id(request.pieces)] = [*request.pieces[:-1], Piece(reach, (height, ZERO))]
        return replace(request, pieces=level[id(request.pieces)])

    requests = tuple(map(relaxed, problem.requests))
    return replace(problem, requests=requests) if level else problem


def price(lines: Iterable[Level], weight: Rational) -> Rational:
    """The cheapest line's price for an order of this weight. An empty order is free."""
    return min(sigma + delta * weight for sigma, delta in lines) if weight else ZERO


def accrued(
    requests: Iterable[Demand], start: Number, end: Number, span: Number | None = None
) -> Number:
    """The delay that requests which have arrived by `start` accrue from then until `end`.

    A caller that asks about one stretch many times may pass `span = end - start`.
    """
    rate = ZERO
    parts: list[Number] = []
    for request in requests:
        if request.rate is not None:
            rate += request.rate
        else:
            parts.append(request.delay(end) - request.delay(start))
    linear = (end - start if span is None else span) * rate if rate else ZERO
    return sum(parts, linear)


def accrued_at_least(requests: Iterable[Demand], start: Number, end: Number) -> Number:
    """As `accrued`, but a request counts only as far as its stand-in reaches."""
    parts: list[Number] = []
    for request in requests:
        stop = end if request.reach is None else min(end, request.arrival + request.reach)
        if stop > start:
            parts.append(request.delay(stop) - request.delay(start))
    return total(parts)
