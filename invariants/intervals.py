"""Numbers that are only known to lie between two bounds, and exact arithmetic on them."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from operator import add, mul, sub, truediv
from typing import NamedTuple, NoReturn, Self, cast

from invariants.numbers import Rational


class Unsettled(TypeError):
    """What is known does not settle the question."""


class TooWide(Unsettled):
    """Closer bounds would settle it."""


class _Ends(NamedTuple):
    low: Rational
    high: Rational


class Interval(_Ends):
    """A certified enclosure: the true value lies between `low` and `high`, ends included.

    Arithmetic gives an enclosure of the true result. A comparison with a number is answered if it
    has one answer on the whole interval, and otherwise raises `TypeError`. Two intervals compare
    as pairs of ends, so that they can be sorted.

    >>> Interval(Rational(1), Rational(2)) * -2 + 1 == (-3, -1)
    True
    """

    __slots__ = ()

    def __add__(self, other: object) -> Self:
        return self._combine(add, self, other)

    def __radd__(self, other: object) -> Self:
        return self._combine(add, other, self)

    def __sub__(self, other: object) -> Self:
        return self._combine(sub, self, other)

    def __rsub__(self, other: object) -> Self:
        return self._combine(sub, other, self)

    def __mul__(self, other: object) -> Self:
        return self._combine(mul, self, other)

    def __rmul__(self, other: object) -> Self:
        return self._combine(mul, other, self)

    def __truediv__(self, other: object) -> Self:
        return self._combine(truediv, self, other)

    def __rtruediv__(self, other: object) -> Self:
        return self._combine(truediv, other, self)

    def __neg__(self) -> Self:
        return type(self)(-self.high, -self.low)

    def __le__(self, other: object) -> bool:
        if isinstance(other, tuple) and Unknown not in (type(self), type(other)):
            return tuple(self) <= tuple(other)
        return _at_most(self, other)

    def __ge__(self, other: object) -> bool:
        if isinstance(other, tuple) and Unknown not in (type(self), type(other)):
            return tuple(self) >= tuple(other)
        return _at_most(other, self)

    def __lt__(self, other: object) -> bool:
        return not self >= other

    def __gt__(self, other: object) -> bool:
        return not self <= other

    def _combine(
        self, operation: Callable[[Rational, Rational], Rational], left: object, right: object
    ) -> Self:
        left, right = ends(left), ends(right)
        if operation is truediv and right.low <= 0 <= right.high:
            raise TooWide("the divisor's bounds include 0")
        corners = [operation(one, other) for one in left for other in right]
        return type(self)(min(corners), max(corners))


class Unknown(Interval):
    """One number between bounds, as a claim sees it. It answers nothing that they leave open."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Interval | numbers.Number) and not hasattr(other, "nearby"):
            return False
        other = ends(other)
        return other.low <= self.high and self.low <= other.high and self <= other <= self

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __bool__(self) -> bool:
        return self != 0

    def __pow__(self, exponent: int) -> Unknown:
        power = Unknown(Rational(1), Rational(1))
        for _ in range(abs(exponent)):
            power *= self
        return power if exponent >= 0 else 1 / power

    def __abs__(self) -> Unknown:
        return self if self >= 0 else -self

    def __float__(self) -> NoReturn:
        raise TooWide("the number is only bounded")

    __hash__ = __floor__ = __ceil__ = __int__ = __round__ = __float__


def ends(value: object) -> Interval:
    """An interval itself, or an exact number as an interval. A float is refused."""
    if isinstance(value, Interval):
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, Rational):
        value = Rational(int(value.numerator), int(value.denominator))
    if not isinstance(value, Rational) and not hasattr(value, "nearby"):
        raise TypeError(f"expected an exact number, not {value!r}; write x / 2 rather than 0.5 * x")
    return Interval(cast(Rational, value), cast(Rational, value))


def _at_most(left: object, right: object) -> bool:
    left, right = ends(left), ends(right)
    if left.high <= right.low:
        return True
    if left.low > right.high:
        return False
    raise TooWide("the bounds do not settle this comparison; compare `low` or `high`")
