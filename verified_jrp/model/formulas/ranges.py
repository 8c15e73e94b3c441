"""Ranges of real numbers, whose ends Arb computes and rounds outwards. An end may be infinite.

Arb's own balls cannot say "at least 0", which is what most proofs here need, so a range keeps two
exact ends. Every result holds at any working precision, and callers set `PRECISION`.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import arb

from invariants.algebraic.nested_roots import as_fmpq, from_fmpq, tight_ball
from invariants.algebraic.numbers import terms_of
from invariants.algebraic.precision import precision
from invariants.numbers import Number, Rational
from verified_jrp.model.errors import LimitError
from verified_jrp.model.numbers import Interval

PRECISION = 256
_ZERO, _ONE, _INFINITY = arb(0), arb(1), arb.pos_inf()
_HUGE, _TINY = arb((1, 3_000_000)), arb((1, -3_000_000))  # about a million digits
_FAR = arb((1, 100))  # past this, exp and erf are bounded by their values here


class Range(NamedTuple):
    """Holds a real number, or all the values of a function on a span."""

    low: arb
    high: arb

    @staticmethod
    def of(number: Number | int) -> Range:
        if isinstance(number, Rational):
            return _around(arb(as_fmpq(number)))
        return _around(tight_ball(terms_of(number), PRECISION))

    @staticmethod
    def between(low: Number, high: Number) -> Range:
        return Range(Range.of(low).low, Range.of(high).high)

    @property
    def sign(self) -> int | None:
        """1 or -1 if all of the range has that sign."""
        return 1 if self.low > 0 else -1 if self.high < 0 else None

    @property
    def is_moderate(self) -> bool:
        """Whether its ends can be written as fractions."""
        return self.low > -_HUGE and self.high < _HUGE

    def interval(self) -> Interval:
        """The same range with rational ends, neither too near zero to be written as a fraction."""
        if not self.is_moderate:
            raise LimitError("a value is too large to bound: it may have a million digits or more")
        return Interval(_written(self.low), -_written(self.high.neg(exact=True)))

    def hull(self, other: Range) -> Range:
        return Range(min(self.low, other.low), max(self.high, other.high))

    def negative(self) -> Range:
        return Range(self.high.neg(exact=True), self.low.neg(exact=True))

    def magnitude(self) -> Range:
        mirror = self.negative()
        return Range(max(_ZERO, self.low, mirror.low), max(self.high, mirror.high))

    def plus(self, other: Range) -> Range:
        """Rounding never takes an end back past a term: 1 plus a little is at least 1."""
        low, high = (self.low + other.low).lower(), (self.high + other.high).upper()
        for a, b in ((self, other), (other, self)):
            low = a.low if b.low >= 0 and low < a.low else low
            high = a.high if b.high <= 0 and high > a.high else high
        return Range(low, high)

    def times(self, other: Range) -> Range:
        if self.low > 0 and other.low > 0:
            return Range((self.low * other.low).lower(), (self.high * other.high).upper())
        products = [a * b if a != 0 and b != 0 else _ZERO for a in self for b in other]
        return Range(min(map(arb.lower, products)), max(map(arb.upper, products)))

    def reciprocal(self) -> Range:
        """Of the values that are not zero."""
        if self.low >= 0 and self.high > 0:
            high = (1 / self.low).upper() if self.low > 0 else _INFINITY
            return Range((1 / self.high).lower(), high)
        return self.negative().reciprocal().negative() if self.high <= 0 > self.low else WHOLE

    def whole_power(self, exponent: int) -> Range:
        if exponent <= 0:
            return self.whole_power(-exponent).reciprocal() if exponent else Range(_ONE, _ONE)
        ends = self if exponent % 2 else self.magnitude()
        with precision(PRECISION + exponent.bit_length()):
            low, high = (abs(e) ** exponent * e.sgn() if e.is_finite() else e for e in ends)
            return Range(low.lower(), high.upper())

    def power(self, exponent: Range) -> Range:
        """Of a base that is known not to be negative."""
        if self.high <= 0:
            return Range(_ZERO, _ZERO if exponent.low > 0 else _INFINITY)
        return self.through("log").times(exponent).through("exp")

    def through(self, name: str) -> Range:
        """The function that sympy and Arb both call by this name. log is of the positive values."""
        function, image = getattr(arb, name), _IMAGES[name]
        low, high = self
        if name in ("sin", "cos"):
            low, high = _around(function(low.union(high)))
        elif name == "log" and high <= 0:
            return WHOLE
        else:  # the function rises
            far = _FAR if name in ("exp", "erf") else _INFINITY
            least = _ZERO if name == "log" else -far
            low = function(min(low, far)).lower() if low > least else image.low
            high = function(max(high, least)).upper() if high < far else image.high
        return Range(max(image.low, low), min(image.high, high))  # the image, if Arb gives NaN


def _around(ball: arb) -> Range:
    return Range(ball.lower(), ball.upper())


def _written(low: arb) -> Rational:
    if abs(low) < _TINY:
        low = _ZERO if low >= 0 else -_TINY
    return from_fmpq(low.fmpq())


WHOLE, NOT_NEGATIVE = Range(-_INFINITY, _INFINITY), Range(_ZERO, _INFINITY)
with precision(PRECISION):
    PI = _around(arb.pi())
    _IMAGES = {"exp": NOT_NEGATIVE, "log": WHOLE, "asinh": WHOLE}
    _IMAGES |= dict.fromkeys(("sin", "cos", "erf"), Range(-_ONE, _ONE))
    _IMAGES["atan"] = Range(-PI.high / 2, PI.high / 2)
    if Range(_ONE, _INFINITY).times(Range(-_INFINITY, -_ONE)) != (-_INFINITY, -_ONE):
        raise RuntimeError("this python-flint does not multiply infinite bounds as expected")
