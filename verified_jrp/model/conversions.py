"""From the numbers of a result to Python's and sympy's, with types that need no cast."""

from __future__ import annotations

from fractions import Fraction
from math import inf
from typing import TYPE_CHECKING, TypeAlias

from invariants.intervals import Interval
from invariants.numbers import Number, Rational
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.numbers import exact

if TYPE_CHECKING:
    import sympy

Figure: TypeAlias = Number | Interval | Fraction | int | None
_BITS = 128  # to which `bounds` encloses an irrational number


def to_fraction(x: Figure) -> Fraction:
    """An ordinary `Fraction`. Raises `ValueError` if the number is not known to be rational.

    >>> to_fraction(Rational(6, 4))
    Fraction(3, 2)
    """
    low, high = bounds(x)
    if low != high:
        kind = "only known to lie in an interval" if isinstance(x, Interval) else "irrational"
        raise ValueError(f"the number is {kind}; `bounds` encloses it, and `to_float` rounds it")
    return low


def to_float(x: Figure) -> float:
    """The nearest float, or for an `Interval` the float nearest to its middle."""
    if isinstance(x, Interval):
        return to_float((x.low + x.high) / 2)
    low, high = map(_nearest, bounds(x))
    if low == high or inf in (-low, high):
        return high
    middle = (Fraction(low) + Fraction(high)) / 2
    return _nearest(middle) if x == exact(middle) else low if _number(x) < exact(middle) else high


def bounds(x: Figure) -> tuple[Fraction, Fraction]:
    """Two fractions that enclose the number. They are equal if it is rational."""
    if isinstance(x, Interval):
        return bounds(x.low)[0], bounds(x.high)[1]
    number = _number(x)
    if isinstance(number, Rational):
        return _fraction(number), _fraction(number)
    from invariants.algebraic import numbers as algebraic

    low, high = map(_fraction, algebraic.bounds(number, _BITS))
    short = low.limit_denominator(2 ** (_BITS // 3))  # roots may cancel without showing it
    return (short, short) if number == exact(short) else (low, high)


def to_sympy(x: Figure | Delay | Cost) -> sympy.Basic:
    """The exact sympy number or `sympy.Interval`, or a delay or cost as a formula in one symbol."""
    import sympy

    exactly = x if isinstance(x, Interval | Delay | Cost) else _number(x)
    return sympy.sympify(exactly, strict=True)


def _number(x: Number | Fraction | int | None) -> Number:
    if x is None:
        raise ValueError("the figure is None: the run was unchecked, stopped or infeasible")
    return exact(x)


def _fraction(number: Rational) -> Fraction:
    return Fraction(int(number.numerator), int(number.denominator))


def _nearest(number: Fraction) -> float:
    try:
        return float(number)
    except OverflowError:
        return inf if number > 0 else -inf
