"""Rounding to short numbers, in a way that does not depend on the unit of money.

A formula and the same formula times 1e-18 have bounds that differ in their last bits. A number that
lies exactly on a threshold would then fall to either side, so each is `nudged` off it first.
"""

from __future__ import annotations

from math import ceil, floor

from invariants.algebraic.numbers import magnitude
from invariants.numbers import Rational

_NUDGE = 1 + Rational(1, 2**100)


def nudged(number: Rational) -> Rational:
    """Larger by much more than the error of interval arithmetic, and much less than a tolerance."""
    return number * _NUDGE


def grain(size: Rational) -> Rational:
    """A power of two between a quarter of a positive size and the size."""
    power = Rational(2) ** magnitude(size)
    return power / (2 if power <= nudged(size) else 4)


def power_of_ten(size: Rational) -> Rational:
    """The largest that is not above a positive size, once that is nudged."""
    power = Rational(10) ** (magnitude(size) * 30103 // 100_000 + 2)
    while power > nudged(size):
        power /= 10
    return power


def round_down(number: Rational, within: Rational) -> Rational:
    """A short binary fraction at most `within` below the number."""
    step = grain(within)
    return floor(number / step) * step


def round_up(number: Rational, within: Rational) -> Rational:
    """A short binary fraction at most `within` above the number."""
    step = grain(within)
    return ceil(number / step) * step


def above(number: Rational, within: Rational) -> Rational:
    """As `round_up`, but strictly above, and the same for numbers that differ in the last bits."""
    step = grain(within)
    return floor(number / step + _NUDGE) * step
