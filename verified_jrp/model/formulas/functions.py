"""A validated function, and certified bounds on its values."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from functools import reduce
from math import ceil, floor

from invariants.algebraic.numbers import magnitude
from invariants.numbers import Number, Rational
from verified_jrp.model.formulas.polynomials import Span
from verified_jrp.model.formulas.ranges import Range
from verified_jrp.model.formulas.segments import Segment
from verified_jrp.model.numbers import Interval


class Function:
    """A continuous, non-decreasing function from 0 on, and the text that it was read from."""

    def __init__(self, source: str, segments: list[Segment]) -> None:
        self.source, self.segments = source, segments
        self._starts = [segment.span.low for segment in segments]

    def at(self, point: Number) -> Interval:
        """Holds the value at a point."""
        formula = self.segments[bisect_right(self._starts, point) - 1].formula
        return formula.values(Span.at(point)).interval()

    def chord_error(self, low: Rational, high: Rational) -> tuple[Range, int]:
        """How far the function can be from its chord over [low, high], and the work of finding out.

        With width h, slopes between m and M, and a second derivative of size at most c, that is
        at most (M - m) h / 4, and at most c h^2 / 8.
        """
        first, last = bisect_right(self._starts, low) - 1, bisect_left(self._starts, high)
        slopes = [(span, formula.derivative) for span, formula in self.segments[first:last]]
        width = high - low
        work = sum(slope.work + slope.derivative.work for _, slope in slopes)
        if len(slopes) == 1:
            curvature = slopes[0][1].derivative.values(Span(low, high)).magnitude()
            if curvature.negative().is_bounded_below:
                return curvature.times(Range.of(width * width / 8)), work
        spread = reduce(Range.hull, (s.values(_within(span, low, high)) for span, s in slopes))
        return spread.minus(spread).times(Range.of(width / 4)), work


def grain(size: Rational) -> Rational:
    """A power of two between a quarter of a positive size and the size."""
    return Rational(2) ** (magnitude(size) - 1)


def round_down(number: Rational, within: Rational) -> Rational:
    """A short binary fraction at most `within` below the number."""
    return floor(number / grain(within)) * grain(within)


def round_up(number: Rational, within: Rational) -> Rational:
    """A short binary fraction at most `within` above the number."""
    return ceil(number / grain(within)) * grain(within)


def _within(span: Span, low: Number, high: Number) -> Span:
    return Span(max(span.low, low), high if span.high is None else min(span.high, high))
