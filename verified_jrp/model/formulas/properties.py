"""Proving that a formula is positive, monotone, concave or unbounded on a span.

Each property is first sought in the formula's structure (a sum of rising parts rises), which also
passes through min and max, and then in the sign of a derivative. True is proved; False means only
that no proof was found. A `way` is 1 or -1: up or down, convex or concave.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache

from invariants.numbers import ONE, Rational
from verified_jrp.model.formulas import nodes, polynomials
from verified_jrp.model.formulas.nodes import Node
from verified_jrp.model.formulas.polynomials import Span
from verified_jrp.model.formulas.ranges import Range
from verified_jrp.model.formulas.signs import Signs

_INCREASING = ("sum", "min", "max", "exp", "log", "atan")  # in each of their parts
_WAYS = (1, -1)


class Properties:
    """Of formulas that are defined and continuous on all of one span."""

    def __init__(self, span: Span, signs: Signs) -> None:
        self._span, self._signs = span, signs
        self.has_sign: Callable[[Node, int], bool] = cache(self._has_sign)
        self.has_strict_sign: Callable[[Node, int], bool] = cache(self._has_strict_sign)
        self.moves: Callable[[Node, int], bool] = cache(self._moves)
        self.bends: Callable[[Node, int], bool] = cache(self._bends)
        self.escapes: Callable[[Node, int], bool] = cache(self._escapes)
        self._is_analytic: Callable[[Node], bool] = cache(self._analytic)

    def _has_sign(self, formula: Node, way: int) -> bool:
        """way * formula >= 0."""
        if self._values(formula, way).low >= 0:
            return True
        if not formula.varies or self._span.high is self._span.low:
            return self._signs.at(formula, self._span.low) in (0, way)
        if self._sign_by_structure(formula, way, self.has_sign):
            return True
        if self._signs.at(formula, self._span.low) in (0, way) and self.moves(formula, way):
            return True
        return self._sign_inside(formula, formula, way)

    def _has_strict_sign(self, formula: Node, way: int) -> bool:
        """way * formula > 0."""
        if self._values(formula, way).low > 0 or (formula.kind == "exp" and way > 0):
            return True
        if any(self._signs.at(formula, end) != way for end in self._span.ends):
            return False
        return (
            self._span.high is self._span.low
            or self._sign_by_structure(formula, way, self.has_strict_sign)
            or self.moves(formula, way)
            or self._sign_inside(formula, formula, way, strict=True)
        )

    def _sign_by_structure(self, formula: Node, way: int, has: Callable[[Node, int], bool]) -> bool:
        match formula.kind, formula.parts:
            case "sum", parts:
                return all(self.has_sign(p, way) for p in parts) and any(has(p, way) for p in parts)
            case "product", (left, right):
                return any(has(left, side) and has(right, side * way) for side in _WAYS)
            case "power", (base, _):
                return way > 0 and has(base, 1)
            case "min" | "max", parts:
                return _quantifier(formula, way)(has(part, way) for part in parts)
        return False

    def _moves(self, formula: Node, way: int) -> bool:
        """way * formula does not decrease."""
        if not formula.varies or self._moves_by_structure(formula, way):
            return True
        return self._is_analytic(formula) and self._sign_inside(formula, formula.derivative, way)

    def _moves_by_structure(self, formula: Node, way: int) -> bool:
        match formula.kind, formula.parts:
            case kind, parts if kind in _INCREASING:
                return all(self.moves(part, way) for part in parts)
            case "product", (left, right):
                return all(
                    not a.varies
                    or any(self.has_sign(b, s) and self.moves(a, s * way) for s in _WAYS)
                    for a, b in ((left, right), (right, left))
                )
            case "power", (base, exponent) if not exponent.varies:
                side = self._signs.at(exponent)
                return bool(side and self.has_sign(base, 1) and self.moves(base, side * way))
            case "power", (base, exponent) if not base.varies:
                side = self._signs.at(nodes.subtract(base, nodes.UNITY))
                return bool(side and self.moves(exponent, side * way))
        return False

    def _bends(self, formula: Node, way: int) -> bool:
        """way * formula is convex."""
        if not formula.varies or self._bends_by_structure(formula, way):
            return True
        if not self._is_analytic(formula):
            return False
        return self._sign_inside(formula, formula.derivative.derivative, way)

    def _bends_by_structure(self, formula: Node, way: int) -> bool:
        match formula.kind, formula.parts, way:
            case ("sum", parts, _) | ("max" | "exp", parts, 1) | ("min" | "log", parts, -1):
                return all(self.bends(part, way) for part in parts)
            case "product", (left, right), _ if not (left.varies and right.varies):
                factor, body = (right, left) if left.varies else (left, right)
                side = self._signs.at(factor)
                return bool(side and self.bends(body, side * way))
            case "power", (base, exponent), _ if not exponent.varies and self.has_sign(base, 1):
                low, high = self._values(exponent, 1)
                if way < 0:
                    return low >= 0 and high <= 1 and self.bends(base, -1)
                return (low >= 1 and self.bends(base, 1)) or (high < 0 and self.bends(base, -1))
        return False

    def _escapes(self, formula: Node, way: int) -> bool:
        """way * formula tends to infinity, on a span without end."""
        if formula.is_polynomial or not formula.varies:
            return formula.varies and way * formula.coefficients[-1] > 0
        if self._escapes_by_structure(formula, way):
            return True
        if not self._is_analytic(formula):
            return False
        # Once (1 + t) f' is positive and no longer falls, f grows at least like a logarithm.
        pace = nodes.multiply(nodes.polynomial(way * ONE, way * ONE), formula.derivative)
        return any(
            self._signs.values(pace, Span.at(tail.low)).low > 0
            and self._signs.inside(pace.derivative, tail, strict=False) in (0, 1)
            for tail in (self._tail(0), self._tail(64))
        )

    def _escapes_by_structure(self, formula: Node, way: int) -> bool:
        def least(part: Node, side: int) -> Range:
            return self._values(part, side, self._tail(64))

        match formula.kind, formula.parts:
            case "sum", parts:
                rest = [part for part in parts if not self.escapes(part, way)]
                return len(rest) < len(parts) and all(least(p, way).is_bounded_below for p in rest)
            case "product", (left, right):
                return any(
                    self.escapes(a, side * way)
                    and (least(b, side).low > 0 or self.escapes(b, side))
                    for a, b in ((left, right), (right, left))
                    for side in _WAYS
                )
            case "power", (base, exponent) if way > 0:
                by_base = least(exponent, 1).low > 0 and self.escapes(base, 1)
                return by_base or (least(base, 1).low > 1 and self.escapes(exponent, 1))
            case "exp" | "log", (argument,):
                return way > 0 and self.escapes(argument, 1)
            case "min" | "max", parts:
                return _quantifier(formula, way)(self.escapes(part, way) for part in parts)
        return False

    def _analytic(self, formula: Node) -> bool:
        """Inside the span: it has no min or max, and no root of something that touches zero."""
        if not formula.varies:
            return True
        if formula.kind in ("min", "max") or not all(map(self._is_analytic, formula.parts)):
            return False
        if formula.kind != "power" or formula.parts[1].whole is not None:
            return True
        base = formula.parts[0]
        return self._values(base, 1).low > 0 or self._sign_inside(base, base, 1, strict=True)

    def _sign_inside(self, origin: Node, formula: Node, way: int, strict: bool = False) -> bool:
        """The sign of `formula`, which is `origin` or a derivative of it."""
        if formula.is_polynomial:
            found = polynomials.signs(formula.coefficients, self._span, self._signs.budget)
            return [s for _, s in found] == [way] if strict else all(s != -way for _, s in found)
        sign = (
            self._signs.inside(formula, self._span, strict) if self._is_analytic(origin) else None
        )
        return sign == way or (sign == 0 and not strict)

    def _values(self, formula: Node, way: int, span: Span | None = None) -> Range:
        values = self._signs.values(formula, span or self._span)
        return values if way > 0 else values.negative()

    def _tail(self, doublings: int) -> Span:
        return Span(self._span.inside() * Rational(2) ** doublings, None)


def _quantifier(formula: Node, way: int) -> Callable[[Iterable[bool]], bool]:
    """A maximum is high if any part is, and low only if all are."""
    return any if (formula.kind == "max") == (way > 0) else all
