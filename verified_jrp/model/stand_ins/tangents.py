"""Rational lines that stand in for a concave cost f: their least is from f to (1 + tolerance) f.

A line less a concave function is convex, so a line that is close enough at two weights is close
enough between them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from invariants.numbers import ZERO, Rational
from invariants.problem import Level, price
from invariants.schedule import Rejected
from verified_jrp.model.errors import LimitError, quote
from verified_jrp.model.formulas.functions import Function
from verified_jrp.model.formulas.segments import shown
from verified_jrp.model.formulas.sizes import Budget
from verified_jrp.model.stand_ins.rounding import above, power_of_ten, round_down

MAX_LINES = 10_000
MAX_STEPS = 3_000_000


class Tangent(NamedTuple):
    """A line that is above the cost everywhere, and nearly touches it at `weight`."""

    weight: Rational
    line: Level


class Tangents:
    """The stand-ins of one cost at one tolerance, for each range of weights that is asked for."""

    def __init__(self, function: Function, tolerance: Rational) -> None:
        self.function, self.tolerance = function, tolerance
        self._found: dict[tuple[Rational, Rational], tuple[Tangent, ...]] = {}

    def unit(self, weight: Rational) -> Rational:
        """A power of ten near the cost of this weight."""
        if (least := self.function.at(weight).low) <= 0:
            raise LimitError(f"the cost at the weight {shown(weight)} is too small to bound")
        return power_of_ten(least)

    def between(self, lightest: Rational, heaviest: Rational) -> tuple[Tangent, ...]:
        """The stand-in for this range of weights, steepest line first."""
        if (lightest, heaviest) not in self._found:
            self.restore(self._cover(lightest, heaviest), lightest, heaviest)
        return self._found[lightest, heaviest]

    def restore(self, tangents: Sequence[Tangent], lightest: Rational, heaviest: Rational) -> None:
        """Use these tangents for this range. Raises `Rejected` unless they are certified."""
        name = f"the stand-in for {quote(self.function.source)}"
        if not 0 < len(tangents) <= MAX_LINES:
            raise Rejected(f"{name} must have between 1 and {MAX_LINES:,} lines")
        for weight, line in tangents:
            least = self._secant(weight) if weight > 0 else None
            if least is None or line.sigma < least.sigma or line.delta < least.delta:
                raise Rejected(f"{name} is not certified to be above it near {shown(weight)}")
        if list(tangents) != _envelope(tangents):
            raise Rejected(f"{name} must list its lines steepest first, each the least somewhere")
        lines = [tangent.line for tangent in tangents]
        corners = [(_meeting(*pair), pair[0]) for pair in pairwise(lines)]
        ends = [(x, price(lines, x)) for x in (lightest, heaviest)]
        inner = [(x, price([line], x)) for x, line in corners if lightest < x < heaviest]
        for weight, asked in ends + inner:
            if asked > (1 + self.tolerance) * self.function.at(weight).low:
                raise Rejected(f"{name} is not within its tolerance at {shown(weight)}")
        self._found[lightest, heaviest] = tuple(tangents)

    def _cover(self, lightest: Rational, heaviest: Rational) -> list[Tangent]:
        """Each line touches as far on as it can while still close where the last one stops."""
        name = quote(self.function.source)
        message = f"the stand-in for {name} needs too many lines; raise --tolerance"
        unit = self.unit(lightest)
        budget = Budget(MAX_STEPS, message)
        work = 10 + self.function.work

        def close(line: Level, weight: Rational) -> bool:
            budget.spend(work)
            margin = 1 + self.tolerance * 15 / 16
            return price([line], weight) <= margin * self.function.at(weight).low

        def reaches_back(to: Rational, weight: Rational) -> bool:
            return close(self._line(weight, unit), to)

        tangents: list[Tangent] = []
        reached = lightest
        while not tangents or reached < heaviest:
            weight = _furthest(reached, heaviest, partial(reaches_back, reached))
            tangents.append(Tangent(weight, self._line(weight, unit)))
            reached = _furthest(weight, heaviest, partial(close, tangents[-1].line))
            if len(tangents) > MAX_LINES:
                raise LimitError(message)
        return _envelope(tangents)

    def _line(self, weight: Rational, unit: Rational) -> Level:
        sigma, delta = (number / unit for number in self._secant(weight))
        slack = (sigma + delta * weight) * self.tolerance / 64
        return Level(above(sigma, slack) * unit, above(delta, slack / weight) * unit)

    def _secant(self, weight: Rational) -> Level:
        """A line above all of the cost.

        Let the secant from w to w + h have a slope between m and M. Concavity puts the cost below
        that secant outside the two points, and it is at most f(w + h) between them. So
        f(w + h) - m w + M x will do.
        """
        step = weight / 2**60
        here, there = self.function.at(weight), self.function.at(weight + step)
        gentlest = max(ZERO, (there.low - here.high) / step)
        return Level(there.high - gentlest * weight, (there.high - here.low) / step)


def _meeting(steep: Level, flat: Level) -> Rational:
    return (flat.sigma - steep.sigma) / (steep.delta - flat.delta)


def _envelope(tangents: Sequence[Tangent]) -> list[Tangent]:
    """Those whose line is the least somewhere, steepest first."""
    kept: list[Tangent] = []
    for tangent in sorted(tangents, key=lambda each: (-each.line.delta, each.line.sigma)):
        if kept and kept[-1].line.delta == tangent.line.delta:
            continue
        while kept and _meeting(kept[-1].line, tangent.line) <= (
            _meeting(kept[-2].line, kept[-1].line) if kept[1:] else 0
        ):
            kept.pop()
        kept.append(tangent)
    return kept


def _furthest(start: Rational, end: Rational, good: Callable[[Rational], bool]) -> Rational:
    """A weight up to `end` that is good, or `start`, and nearly the last such."""
    if good(end):
        return end
    low, high = start, min(end, 2 * start)
    while high < end and good(high):
        low, high = high, min(end, high * high / start)
    for _ in range(200):
        if (high - low) * 32 < low - start:
            break
        middle = min(2 * low, round_down((low + high) / 2, (high - low) / 8))
        low, high = (middle, high) if good(middle) else (low, middle)
    return low
