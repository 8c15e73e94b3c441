"""Sums of delays over time: their value at a time, and the earliest time they reach an amount."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from itertools import count
from operator import add
from typing import NamedTuple, TypeAlias

from invariants.numbers import ZERO, Number, Rational
from verified_jrp.model.delays import RAY, Delay, Shape

Polynomial: TypeAlias = list[Number]  # of the time; the constant first, and no trailing zero


def value(polynomial: Sequence[Number], time: Number) -> Number:
    result = polynomial[-1]
    for coefficient in polynomial[-2::-1]:
        result = result * time + coefficient
    return result


def plus(first: Polynomial, second: Polynomial) -> Polynomial:
    if len(first) < len(second):
        first, second = second, first
    result = [*map(add, first, second), *first[len(second) :]]
    while len(result) > 1 and result[-1] == 0:
        result.pop()
    return result


def minus(first: Polynomial, second: Polynomial) -> Polynomial:
    return plus(first, [-coefficient for coefficient in second])


def reach(
    polynomial: Polynomial, amount: Number, low: Number, high: Number | None
) -> Number | None:
    """The time in (low, high] at which a polynomial reaches `amount`, or None if it does not.

    The polynomial is below `amount` at `low` and does not decrease, so there is at most one.
    """
    if high is not None:
        reached = value(polynomial, high)
        if reached <= amount:
            return high if reached == amount else None
    if len(polynomial) == 1:
        return None
    if len(polynomial) == 2:
        return (amount - polynomial[0]) / polynomial[1]
    from invariants.algebraic.numbers import first_root

    return first_root(plus(polynomial, [-amount]), low, high)


class Term(NamedTuple):
    """`times * shape(time - arrival)`: one request's delay, or that of several alike."""

    shape: Shape
    times: Rational
    arrival: Number

    def piece(self, index: int) -> Polynomial:
        """One piece, rewritten from a polynomial of the wait into one of the time."""
        *lower, leading = self.shape.pieces[index].coefficients
        result = [leading]
        for coefficient in reversed(lower):
            shifted = [-(self.arrival * c) for c in result]
            result = plus([coefficient, *result], shifted)
        return [coefficient * self.times for coefficient in result]

    def at(self, time: Number) -> Number:
        wait = time - self.arrival
        return value(self.shape.pieces[self.shape.locate(wait)].coefficients, wait) * self.times


class Load(NamedTuple):
    """The delay of some requests. All the linear ones are just their total `rate`."""

    rate: Rational = ZERO
    terms: tuple[Term, ...] = ()

    @staticmethod
    def of(delay: Delay, arrival: Number) -> Load:
        if delay.shape is RAY:
            return Load(delay.times)
        return Load(ZERO, (Term(delay.shape, delay.times, arrival),))

    @staticmethod
    def together(loads: Iterable[Load]) -> Load:
        """The sum. Terms with one shape and one arrival object become one term."""
        rate = ZERO
        alike: dict[tuple[int, int], Term] = {}
        for load in loads:
            rate += load.rate
            for term in load.terms:
                key = id(term.shape), id(term.arrival)
                if key in alike:
                    term = Term(term.shape, term.times + alike[key].times, term.arrival)
                alike[key] = term
        return Load(rate, tuple(alike.values()))


class DelaySum:
    """A sum of delays, each counted from its own start, swept forwards in time.

    It equals `polynomial` from the last change passed until `end`. Each change, a start or a
    corner of one delay, costs O(log n) operations and is passed once.
    """

    def __init__(self) -> None:
        self.polynomial: Polynomial = [ZERO]
        self._changes: list[tuple[Number, int, Load | _Corner]] = []
        self._ticket = count()

    @property
    def end(self) -> Number | None:
        return self._changes[0][0] if self._changes else None

    def add(self, load: Load, start: Number) -> None:
        """Count what `load` accrues from `start` on, which the sweep has not passed."""
        heappush(self._changes, (start, next(self._ticket), load))

    def step(self) -> Polynomial:
        """Pass every change at `end`, and return what they add to the polynomial."""
        time = self._changes[0][0]
        added: Polynomial = [ZERO]
        while self._changes and self._changes[0][0] == time:
            change = heappop(self._changes)[2]
            if isinstance(change, Load):
                added = plus(added, self._start(change, time))
            else:
                piece = self._enter(change.term, change.index_after)
                added = plus(added, minus(piece, change.before))
        self.polynomial = plus(self.polynomial, added)
        return added

    def _start(self, load: Load, time: Number) -> Polynomial:
        added: Polynomial = [ZERO, load.rate] if load.rate else [ZERO]
        for term in load.terms:
            added = plus(added, self._enter(term, term.shape.locate(time - term.arrival)))
        return plus(added, [-value(added, time)])

    def _enter(self, term: Term, index: int) -> Polynomial:
        end = term.shape.end(index)
        piece = term.piece(index)
        if end is not None:
            corner = _Corner(term, index + 1, piece)
            heappush(self._changes, (term.arrival + end, next(self._ticket), corner))
        return piece


class _Corner(NamedTuple):
    term: Term
    index_after: int
    before: Polynomial
