"""Reading exact numbers, and certified intervals for what cannot be exact."""

from __future__ import annotations

import numbers
import re
from typing import TYPE_CHECKING, Literal, TypeAlias, cast

from invariants.intervals import Interval as Interval
from invariants.numbers import Number, Rational
from verified_jrp.model.errors import InputError, LimitError, quote
from verified_jrp.model.limits import DEFAULT_LIMITS

if TYPE_CHECKING:
    from decimal import Decimal
    from fractions import Fraction

RationalLike: TypeAlias = "Rational | Fraction | Decimal | int | float | str"
Arithmetic = Literal["rational", "algebraic", "enclosure"]

_FRACTION = re.compile(r"([+-]?)([0-9]+)\s*/\s*([0-9]+)")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*+)\.?([0-9]*+)(?:[eE]([+-]?[0-9]+))?")


Value: TypeAlias = Number | Interval


def rational(value: RationalLike, max_digits: int = DEFAULT_LIMITS.digits) -> Rational:
    """Read a number exactly. Text and floats mean the decimal that they show: 0.1 is 1/10.

    >>> print(rational(0.1), rational("3/6"), rational("1e-3"))
    1/10 1/2 1/1000
    """
    if isinstance(value, Rational):
        return value
    if isinstance(value, bool) or not isinstance(value, str | numbers.Number):
        if hasattr(value, "is_parametric"):  # `sweep` passes its parameter off as a rational
            return cast(Rational, value)
        raise InputError(f"expected a number, not {quote(value)}")
    if getattr(getattr(value, "dtype", None), "kind", "") == "m":  # numpy counts it as an integer
        raise InputError(
            f"expected a number, not the duration {quote(value)}; divide it by your unit of time"
        )
    if isinstance(value, numbers.Rational):
        return Rational(int(value.numerator), int(value.denominator))
    return _parse(str(value).strip(), max_digits)


def exact(value: RationalLike | Number) -> Number:
    """As `rational`, but a number of another exact field passes as it is."""
    if isinstance(value, Rational) or hasattr(value, "nearby"):
        return cast(Number, value)
    return rational(cast("RationalLike", value))


def unrounded(value: Number, what: str) -> Number:
    """A number that a variant worked out. A float is refused, as it has already been rounded."""
    if isinstance(value, Rational) or hasattr(value, "nearby"):
        return value
    if isinstance(value, numbers.Rational):
        return rational(value)
    raise InputError(
        f"{what} must be an exact number, not {quote(value)}; write x / 2 rather than 0.5 * x"
    )


def as_code(number: Number) -> str:
    """A number as an argument in a repr: a short whole number, or text that is read exactly."""
    if not isinstance(number, Rational):
        return repr(number)
    return str(number) if number.denominator == 1 and abs(number) < 10**18 else f"'{number}'"


def _parse(text: str, max_digits: int) -> Rational:
    if match := _FRACTION.fullmatch(text):
        sign, top, bottom = match.groups()
        _within(text, max(len(top), len(bottom)), max_digits)
        if not bottom.strip("0"):
            raise InputError(f"{quote(text)} divides by zero")
        size = Rational(f"{top}/{bottom}")
    elif match := _DECIMAL.fullmatch(text):
        sign, whole, part, exponent = match.groups("0")
        _within(text, len(exponent), 18)
        _within(text, len(whole) + len(part) + abs(int(exponent)), max_digits)
        size = Rational(whole + part) * Rational(10) ** (int(exponent) - len(part))
    else:
        raise InputError(f"{quote(text)} is not a number; write it like 3, 0.25, 1e-3 or 7/2")
    return -size if sign == "-" else size


def _within(text: str, digits: int, limit: int) -> None:
    if digits > limit:
        raise LimitError(f"{quote(text)} has too many digits; --max-digits raises the limit")
