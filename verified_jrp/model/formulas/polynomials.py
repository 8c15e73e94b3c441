"""Polynomials with exact coefficients, the constant first and the last not zero, on a span."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise, zip_longest
from typing import NamedTuple, TypeAlias

from invariants.algebraic.nested_roots import bits_of
from invariants.algebraic.numbers import evaluate, first_root, rational_between, shifted
from invariants.numbers import ZERO, Number, Rational
from verified_jrp.model.formulas.ranges import NOT_NEGATIVE, Range
from verified_jrp.model.formulas.sizes import Budget

Polynomial: TypeAlias = tuple[Number, ...]


class Span(NamedTuple):
    """The values of the variable from `low` to `high`, ends included. None is no end."""

    low: Number
    high: Number | None

    @staticmethod
    def at(point: Number) -> Span:
        return Span(point, point)

    @property
    def ends(self) -> tuple[Number, ...]:
        return (self.low,) if self.high is None else (self.low, self.high)

    def inside(self) -> Rational:
        """A short rational strictly inside."""
        return rational_between(self.low, 5 * self.low + 2 if self.high is None else self.high)

    def cut(self, points: Iterable[Number]) -> list[Span]:
        starts = [self.low, *points]
        return [Span(*pair) for pair in zip(starts, [*starts[1:], self.high], strict=True)]


ORIGIN = Span.at(ZERO)


def sign(number: Number) -> int:
    return (number > 0) - (number < 0)


def trimmed(coefficients: Iterable[Number]) -> Polynomial:
    result = list(coefficients)
    while result and result[-1] == 0:
        result.pop()
    return tuple(result)


def add(left: Polynomial, right: Polynomial) -> Polynomial:
    zero: Number = ZERO
    return trimmed(a + b for a, b in zip_longest(left, right, fillvalue=zero))


def multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    result: list[Number] = [ZERO] * (len(left) + len(right))
    for i, a in enumerate(left):
        for j, b in enumerate(right):
            result[i + j] += a * b
    return trimmed(result)


def derivative(polynomial: Polynomial) -> Polynomial:
    return tuple(power * c for power, c in enumerate(polynomial) if power)


def values(polynomial: Polynomial, span: Span) -> Range:
    """Its range. Expanding about the span's start lets large terms cancel exactly."""
    if len(polynomial) < 2 or span.high is span.low:
        return Range.of(evaluate(polynomial, span.low))
    reach = NOT_NEGATIVE if span.high is None else Range.of(span.high - span.low)
    offset = Range(NOT_NEGATIVE.low, reach.high)
    leading, *rest = map(Range.of, reversed(shifted(polynomial, span.low)))
    for coefficient in rest:
        leading = leading.times(offset).plus(coefficient)
    return leading


def roots(polynomial: Polynomial, span: Span, budget: Budget) -> list[Number]:
    """Its distinct roots strictly inside the span, in order.

    Between the roots of its derivative it is monotone, so it has a root where it changes sign.
    """
    budget.spend(work(polynomial) * (1 if isinstance(span.low, Rational) else 8))
    if span.high is span.low or len({sign(c) for c in shifted(polynomial, span.low)} - {0}) < 2:
        return []
    stretches = span.cut(roots(derivative(polynomial), span, budget))
    signs = [sign(evaluate(polynomial, stretch.low)) for stretch in stretches]
    signs.append(sign(polynomial[-1] if span.high is None else evaluate(polynomial, span.high)))
    found = []
    for index, (before, after) in enumerate(pairwise(signs)):
        budget.spend(10 + work(polynomial))
        if index and before == 0:
            found.append(stretches[index].low)
        elif before * after < 0:
            found.append(first_root([after * c for c in polynomial], *stretches[index]))
            budget.spend(0 if isinstance(found[-1], Rational) else 20 + 60 * work(polynomial))
    return found


def signs(polynomial: Polynomial, span: Span, budget: Budget) -> list[tuple[Span, int]]:
    """The span cut at the roots, with the sign inside each part."""
    if span.high is span.low:
        return [(span, sign(evaluate(polynomial, span.low)))]
    parts = span.cut(roots(polynomial, span, budget))
    return [(part, sign(evaluate(polynomial, part.inside()))) for part in parts]


def work(polynomial: Polynomial) -> int:
    """The steps to expand it about a point."""
    size = sum(1 + bits_of(c) // 64 if isinstance(c, Rational) else 16 for c in polynomial)
    return 1 + len(polynomial) + len(polynomial) * size // 16
