"""Proving that a formula is positive, monotone, concave or unbounded on a span.

Each property is first sought in the formula's structure (a sum of rising parts rises), which also
passes through min and max, and then in the sign of a derivative. True is proved; False means only
that no proof was found. A `way` is 1 or -1: up or down, convex or concave.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

from invariants.numbers import ONE, Rational
from verified_jrp.model.formulas import polynomials
from verified_jrp.model.formulas.polynomials import Span
from verified_jrp.model.formulas.ranges import Range
from verified_jrp.model.formulas.signs import Signs
from verified_jrp.model.formulas.smooth import (
    UNITY,
    Exact,
    coefficients,
    constant,
    derivative,
    multiply,
    power,
    subtract,
    varies,
    whole_value,
)
from verified_jrp.model.formulas.trees import Expr, kind

_INCREASING = ("Add", "Min", "Max", "exp", "log", "atan", "asinh", "erf")  # in each of their parts
_WAYS = (1, -1)


class Properties:
    """Of formulas that are defined and continuous on all of one span."""

    def __init__(self, span: Span, signs: Signs) -> None:
        self._span, self._signs = span, signs
        self.has_sign: Callable[[Expr, int], bool] = cache(self._has_sign)
        self.has_strict_sign: Callable[[Expr, int], bool] = cache(self._has_strict_sign)
        self.moves: Callable[[Expr, int], bool] = cache(self._moves)
        self.bends: Callable[[Expr, int], bool] = cache(self._bends)
        self.escapes: Callable[[Expr, int], bool] = cache(self._escapes)
        self._is_analytic: Callable[[Expr], bool] = cache(self._analytic)

    def sign_throughout(self, formula: Expr) -> int | None:
        """The sign that it has at every point strictly inside the span, if that is proved.

        A monotone analytic function that keeps to one side of 0 and is 0 inside is 0 throughout.
        """
        if not varies(formula):
            return self._signs.at(formula)
        if (way := self._values(formula, 1, Span.at(self._span.inside())).sign) is None:
            return None
        if self.has_strict_sign(formula, way):
            return way
        monotone = self._is_analytic(formula) and any(self.moves(formula, w) for w in _WAYS)
        if monotone and self.has_sign(formula, way):
            return way
        return way if self._sign_inside(formula, formula, way, strict=True) else None

    def escapes_as_quotient(self, formula: Expr, rounds: int = 3) -> bool:
        """L'Hopital's rule: a / b tends to infinity if b and a' / b' do, where b' is positive."""
        if not rounds or not self._is_analytic(formula):
            return False
        if (form := self._signs.factor(formula)) is None:
            return False
        top, bottom = form.side(1), form.side(-1)
        tail = Properties(self._tail(0), self._signs)
        if not (tail.escapes(bottom, 1) and tail.has_strict_sign(derivative(bottom), 1)):
            return False
        quotient = multiply(derivative(top), power(derivative(bottom), constant(-1)))
        if (form := self._signs.factor(quotient)) is None:
            return False
        quotient = multiply(form.side(1), power(form.side(-1), constant(-1)))
        return tail.escapes(quotient, 1) or tail.escapes_as_quotient(quotient, rounds - 1)

    def _has_sign(self, formula: Expr, way: int) -> bool:
        """way * formula >= 0."""
        if self._values(formula, way).low >= 0:
            return True
        if not varies(formula) or self._span.high is self._span.low:
            return self._signs.at(formula, self._span.low) in (0, way)
        if self._sign_by_structure(formula, way, self.has_sign):
            return True
        if self._signs.at(formula, self._span.low) in (0, way) and self.moves(formula, way):
            return True
        return self._sign_inside(formula, formula, way)

    def _has_strict_sign(self, formula: Expr, way: int) -> bool:
        """way * formula > 0."""
        if self._values(formula, way).low > 0 or (kind(formula) == "exp" and way > 0):
            return True
        if any(self._signs.at(formula, end) != way for end in self._span.ends):
            return False
        return (
            self._span.high is self._span.low
            or self._sign_by_structure(formula, way, self.has_strict_sign)
            or self.moves(formula, way)
            or self._sign_inside(formula, formula, way, strict=True)
        )

    def _sign_by_structure(self, formula: Expr, way: int, has: Callable[[Expr, int], bool]) -> bool:
        match kind(formula), formula.args:
            case "Add", parts:
                return all(self.has_sign(p, way) for p in parts) and any(has(p, way) for p in parts)
            case "Mul", (left, right):
                return any(has(left, side) and has(right, side * way) for side in _WAYS)
            case "Pow", (base, _):
                return way > 0 and has(base, 1)
            case "Min" | "Max", parts:
                return _quantifier(formula, way)(has(part, way) for part in parts)
        return False

    def _moves(self, formula: Expr, way: int) -> bool:
        """way * formula does not decrease."""
        if not varies(formula) or self._moves_by_structure(formula, way):
            return True
        return self._is_analytic(formula) and self._sign_inside(formula, derivative(formula), way)

    def _moves_by_structure(self, formula: Expr, way: int) -> bool:
        match kind(formula), formula.args:
            case name, parts if name in _INCREASING:
                return all(self.moves(part, way) for part in parts)
            case "Mul", (left, right):
                return all(
                    not varies(a)
                    or any(self.has_sign(b, s) and self.moves(a, s * way) for s in _WAYS)
                    for a, b in ((left, right), (right, left))
                )
            case "Pow", (base, exponent) if not varies(exponent):
                side = self._signs.at(exponent)
                return bool(side and self.has_sign(base, 1) and self.moves(base, side * way))
            case "Pow", (base, exponent) if not varies(base):
                side = self._signs.at(subtract(base, UNITY))
                return bool(side and self.moves(exponent, side * way))
        return False

    def _bends(self, formula: Expr, way: int) -> bool:
        """way * formula is convex."""
        if not varies(formula) or self._bends_by_structure(formula, way):
            return True
        if not self._is_analytic(formula):
            return False
        return self._sign_inside(formula, derivative(derivative(formula)), way)

    def _bends_by_structure(self, formula: Expr, way: int) -> bool:
        match kind(formula), formula.args, way:
            case ("Add", parts, _) | ("Max" | "exp", parts, 1) | ("Min" | "log", parts, -1):
                return all(self.bends(part, way) for part in parts)
            case "Mul", (left, right), _ if not (varies(left) and varies(right)):
                factor, body = (right, left) if varies(left) else (left, right)
                side = self._signs.at(factor)
                return bool(side and self.bends(body, side * way))
            case "Pow", (base, exponent), _ if not varies(exponent) and self.has_sign(base, 1):
                low, high = self._values(exponent, 1)
                if way < 0:
                    return low >= 0 and high <= 1 and self.bends(base, -1)
                return (low >= 1 and self.bends(base, 1)) or (high < 0 and self.bends(base, -1))
        return False

    def _escapes(self, formula: Expr, way: int) -> bool:
        """way * formula tends to infinity, on a span without end."""
        if isinstance(formula, Exact) or not varies(formula):
            return varies(formula) and way * coefficients(formula)[-1] > 0
        if self._escapes_by_structure(formula, way):
            return True
        if self._values(formula, way).high.is_finite() or not self._is_analytic(formula):
            return False
        # Once (1 + t) f' is positive and no longer falls, f grows at least like a logarithm.
        pace = multiply(Exact(way * ONE, way * ONE), derivative(formula))
        return any(
            self._signs.values(pace, Span.at(tail.low)).low > 0
            and self._signs.inside(derivative(pace), tail, strict=False) in (0, 1)
            for tail in (self._tail(0), self._tail(64))
        )

    def _escapes_by_structure(self, formula: Expr, way: int) -> bool:
        def least(part: Expr, side: int) -> Range:
            return self._values(part, side, self._tail(64))

        match kind(formula), formula.args:
            case "Add", parts:
                rest = [part for part in parts if not self.escapes(part, way)]
                return len(rest) < len(parts) and all(least(p, way).low.is_finite() for p in rest)
            case "Mul", (left, right):
                return any(
                    self.escapes(a, side * way)
                    and (least(b, side).low > 0 or self.escapes(b, side))
                    for a, b in ((left, right), (right, left))
                    for side in _WAYS
                )
            case "Pow", (base, exponent) if way > 0:
                by_base = least(exponent, 1).low > 0 and self.escapes(base, 1)
                return by_base or (least(base, 1).low > 1 and self.escapes(exponent, 1))
            case "exp" | "log" | "asinh" as name, (argument,):
                return (way > 0 or name == "asinh") and self.escapes(argument, way)
            case "Min" | "Max", parts:
                return _quantifier(formula, way)(self.escapes(part, way) for part in parts)
        return False

    def _analytic(self, formula: Expr) -> bool:
        """Inside the span: it has no min or max, and no root of something that touches zero."""
        if not varies(formula):
            return True
        if kind(formula) in ("Min", "Max") or not all(map(self._is_analytic, formula.args)):
            return False
        if kind(formula) != "Pow" or whole_value(formula.args[1]) is not None:
            return True
        base = formula.args[0]
        return self._values(base, 1).low > 0 or self._sign_inside(base, base, 1, strict=True)

    def _sign_inside(self, origin: Expr, formula: Expr, way: int, strict: bool = False) -> bool:
        """The sign of `formula`, which is `origin` or a derivative of it."""
        if isinstance(formula, Exact):
            found = polynomials.signs(formula.coefficients, self._span, self._signs.budget)
            return [s for _, s in found] == [way] if strict else all(s != -way for _, s in found)
        if not self._is_analytic(origin):
            return False
        if self._values(formula, way, Span.at(self._span.inside())).high < 0:
            return False
        sign = self._signs.inside(formula, self._span, strict)
        return sign == way or (sign == 0 and not strict)

    def _values(self, formula: Expr, way: int, span: Span | None = None) -> Range:
        values = self._signs.values(formula, span or self._span)
        return values if way > 0 else values.negative()

    def _tail(self, doublings: int) -> Span:
        return Span(self._span.inside() * Rational(2) ** doublings, None)


def _quantifier(formula: Expr, way: int) -> Callable[[Iterable[bool]], bool]:
    """A maximum is high if any part is, and low only if all are."""
    return any if (kind(formula) == "Max") == (way > 0) else all
