"""Interval arithmetic over MPFR, rounded outwards. An end may be infinite.

This is the one typed door to gmpy2's floats. They are only ever compared or passed to a context:
an operator on them would round to the thread's precision, in no stated direction.
"""

from __future__ import annotations

from importlib import import_module
from typing import NamedTuple, Protocol, cast

from invariants.algebraic.numbers import bounds
from invariants.numbers import Number, Rational
from verified_jrp.model.errors import LimitError
from verified_jrp.model.numbers import Interval

PRECISION = 256
_LARGEST_EXPONENT = 3_000_000  # of two: about a million digits


class Float(Protocol):
    def __eq__(self, other: object, /) -> bool: ...
    def __lt__(self, other: Float | Rational | int, /) -> bool: ...
    def __le__(self, other: Float | Rational | int, /) -> bool: ...
    def __gt__(self, other: Float | Rational | int, /) -> bool: ...
    def __ge__(self, other: Float | Rational | int, /) -> bool: ...
    def as_integer_ratio(self) -> tuple[int, int]: ...


class _Context(Protocol):
    def add(self, x: Float, y: Float, /) -> Float: ...
    def sub(self, x: Float, y: Float, /) -> Float: ...
    def mul(self, x: Float, y: Float, /) -> Float: ...
    def div(self, x: Float, y: Float, /) -> Float: ...
    def pow(self, x: Float, y: int, /) -> Float: ...
    def minus(self, x: Float, /) -> Float: ...
    def exp(self, x: Float, /) -> Float: ...
    def log(self, x: Float, /) -> Float: ...
    def sin(self, x: Float, /) -> Float: ...
    def atan(self, x: Float, /) -> Float: ...
    def const_pi(self) -> Float: ...


class _Gmpy(Protocol):
    RoundDown: int
    RoundUp: int

    def context(self, *, precision: int, round: int) -> _Context: ...
    def mpfr(
        self, value: Rational | int | str, precision: int, /, *, context: _Context
    ) -> Float: ...


_gmpy = cast(_Gmpy, import_module("gmpy2"))
_DOWN = _gmpy.context(precision=PRECISION, round=_gmpy.RoundDown)
_UP = _gmpy.context(precision=PRECISION, round=_gmpy.RoundUp)
_ZERO, _ONE, _INFINITY = (_gmpy.mpfr(text, PRECISION, context=_UP) for text in ("0", "1", "inf"))
_HUGE = _UP.pow(_UP.add(_ONE, _ONE), _LARGEST_EXPONENT)
_TINY = _UP.div(_ONE, _HUGE)


class Range(NamedTuple):
    """Holds a real number, or all the values of a function on a span."""

    low: Float
    high: Float

    @staticmethod
    def of(number: Number | int) -> Range:
        low, high = (number, number) if isinstance(number, int) else bounds(number, PRECISION)
        return Range(
            _gmpy.mpfr(low, PRECISION, context=_DOWN), _gmpy.mpfr(high, PRECISION, context=_UP)
        )

    @staticmethod
    def between(low: Number, high: Number) -> Range:
        return Range(Range.of(low).low, Range.of(high).high)

    @property
    def sign(self) -> int | None:
        """1 or -1 if all of the range has that sign."""
        return 1 if self.low > 0 else -1 if self.high < 0 else None

    @property
    def is_bounded_below(self) -> bool:
        return self.low > WHOLE.low

    def interval(self) -> Interval:
        """The same range with rational ends."""
        if not self.magnitude().high < _HUGE:
            raise LimitError("a value is too large to bound: it may have a million digits or more")
        low, high = self if self.magnitude().low > _TINY else _off_zero(self)
        return Interval(Rational(*low.as_integer_ratio()), Rational(*high.as_integer_ratio()))

    def hull(self, other: Range) -> Range:
        return Range(min(self.low, other.low), max(self.high, other.high))

    def negative(self) -> Range:
        return Range(_DOWN.minus(self.high), _UP.minus(self.low))

    def magnitude(self) -> Range:
        mirror = self.negative()
        return Range(max(_ZERO, self.low, mirror.low), max(self.high, mirror.high))

    def plus(self, other: Range) -> Range:
        return Range(_DOWN.add(self.low, other.low), _UP.add(self.high, other.high))

    def minus(self, other: Range) -> Range:
        return Range(_DOWN.sub(self.low, other.high), _UP.sub(self.high, other.low))

    def times(self, other: Range) -> Range:
        if self.low > 0 and other.low > 0:
            return Range(_DOWN.mul(self.low, other.low), _UP.mul(self.high, other.high))
        pairs = [(a, b) if a != 0 and b != 0 else (_ZERO, _ZERO) for a in self for b in other]
        return Range(min(_DOWN.mul(*p) for p in pairs), max(_UP.mul(*p) for p in pairs))

    def reciprocal(self) -> Range:
        """Of the values that are not zero."""
        if self.low >= 0 and self.high > 0:
            high = _UP.div(_ONE, self.low) if self.low > 0 else _INFINITY
            return Range(_DOWN.div(_ONE, self.high), high)
        return self.negative().reciprocal().negative() if self.high <= 0 > self.low else WHOLE

    def whole_power(self, exponent: int) -> Range:
        if exponent < 0:
            return self.whole_power(-exponent).reciprocal()
        low, high = self if exponent % 2 else self.magnitude()
        return Range(_DOWN.pow(low, exponent), _UP.pow(high, exponent))

    def power(self, exponent: Range) -> Range:
        """Of a base that is known not to be negative."""
        if self.high <= 0:
            return Range(_ZERO, _ZERO if exponent.low > 0 else _INFINITY)
        return self.log().times(exponent).exp()

    def exp(self) -> Range:
        return Range(_DOWN.exp(self.low), _UP.exp(self.high))

    def log(self) -> Range:
        """Of the values that are positive."""
        if self.high <= 0:
            return WHOLE
        return Range(_DOWN.log(self.low) if self.low > 0 else WHOLE.low, _UP.log(self.high))

    def atan(self) -> Range:
        return Range(_DOWN.atan(self.low), _UP.atan(self.high))

    def sin(self) -> Range:
        """From the value at one end, as the slope is at most 1."""
        if not self.magnitude().high < 1 << PRECISION:
            return _UNIT
        width = _UP.sub(self.high, self.low)
        low, high = _DOWN.sub(_DOWN.sin(self.low), width), _UP.add(_UP.sin(self.low), width)
        return Range(max(low, _UNIT.low), min(high, _ONE))

    def cos(self) -> Range:
        return self.plus(_QUARTER_TURN).sin()


def _off_zero(values: Range) -> Range:
    """Widened so that neither end is too near zero to be written as a fraction."""
    least = _DOWN.minus(_TINY)
    low = values.low if values.low > _TINY else _ZERO if values.low >= 0 else min(values.low, least)
    return Range(low, values.high if values.high == 0 else max(values.high, _TINY))


WHOLE = Range(_DOWN.minus(_INFINITY), _INFINITY)
NOT_NEGATIVE = Range(_ZERO, _INFINITY)
PI = Range(_DOWN.const_pi(), _UP.const_pi())
_UNIT = Range(_DOWN.minus(_ONE), _ONE)
_QUARTER_TURN = PI.times(Range.of(Rational(1, 2)))
