"""How much a certificate's numbers b_q offer for an order, at every arrival time and on every line.

At time s a request that has arrived, and is not past a deadline, offers max(0, b_q - d_q(s)). The
sum over item i is its excess e_i(s). The *surplus* of the line (sigma, delta) at s is

    the sum over the items of max(0, e_i(s) - delta * w_i), minus sigma,

which is the most by which the excess of a set of items is above that line's price for the set.

Each quantity is one polynomial in s over a stretch of arrival times, so only its changes are kept.
That takes about n log n + T * L operations for n requests, T times and L lines, where a request
counts once for each piece of its delay that it reaches.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from operator import add, attrgetter, sub
from typing import TypeAlias

from invariants.numbers import ZERO, Number
from invariants.problem import Demand, Level, Problem

Polynomial: TypeAlias = Sequence[Number]  # the constant coefficient first
Stretch: TypeAlias = tuple[int, int, Polynomial]  # applies at times[start:stop]


def arrival_times(requests: Iterable[Demand]) -> list[Number]:
    """The distinct arrival times, in order."""
    return [time for time, _ in groupby(sorted(request.arrival for request in requests))]


def steepest_first(lines: Iterable[Level]) -> list[Level]:
    """The lines in the order in which surpluses are given and branches count them."""
    return sorted(lines, key=lambda line: (-line.delta, line.sigma))


def surpluses(problem: Problem, shares: Mapping[str, Number]) -> Iterator[list[Number]]:
    """For each arrival time in order, the surplus of each line."""
    times, lines = arrival_times(problem.requests), steepest_first(problem.lines)
    # An item that pays its way on one line does so on all the flatter ones. It is filed only under
    # the steepest: its excess in one sum, and its weight in another.
    excess, weight = [_Sum() for _ in lines], [_Sum() for _ in lines]
    by_item = attrgetter("item")
    for item, requests in groupby(sorted(problem.requests, key=by_item), key=by_item):
        own = _Sum()
        for request in requests:
            for stretch in _offers(request, shares[request.id], times):
                own.add(*stretch)
        prices = [line.delta * problem.weights[item] for line in lines]
        for stretch in own.stretches():
            for line, start, stop in _steepest_paid(stretch, prices, times):
                excess[line].add(start, stop, stretch[2])
                weight[line].add(start, stop, (problem.weights[item],))
    columns = [
        zip(e.at(times), w.at(times), strict=True) for e, w in zip(excess, weight, strict=True)
    ]
    for row in zip(*columns, strict=True):
        offered: Number = ZERO
        ordered: Number = ZERO
        surplus = []
        for (sigma, delta), (more_offered, more_ordered) in zip(lines, row, strict=True):
            offered, ordered = offered + more_offered, ordered + more_ordered
            surplus.append(offered - delta * ordered - sigma)
        yield surplus


def _offers(request: Demand, share: Number, times: Sequence[Number]) -> Iterator[Stretch]:
    """b_q - d_q(s) wherever the request offers something."""
    arrival, pieces = request.arrival, request.pieces
    start = bisect_left(times, arrival)
    if share <= 0:
        return
    if request.deadline is not None:
        yield start, bisect_right(times, request.deadline), (share,)
    elif request.rate is not None:
        stop = bisect_left(times, arrival + share / request.rate)
        yield start, stop, (share + request.rate * arrival, -request.rate)
    else:
        stop = bisect_left(times, share, lo=start, key=request.delay)
        while start < stop:
            after = bisect_right(pieces, times[start] - arrival, lo=1, key=attrgetter("start"))
            end = stop
            if after < len(pieces):
                end = bisect_left(times, arrival + pieces[after].start, start, stop)
            polynomial: Polynomial = pieces[after - 1].coefficients
            if end == start + 1:  # the same at this one time, and quicker
                polynomial = (_value(polynomial, times[start] - arrival),)
            else:
                polynomial = _shifted(polynomial, arrival)
            yield start, end, _plus([-request.times * c for c in polynomial], (share,))
            start = end


def _steepest_paid(
    stretch: Stretch, prices: Sequence[Number], times: Sequence[Number]
) -> Iterator[tuple[int, int, int]]:
    """Cut a stretch of an item's excess by the steepest line whose delta * w it is above.

    None of the item's offers begins inside a stretch, so the excess does not rise there.
    """
    start, stop, excess = stretch
    while start < stop:
        line = bisect_right(prices, -_value(excess, times[start]), key=lambda price: -price)
        if line == len(prices):
            return
        end = stop
        if _value(excess, times[stop - 1]) <= prices[line]:
            end = bisect_left(times, -prices[line], start, stop, key=lambda s: -_value(excess, s))
        yield line, start, end
        start = end


class _Sum:
    """A sum of polynomials, each of which applies on a stretch of the arrival times."""

    def __init__(self) -> None:
        self.changes: dict[int, Polynomial] = defaultdict(tuple)

    def add(self, start: int, stop: int, polynomial: Polynomial) -> None:
        self.changes[start] = _plus(self.changes[start], polynomial)
        self.changes[stop] = _minus(self.changes[stop], polynomial)

    def stretches(self) -> Iterator[Stretch]:
        running: Polynomial = ()
        for start, stop in pairwise(sorted(self.changes)):
            running = _plus(running, self.changes[start])
            yield start, stop, running

    def at(self, times: Sequence[Number]) -> Iterator[Number]:
        running: Polynomial = ()
        for index, time in enumerate(times):
            if index in self.changes:
                running = _plus(running, self.changes[index])
            yield _value(running, time)


def _plus(first: Polynomial, second: Polynomial) -> Polynomial:
    return (*map(add, first, second), *first[len(second) :], *second[len(first) :])


def _minus(first: Polynomial, second: Polynomial) -> Polynomial:
    return (*map(sub, first, second), *first[len(second) :], *[-c for c in second[len(first) :]])


def _value(polynomial: Polynomial, time: Number) -> Number:
    value: Number = ZERO
    for coefficient in reversed(polynomial):
        value = value * time + coefficient
    return value


def _shifted(polynomial: Polynomial, arrival: Number) -> Polynomial:
    """A polynomial of the wait as one of the time, by Horner's rule."""
    result: Polynomial = ()
    for coefficient in reversed(polynomial):
        result = _minus((coefficient, *result), [arrival * c for c in result])
    return result
