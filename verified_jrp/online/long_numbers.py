"""Exact arithmetic on long rationals that puts off the long work.

On a long log, times grow to tens of thousands of bits, and adding two takes a long gcd. A
`Deferred` is an exact number that is kept as a short rational, plus an unevaluated combination of
tiny remainders. A certified bound on that combination decides nearly every comparison, and the
others are decided exactly. So a result never depends on whether its inputs were deferred.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from importlib import import_module
from typing import Protocol, TypeAlias, cast

from invariants.numbers import ONE, ZERO, Number, Rational

LONG = 1024  # the bits of a denominator from which on a rational is deferred
PRECISION = 96  # the binary places, or leading bits if those are more, of a number's short part

# A remainder, or the pair (combination, combination) for a sum, or (combination, factor, None).
_Combination: TypeAlias = (
    "Rational | tuple[_Combination, _Combination] | tuple[_Combination, Rational, None]"
)


class _Gmpy(Protocol):
    def gcd(self, first: int, second: int, /) -> int: ...
    def divexact(self, multiple: int, divisor: int, /) -> int: ...


_gmpy = cast(_Gmpy, import_module("gmpy2"))


class Deferred:
    """The rational `short + rest`, where `rest` is at most `radius` in size.

    It is a `Number` that mixes with rationals, and with no other kind.

    >>> third = deferred(Rational(1, 3) + Rational(1, 7**999))
    >>> third * 6 > 2, third * 6 - third == 5 * third, settled(third * 2 - third - third)
    (True, True, mpq(0,1))
    """

    __slots__ = ("radius", "rest", "short")

    def __init__(self, short: Rational, radius: Rational, rest: _Combination) -> None:
        self.short, self.radius, self.rest = short, radius, rest

    def __reduce__(self) -> tuple[object, ...]:
        return deferred, (settled(self),)

    def __add__(self, other: Number | int) -> Deferred:
        if isinstance(other, Deferred):
            rest = self.rest, other.rest
            return Deferred(self.short + other.short, self.radius + other.radius, rest)
        return Deferred(self.short + cast(Rational, other), self.radius, self.rest)

    def __mul__(self, other: Number | int) -> Deferred:
        factor = cast(Rational, settled(other) if isinstance(other, Deferred) else other)
        return Deferred(self.short * factor, self.radius * abs(factor), (self.rest, factor, None))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Deferred:
        return Deferred(-self.short, self.radius, (self.rest, _MINUS_ONE, None))

    def __sub__(self, other: Number | int) -> Deferred:
        return self + -other

    def __rsub__(self, other: Number | int) -> Deferred:
        return -self + other

    def __truediv__(self, other: Number | int) -> Deferred:
        return self * (ONE / (settled(other) if isinstance(other, Deferred) else other))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Deferred | Rational | int):
            return NotImplemented
        return self._compare(other, operator.eq)

    def __lt__(self, other: Number | int) -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: Number | int) -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: Number | int) -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: Number | int) -> bool:
        return self._compare(other, operator.ge)

    def __float__(self) -> float:
        return float(settled(self))

    def nearby(self) -> Rational:
        return self.short

    def _compare(self, other: Number | int, holds: Callable[[Number, Number], bool]) -> bool:
        if isinstance(other, Deferred):
            gap, radius = self.short - other.short, self.radius + other.radius
        else:
            gap, radius = self.short - cast(Rational, other), self.radius
        if abs(gap) > radius or (isinstance(other, Deferred) and _alike(self.rest, other.rest)):
            return holds(gap, ZERO)
        return holds(settled(self - other), ZERO)


_MINUS_ONE = Rational(-1)


def deferred(number: Number) -> Number:
    """The same number, which is a `Deferred` if it is a long rational."""
    if not isinstance(number, Rational) or number.denominator.bit_length() < LONG:
        return number
    top, bottom = number.numerator, number.denominator
    places = PRECISION + max(0, bottom.bit_length() - top.bit_length())
    short = Rational((top << places) // bottom, 1 << places)
    return Deferred(short, Rational(1, 1 << places), number - short)


def settled(number: Number) -> Number:
    """The same number, which is not a `Deferred`."""
    if not isinstance(number, Deferred):
        return number
    terms = _terms(number.rest)
    return number.short + _evaluate(terms) if terms else number.short


class Settling(Mapping[str, Number]):
    """A mapping that settles a value when it is first read, and keeps it. Most are never read."""

    def __init__(self, numbers: Mapping[str, Number]) -> None:
        self._numbers = dict(numbers)

    def __getitem__(self, key: str) -> Number:
        number = self._numbers[key] = settled(self._numbers[key])
        return number

    def __contains__(self, key: object) -> bool:
        return key in self._numbers

    def __iter__(self) -> Iterator[str]:
        return iter(self._numbers)

    def __len__(self) -> int:
        return len(self._numbers)

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[object, ...]:
        return dict, (dict(self),)


def settling(numbers: Mapping[str, Number]) -> Mapping[str, Number]:
    """The same mapping, none of whose values is a `Deferred`."""
    return Settling(numbers) if Deferred in map(type, numbers.values()) else numbers


def _alike(first: _Combination, second: _Combination) -> bool:
    """Whether they were built in the same way, as most that are equal were."""
    try:
        return first == second
    except RecursionError:
        return False


def _terms(combination: _Combination) -> list[tuple[Rational, Rational]]:
    """Each remainder with its factor, unless that has cancelled."""
    factors: dict[int, Rational] = {}
    remainders: dict[int, Rational] = {}
    stack = [(combination, ONE)]
    while stack:
        part, factor = stack.pop()
        while isinstance(part, tuple):
            if len(part) == 2:
                stack.append((part[1], factor))
            else:
                factor *= part[1]
            part = part[0]
        key = id(part)
        factors[key], remainders[key] = factors.get(key, ZERO) + factor, part
    return [(remainders[key], factor) for key, factor in factors.items() if factor]


def _evaluate(terms: Iterable[tuple[Rational, Rational]]) -> Rational:
    """The sum of the products, over a common denominator that is reduced only once.

    A later time's denominator is nearly a multiple of an earlier one's. In the order of their
    lengths, each gcd of two denominators therefore ends after a few steps.
    """
    products = [remainder * factor for remainder, factor in terms]
    parts = [(product.numerator, product.denominator) for product in products]
    top, bottom = 0, 1
    for numerator, denominator in sorted(parts, key=lambda part: part[1].bit_length()):
        shared = _gmpy.gcd(bottom, denominator)
        new = _gmpy.divexact(denominator, shared)
        top = top * new + numerator * _gmpy.divexact(bottom, shared)
        bottom *= new
    return Rational(top, bottom)
