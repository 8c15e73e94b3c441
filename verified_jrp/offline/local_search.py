"""Schedules from fractional orders: rounding, and then local search."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from verified_jrp.offline.assignment import Plan, Terms
from verified_jrp.offline.clock import Clock
from verified_jrp.offline.float_problem import Floats, Sketch

Deltas: TypeAlias = dict[int, float]  # the times of the orders, and what each charges for weight

_GAIN = 1 - 1e-9
_FAVOURITES = 4
_FEW_LINES = 4


class Planner:
    """Keeps the cheapest plan that it has seen, by the sketch's prices."""

    def __init__(self, sketch: Sketch) -> None:
        self._sketch = sketch
        self._terms = Terms(
            sketch.first, sketch.item, sketch.weight, sketch.alone, sketch.delay, 24
        )
        self._everything = range(len(sketch.first))
        self.plan: Plan = {}
        self._cost = float("inf")

    def round(self, orders: Floats, offset: float) -> None:
        """Turn fractional orders into a plan. Each offset between 0 and 1 may give another."""
        self._round(orders, offset)
        if len(orders) > _FEW_LINES:  # similar lines share an order; give it to the favourite
            favourite = np.arange(len(orders))[:, None] == orders.argmax(axis=0)
            self._round(favourite * orders.sum(axis=0), offset)

    def _round(self, orders: Floats, offset: float) -> None:
        """Order on a line once the fractional orders so far on it and on flatter ones, plus
        `offset`, are a whole order ahead of those made."""
        last = orders.shape[1] - 1
        deltas = {last: self._favoured_delta(orders, last)}
        owed = np.full(len(orders), offset)
        for time, fractions in enumerate(np.minimum(np.cumsum(orders, axis=0), 1).T):
            owed += fractions
            if owed.max() >= 1:
                line = int(np.argmax(owed >= 1))
                deltas[time] = self._sketch.lines[line][1]
                owed[line:] -= 1
        self._consider(self._terms.assign(self._everything, deltas))

    def improve(self, orders: Floats, clock: Clock) -> None:
        """Change one order at a time among its neighbours, until nothing helps or time is up."""
        settled: set[tuple[int, ...]] = set()
        while clock.left:
            before = self._cost
            self._consider(self._terms.assign(self._everything, self._deltas(self.plan)))
            self._consider(self._sweep(orders, settled, clock))
            if self._cost >= before:
                return

    def _sweep(self, orders: Floats, settled: set[tuple[int, ...]], clock: Clock) -> Plan:
        plan, times = dict(self.plan), sorted(self.plan)
        time = 0
        while (k := bisect_left(times, time)) < len(times) and clock.left:
            time, near = times[k], slice(max(0, k - 1), k + 3)
            window = {s: plan[s] for s in times[near]}
            if (time, *window) not in settled:
                better = self._best_change(window, time, orders, clock)
                settled.add((time, *window))
                for s in window:
                    del plan[s]
                del times[near]
                for s, served in better.items():
                    if s not in plan:
                        insort(times, s)
                    plan[s] = plan.get(s, []) + served
            time += 1
        return plan

    def _best_change(self, window: Plan, time: int, orders: Floats, clock: Clock) -> Plan:
        requests = [request for served in window.values() for request in served]
        best, least = window, self._price(window)
        for deltas in self._changes(self._deltas(window), time, orders):
            if not clock.left:
                break
            plan = self._terms.assign(requests, deltas)
            if (cost := self._price(plan)) < least * _GAIN:
                best, least = plan, cost
        return best

    def _changes(self, deltas: Deltas, time: int, orders: Floats) -> Iterator[Deltas]:
        """Drop the order, change its line, move it, or add one. Times with a large y are tried."""
        others = {s: delta for s, delta in deltas.items() if s != time}
        yield others
        slopes = [delta for _, delta in self._sketch.lines]
        line = slopes.index(deltas[time])
        for delta in slopes[max(0, line - 1) : line] + slopes[line + 1 : line + 2]:
            yield {**others, time: delta}
        start = max((s + 1 for s in others if s < time), default=0)
        stop = min((s for s in others if s > time), default=time + 1)
        mass = orders[:, start:stop].sum(axis=0)
        favourites = [start + int(s) for s in np.argsort(-mass)[:_FAVOURITES] if mass[s] > 0.01]
        for s in sorted({*favourites, time - 1, time + 1}):
            if start <= s < stop and s != time:
                yield {**others, s: deltas[time]}
                if s in favourites:
                    yield {**deltas, s: self._favoured_delta(orders, s)}

    def _consider(self, plan: Plan) -> None:
        cost = self._price(plan)
        if cost < self._cost * _GAIN or not self.plan:
            self.plan, self._cost = plan, cost

    def _favoured_delta(self, orders: Floats, time: int) -> float:
        return self._sketch.lines[int(orders[:, time].argmax())][1]

    def _deltas(self, plan: Plan) -> Deltas:
        return {time: self._cheapest(served)[1] for time, served in plan.items()}

    def _cheapest(self, served: Sequence[int]) -> tuple[float, float]:
        """The price of an order, and the delta of the line that gives it."""
        sketch = self._sketch
        weight = sum(sketch.weight[item] for item in {sketch.item[request] for request in served})
        return min((sigma + delta * weight, delta) for sigma, delta in sketch.lines)

    def _price(self, plan: Plan) -> float:
        delay = self._sketch.delay
        return sum(
            self._cheapest(served)[0] + sum(delay(request, time) or 0 for request in served)
            for time, served in plan.items()
        )
