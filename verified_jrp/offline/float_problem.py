"""A problem in floating point, to guide the search. Nothing that is computed on it is trusted.

Times are scaled into [0, 1] and costs by the dearest single item, so any size of number fits.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from invariants.numbers import ONE, Number, Rational, nearby
from invariants.optimum.excess import arrival_times
from invariants.problem import Demand, Problem, price
from verified_jrp.offline.lines import few_lines
from verified_jrp.offline.scaling import HUGE, to_float

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]

_DELAY_TOLERANCE = 0.01
_SAMPLES_PER_OCTAVE = 16


class Polyline(NamedTuple):
    """From the wait `knots[k]` on, it is `values[k]` and rises at `slopes[k]`."""

    knots: list[float]
    values: list[float]
    slopes: list[float]


class Segments(NamedTuple):
    """At the times numbered from `start` to before `stop`, a request's delay is on one line."""

    request: Indices
    start: Indices
    stop: Indices
    value: Floats  # at the start
    slope: Floats

    def take(self, k: Indices) -> Segments:
        return Segments(self.request[k], self.start[k], self.stop[k], self.value[k], self.slope[k])


class Sketch:
    """Request q's delay is about `factor[q]` times `shape[q]`, and the cost about the least of
    `lines`, flattest first. Both err on the low side. The requests must be in arrival order."""

    def __init__(self, problem: Problem) -> None:
        requests = problem.requests
        self.problem = problem
        times = arrival_times(requests)
        origin = nearby(times[0])
        self._span = nearby(times[-1]) - origin or ONE
        self.times = [float((nearby(time) - origin) / self._span) for time in times]
        self.first = [bisect_left(times, request.arrival) for request in requests]
        self.stop = [
            len(times) if q.deadline is None else bisect_right(times, q.deadline) for q in requests
        ]
        names = list(dict.fromkeys(request.item for request in requests))
        numbers = {name: number for number, name in enumerate(names)}
        self.item = [numbers[request.item] for request in requests]
        self._alone = {name: price(problem.lines, problem.weights[name]) for name in names}
        self.unit = max(self._alone.values())
        heaviest = max(problem.weights[name] for name in names)
        self.alone = [float(self._alone[name] / self.unit) for name in names]
        self.weight = [float(problem.weights[name] / heaviest) for name in names]
        self.lines = [
            (to_float(sigma / self.unit), to_float(delta * heaviest / self.unit))
            for sigma, delta in few_lines(problem)
        ]
        self.factor = [0.0] * len(requests)
        self.shape = [_RAY] * len(requests)
        self._shapes: list[tuple[Polyline, list[int]]] = []
        self._draw_delays()

    def delay(self, request: int, time: int) -> float | None:
        if time >= self.stop[request]:
            return None
        wait = self.times[time] - self.times[self.first[request]]
        shape = self.shape[request]
        if shape is _RAY:
            return self.factor[request] * wait
        k = bisect_right(shape.knots, wait, lo=1) - 1
        return self.factor[request] * (shape.values[k] + shape.slopes[k] * (wait - shape.knots[k]))

    def segments(self) -> Segments:
        """Each request's delay, as far as it is below the price of an order of its own."""
        times, factor = np.array(self.times), np.array(self.factor)
        first, last = np.array(self.first), np.array(self.stop)
        alone = np.array(self.alone)[self.item]
        found = []
        for (knots, values, slopes), members in self._shapes:
            q = np.array(members)
            start = first[q]
            for knot, end, value, slope in zip(knots, [*knots[1:], 2], values, slopes, strict=True):
                stop = np.clip(np.searchsorted(times, times[first[q]] + end), start, last[q])
                wait = times[np.minimum(start, len(times) - 1)] - times[first[q]]
                begins = factor[q] * (value + slope * (wait - knot))
                kept = (start < stop) & (begins < alone[q])
                rises = factor[q[kept]] * slope
                found.append((q[kept], start[kept], stop[kept], begins[kept], rises))
                start = stop
        table = Segments(*(np.concatenate(column) for column in zip(*found, strict=True)))
        return table.take(np.lexsort((table.start, np.array(self.item)[table.request])))

    def _draw_delays(self) -> None:
        requests = self.problem.requests
        groups: dict[int | None, list[int]] = defaultdict(list)
        for index, request in enumerate(requests):
            straight = request.rate is not None or request.deadline is not None
            groups[None if straight else id(request.pieces)].append(index)
        for key, members in groups.items():
            shape, top = _RAY, self._span
            if key is not None:
                top = max(self._alone[requests[q].item] / requests[q].times for q in members)
                shape = _polyline(requests[members[0]], self._span, top)
            self._shapes.append((shape, members))
            scale = top / self.unit
            for q in members:
                size = requests[q].times if key is not None else requests[q].rate or 0
                self.shape[q], self.factor[q] = shape, to_float(scale * size)


_RAY = Polyline([0.0], [0.0], [1.0])


def _polyline(request: Demand, span: Rational, top: Rational) -> Polyline:
    """A few lines just below the request's shape, as a fraction of `top`, until it reaches that."""

    def height(wait: Number) -> float:
        return to_float(request.delay(request.arrival + wait) / (request.times * top))

    corners = [nearby(piece.start) for piece in request.pieces if piece.start < span]
    straight = all(len(piece.coefficients) <= 2 for piece in request.pieces)
    waits = [*corners, span]
    if not straight:
        waits += _geometric_waits(span, height)
    samples = {float(wait / span): height(wait) for wait in sorted(waits)}
    x, y = np.array(list(samples)), np.array(list(samples.values()))
    tolerance = 0 if straight and len(corners) <= 16 else _DELAY_TOLERANCE
    return _simplified(x, y * (1 if straight else 1 - _DELAY_TOLERANCE / 10), tolerance)


def _geometric_waits(span: Rational, height: Callable[[Number], float]) -> list[Rational]:
    """Waits a few per cent apart, over the range where the height is neither tiny nor above 1."""
    ratio = Rational(2 ** (-1 / _SAMPLES_PER_OCTAVE))
    waits: list[Rational] = []
    for octave in range(50):
        wait = span / 2**octave
        if height(wait) < 1e-9:
            return [*waits, wait]
        if height(wait / 2) <= 1:
            waits += [wait * ratio**step for step in range(_SAMPLES_PER_OCTAVE)]
    return waits


def _simplified(x: Floats, y: Floats, tolerance: float) -> Polyline:
    """Long chords that stay near the samples, each lowered until it is under them."""
    line = Polyline([], [], [])
    start = 0
    while start < len(x) - 1:
        stop = start + 1
        while stop + 1 < len(x):
            errors = np.abs(_chord_errors(x[start : stop + 2], y[start : stop + 2]))
            if np.any(errors > tolerance * y[start : stop + 2] + 1e-12):
                break
            stop += 1
        above = _chord_errors(x[start : stop + 1], y[start : stop + 1]).max()
        line.knots.append(float(x[start]))
        line.values.append(float(y[start] - above))
        line.slopes.append(float(_slope(x[start : stop + 1], y[start : stop + 1])))
        start = stop
    return line


def _slope(x: Floats, y: Floats) -> float:
    return max(0.0, float(y[-1] - y[0])) / max(float(x[-1] - x[0]), 1 / HUGE)


def _chord_errors(x: Floats, y: Floats) -> Floats:
    errors: Floats = y[0] + _slope(x, y) * (x - x[0]) - y
    return errors
