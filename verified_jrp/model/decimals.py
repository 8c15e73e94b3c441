"""Exact numbers as short decimals for people. What is rounded is marked."""

from __future__ import annotations

from math import ceil, floor
from typing import Literal

from invariants.numbers import Rational, nearby
from verified_jrp.model.numbers import Interval, Value

Rounding = Literal["nearest", "down", "up"]


def rounded(value: Value, digits: int = 6, towards: Rounding = "nearest") -> str:
    """A number to so many significant digits, marked ~ unless exact. Intervals round outwards.

    >>> rounded(Rational(14, 5)), rounded(Rational(1, 3)), rounded(Rational(10) ** 400 / 3)
    ('2.8', '~0.333333', '~3.33333e399')
    >>> rounded(Interval(Rational(1, 3), Rational(2, 3)), 3)
    '[0.333, 0.667]'
    """
    if isinstance(value, Interval):
        low, high = _decimal(value.low, digits, "down")[0], _decimal(value.high, digits, "up")[0]
        return f"[{low}, {high}]"
    text, is_exact = _decimal(nearby(value), digits, towards)
    return text if is_exact and isinstance(value, Rational) else f"~{text}"


def bounds(lower: Value, upper: Value) -> str:
    """Two bounds on one number: the number if they meet, and else an interval around both."""
    if not isinstance(lower, Interval) and not isinstance(upper, Interval) and lower == upper:
        return rounded(lower)
    low = lower.low if isinstance(lower, Interval) else lower
    high = upper.high if isinstance(upper, Interval) else upper
    return f"[{rounded(low, 6, 'down').lstrip('~')}, {rounded(high, 6, 'up').lstrip('~')}]"


def _decimal(number: Rational, digits: int, towards: Rounding) -> tuple[str, bool]:
    """The decimal, and whether it is exact. Whole parts of up to 15 digits are shown in full."""
    if number == 0:
        return "0", True
    ten = Rational(10)
    size = (number.numerator.bit_length() - number.denominator.bit_length() - 2) * 30103 // 100000
    size -= 1
    while ten ** (size + 1) <= abs(number):
        size += 1
    scientific = not -5 <= size < 15
    places = digits - 1 - size if scientific else max(digits - 1 - size, 0)
    scaled = number * ten**places
    whole = {"down": floor(scaled), "up": ceil(scaled), "nearest": floor(scaled + Rational(1, 2))}
    figures = str(abs(whole[towards]))
    point = len(figures) - 1 if scientific else places
    padded = figures.rjust(point + 1, "0")
    text = f"{padded[: len(padded) - point]}.{padded[len(padded) - point :]}".rstrip("0").rstrip(
        "."
    )
    exponent = f"e{point - places}" if scientific else ""
    return ("-" if number < 0 else "") + text + exponent, scaled.denominator == 1
