"""Putting a formula over one denominator and factoring it, so that its sign can be read.

Whatever is not a rational operation, such as `exp(t)` or `t**0.7`, counts as one more unknown.
Relations between the unknowns are missed, which can only make a proof fail. FLINT does the
factoring, as sympy can take many seconds over one polynomial that is within the sizes here.
"""

from __future__ import annotations

from functools import reduce
from math import floor
from operator import index
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from invariants.algebraic.nested_roots import as_fmpq, from_fmpq
from invariants.numbers import ONE, ZERO, Number, Rational
from verified_jrp.model.formulas.polynomials import sign
from verified_jrp.model.formulas.sizes import MAX_DEGREE, Budget
from verified_jrp.model.formulas.smooth import (
    UNITY,
    Exact,
    add,
    apply,
    coefficients,
    constant,
    exact_value,
    multiply,
    power,
    whole_value,
)
from verified_jrp.model.formulas.trees import Expr, build, kind

_MAX_UNKNOWNS, _MAX_TERMS, _MAX_DEGREE = 24, 300, 4 * MAX_DEGREE
_RING = fmpq_mpoly_ctx.get(("u", _MAX_UNKNOWNS), "lex")
_ONE = _RING.constant(1)


class Factored(NamedTuple):
    """A constant of this `sign` times each factor to its power. A sign of 0 is the formula 0."""

    sign: int
    factors: list[tuple[Expr, int]]

    def side(self, way: int) -> Expr:
        """The numerator for 1, and the denominator for -1, but for a positive constant."""
        powers = (power(f, constant(way * count)) for f, count in self.factors if way * count > 0)
        return multiply(constant(self.sign if way > 0 else 1), *powers)


class _Quotient(NamedTuple):
    top: fmpq_mpoly
    bottom: fmpq_mpoly = _ONE


class _Unsuitable(Exception):
    """The formula is too large, or is not smooth."""


def factored(formula: Expr, budget: Budget) -> Factored | None:
    """Equal to the formula wherever that is defined. None if it is too large or has a kink."""
    reader = _Reader(budget)
    try:
        top, bottom = reader.read(formula)
    except _Unsuitable:
        return None
    if top.is_zero():
        return Factored(0, [])
    budget.spend(10 * (len(top) + len(bottom)))
    (above, upper), (below, lower) = top.factor(), bottom.factor()
    factors = [*upper, *((factor, -count) for factor, count in lower)]
    return Factored(sign(from_fmpq(above / below)), [(reader.write(f), n) for f, n in factors])


class _Reader:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._unknowns: list[Expr] = [Exact(ZERO, ONE)]
        self._read: dict[Expr, _Quotient] = {}

    def read(self, formula: Expr) -> _Quotient:
        if formula not in self._read:
            self._read[formula] = self._convert(formula)
        return self._read[formula]

    def write(self, factor: fmpq_mpoly) -> Expr:
        terms = []
        for (degree, *powers), coefficient in zip(factor.monoms(), factor.coeffs(), strict=True):
            others = (
                build("Pow", unknown, constant(int(count))) if count > 1 else unknown
                for unknown, count in zip(self._unknowns[1:], powers, strict=False)
                if count
            )
            front = Exact(*[ZERO] * int(degree), from_fmpq(coefficient))
            terms.append(multiply(front, *others))
        return add(*terms)

    def _convert(self, formula: Expr) -> _Quotient:
        match kind(formula), formula.args:
            case "Exact", _:
                terms = (self._term(c, degree) for degree, c in enumerate(coefficients(formula)))
                return _Quotient(sum(terms, _ONE * 0))
            case "Add", parts:
                return reduce(self._add, map(self.read, parts))
            case "Mul", parts:
                return reduce(self._multiply, map(self.read, parts))
            case "Pow", (base, exponent) if isinstance(size := exact_value(exponent), Rational):
                rest = power(base, constant(size - floor(size)))
                fraction = self.read(rest) if isinstance(rest, Exact) else self._unknown(rest)
                return self._multiply(fraction, self._power(base, index(floor(size))))
            case "exp", (argument,) if 0 < abs(count := whole_value(argument) or 0) <= MAX_DEGREE:
                euler = self._unknown(apply("exp", UNITY)).top ** abs(count)
                return _Quotient(euler) if count > 0 else _Quotient(_ONE, euler)
            case "log", (argument,) if isinstance(number := exact_value(argument), Rational):
                return _Quotient(self._log(number.numerator) - self._log(number.denominator))
            case "Min" | "Max" | "choice" | "kink", _:
                raise _Unsuitable
        return self._unknown(formula)

    def _term(self, coefficient: Number, degree: int) -> fmpq_mpoly:
        if isinstance(coefficient, Rational):
            return as_fmpq(coefficient) * _RING.gen(0) ** degree
        size = constant(coefficient * sign(coefficient))
        return sign(coefficient) * self._unknown(size).top * _RING.gen(0) ** degree

    def _log(self, whole: int) -> fmpq_mpoly:
        """Small primes are split off, so that log(4) is twice log(2)."""
        result = _ONE * 0
        for factor in (2, 3, 5, 7, 0):
            factor = factor or whole
            while factor > 1 and whole % factor == 0:
                result += self._unknown(apply("log", constant(factor))).top
                whole //= factor
        return result

    def _unknown(self, formula: Expr) -> _Quotient:
        if formula not in self._unknowns:
            if len(self._unknowns) == _MAX_UNKNOWNS:
                raise _Unsuitable
            self._unknowns.append(formula)
        return _Quotient(_RING.gen(self._unknowns.index(formula)))

    def _power(self, base: Expr, exponent: int) -> _Quotient:
        if abs(exponent) > _MAX_DEGREE:
            raise _Unsuitable
        factors = (self.read(base) for _ in range(abs(exponent)))
        top, bottom = reduce(self._multiply, factors, _Quotient(_ONE))
        return self._lowest_terms(bottom, top) if exponent < 0 else _Quotient(top, bottom)

    def _add(self, left: _Quotient, right: _Quotient) -> _Quotient:
        top = left.top * right.bottom + right.top * left.bottom
        return self._lowest_terms(top, left.bottom * right.bottom)

    def _multiply(self, left: _Quotient, right: _Quotient) -> _Quotient:
        return self._lowest_terms(left.top * right.top, left.bottom * right.bottom)

    def _lowest_terms(self, top: fmpq_mpoly, bottom: fmpq_mpoly) -> _Quotient:
        self._budget.spend(2 + (len(top) + len(bottom)) // 4)
        too_large = (len(p) > _MAX_TERMS or p.total_degree() > _MAX_DEGREE for p in (top, bottom))
        if bottom.is_zero() or any(too_large):
            raise _Unsuitable
        common = top.gcd(bottom)
        return _Quotient(top / common, bottom / common)
