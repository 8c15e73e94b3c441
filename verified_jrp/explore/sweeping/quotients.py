"""Quotients of polynomials in one parameter, as numbers that the real code runs on."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, NoReturn, cast

from flint import acb, ctx, fmpq_poly

from invariants.algebraic.nested_roots import as_fmpq, from_fmpq
from invariants.algebraic.numbers import evaluate, isolated_root
from invariants.numbers import ONE, ZERO, Number, Rational, nearby
from verified_jrp.explore.tracing import Traced
from verified_jrp.model.errors import InputError
from verified_jrp.model.numbers import RationalLike, rational

Coefficients = tuple[Rational, ...]  # the constant first


class Quotient(NamedTuple):
    """A function of the parameter as plain data, in lowest terms and with a monic `bottom`."""

    top: fmpq_poly
    bottom: fmpq_poly

    @staticmethod
    def reduced(top: fmpq_poly, bottom: fmpq_poly) -> Quotient:
        common = top.gcd(bottom) * bottom[bottom.degree()]
        return Quotient(top // common, bottom // common)

    def at(self, point: Number) -> Number:
        return evaluate(coefficients(self.top), point) / evaluate(coefficients(self.bottom), point)

    def agrees_at(self, other: Quotient, point: Number) -> bool:
        cross = self.top * other.bottom - other.top * self.bottom
        defined = evaluate(coefficients(self.bottom * other.bottom), point) != 0
        return defined and evaluate(coefficients(cross), point) == 0

    def turning_points(self) -> list[Number]:
        return real_roots(self.top.derivative() * self.bottom - self.top * self.bottom.derivative())


class Trace:
    """One run at `point`. It would be the same from just after `low` to just before `high`.

    If those two are equal, some comparison was a tie, and the run holds for the point alone.
    """

    def __init__(self, point: Number, low: Number, high: Number) -> None:
        self.point, self.low, self.high = point, low, high
        self._signs: dict[Coefficients, int] = {}

    def parameter(self) -> Number:
        return Function(self, Quotient(fmpq_poly([0, 1]), fmpq_poly([1])))

    def positive(self, number: Number, strict: bool) -> bool:
        top, bottom = quotient_of(number)
        return self.sign(top) * self.sign(bottom) >= strict

    def sign(self, polynomial: fmpq_poly) -> int:
        """The sign at the point. The region shrinks so that it holds no root."""
        key = coefficients(polynomial)
        if key not in self._signs:
            value = evaluate(key, self.point)
            self._signs[key] = (value > 0) - (value < 0)
            for root in real_roots(polynomial) if self.low < self.high else ():
                if self.low < root <= self.point:
                    self.low = root
                if self.point <= root < self.high:
                    self.high = root
        return self._signs[key]


class Function(Traced):
    """A function of the parameter that is not constant: one that is, is a `Rational`."""

    is_parametric = True
    _trace: Trace

    def __init__(self, trace: Trace, quotient: Quotient) -> None:
        self._trace, self.quotient = trace, quotient

    def __add__(self, other: Number | int, /) -> Number:
        (a, b), (c, d) = self.quotient, self._operand(other)
        return self._made(a * d + c * b, b * d)

    def __sub__(self, other: Number | int, /) -> Number:
        (a, b), (c, d) = self.quotient, self._operand(other)
        return self._made(a * d - c * b, b * d)

    def __mul__(self, other: Number | int, /) -> Number:
        (a, b), (c, d) = self.quotient, self._operand(other)
        return self._made(a * c, b * d)

    def __truediv__(self, other: Number | int, /) -> Number:
        return self._divided(self.quotient, self._operand(other))

    def __rtruediv__(self, other: Number | int, /) -> Number:
        return self._divided(self._operand(other), self.quotient)

    def __rsub__(self, other: Number | int, /) -> Number:
        return -(self - other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Number:
        return self * -1

    def __pow__(self, exponent: int) -> Number:
        if not isinstance(exponent, int):
            raise InputError("the parameter may be raised only to a whole power")
        power = self._made(*(part ** abs(exponent) for part in self.quotient))
        return power if exponent >= 0 else ONE / power

    def __bool__(self) -> bool:
        return self != 0

    def __hash__(self) -> int:
        """Only caches hash a number, so two functions that meet at one point may hash apart."""
        return hash(tuple(map(coefficients, self.quotient)))

    def __str__(self) -> str:
        """For messages. No reader takes it for a number, so p cannot hide inside a formula."""
        return f"<{self._shown()}, from the parameter, which cannot be passed as text>"

    __repr__ = __str__

    def nearby(self) -> NoReturn:
        raise InputError("the parameter takes only + - * /, whole powers and comparisons")

    __float__ = __int__ = __index__ = __floor__ = __ceil__ = nearby

    def _shown(self) -> Number:
        return nearby(self.quotient.at(self._trace.point))

    def _operand(self, other: object) -> Quotient:
        if isinstance(other, Function) and other._trace is not self._trace:
            raise InputError("the family kept a parameter from an earlier call")
        return quotient_of(other)

    def _divided(self, dividend: Quotient, divisor: Quotient) -> Number:
        if self._trace.sign(divisor.top) == 0:
            raise ZeroDivisionError
        return self._made(dividend.top * divisor.bottom, dividend.bottom * divisor.top)

    def _made(self, top: fmpq_poly, bottom: fmpq_poly) -> Number:
        quotient = Quotient.reduced(top, bottom)
        if max(quotient.top.degree(), quotient.bottom.degree()) > 0:
            return Function(self._trace, quotient)
        return from_fmpq(quotient.top[0])


def quotient_of(number: object) -> Quotient:
    if isinstance(number, Function):
        return number.quotient
    return Quotient(fmpq_poly([as_fmpq(rational(cast("RationalLike", number)))]), fmpq_poly([1]))


def coefficients(polynomial: fmpq_poly) -> Coefficients:
    return tuple(map(from_fmpq, polynomial.coeffs()))


def real_roots(polynomial: fmpq_poly) -> list[Number]:
    factors = (factor / factor[factor.degree()] for factor, _ in polynomial.factor()[1])
    return [root for factor in factors for root in _roots_of_irreducible(coefficients(factor))]


@lru_cache(maxsize=4096)
def _roots_of_irreducible(monic: Coefficients) -> Sequence[Number]:
    """FLINT isolates all the complex roots, and marks as real exactly those that are."""
    if len(monic) == 2:
        return [ZERO - monic[0]]
    with ctx.workprec(256):
        found = cast(
            "list[tuple[acb, int]]", fmpq_poly([as_fmpq(c) for c in monic]).complex_roots()
        )
    balls = [root.real for root, _ in found if root.imag.is_zero()]
    around = [(from_fmpq(ball.mid().fmpq()), from_fmpq(ball.rad().fmpq())) for ball in balls]
    return [isolated_root(monic, middle - radius, middle + radius) for middle, radius in around]
