"""Cutting a formula into segments on each of which it is one continuous node.

Cases are cut at the exact roots of polynomials. Each division, root and logarithm is shown to be
defined on its whole segment before it is built.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator, Sequence
from decimal import Context, Decimal
from typing import NamedTuple

from invariants.algebraic.numbers import terms_of
from invariants.numbers import Number, Rational, nearby
from verified_jrp.model.errors import InputError, LimitError
from verified_jrp.model.formulas import nodes, polynomials
from verified_jrp.model.formulas.nodes import NOUGHT, UNITY, Node, add, apply, constant, scale
from verified_jrp.model.formulas.polynomials import Span
from verified_jrp.model.formulas.properties import Properties
from verified_jrp.model.formulas.signs import Signs
from verified_jrp.model.formulas.sizes import MAX_DEGREE, MAX_DIGITS, require_shallow
from verified_jrp.model.formulas.syntax import Tree

_HALF = Rational(1, 2)
_LARGEST = Rational(10) ** MAX_DIGITS
_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}


class Segment(NamedTuple):
    span: Span
    formula: Node


def shown(number: Number) -> str:
    """A number for a message: exact if that is short."""
    if len(text := str(number)) <= 12:
        return text
    close = nearby(number)
    digits = Context(prec=6).divide(Decimal(int(close.numerator)), Decimal(int(close.denominator)))
    return f"about {digits:g}"


class Cutter:
    """Cuts the formulas of one function, whose `name` and `variable` are for messages."""

    def __init__(self, name: str, variable: str, signs: Signs) -> None:
        self.name, self.variable, self.signs = name, variable, signs

    def cut(self, tree: Tree, span: Span) -> list[Segment]:
        """The formula strictly inside each segment, or at the span if that is one point."""
        self.signs.budget.spend(5)
        if tree.operation == "piecewise":
            return self._cases(tree.arguments, span)
        if not tree.arguments:
            return [Segment(span, _leaf(tree, span))]
        result = self.cut(tree.arguments[0], span)
        if len(tree.arguments) == 1:
            return [s for part in result for s in self._apply(tree, [part.formula], part.span)]
        for argument in tree.arguments[1:]:
            overlaps = _overlaps(result, self.cut(argument, span))
            result = [s for part, pair in overlaps for s in self._apply(tree, pair, part)]
        return result

    def place(self, point: Number) -> str:
        return f"{self.variable} = {shown(point)}".replace("= about", "near")

    def doubt(self, claim: str, span: Span) -> InputError:
        end = "on" if span.high is None else f"to {shown(span.high)}"
        where = f"at {self.place(span.low)}"
        if span.high is not span.low:
            where = f"from {self.place(span.low)} {end}"
        return InputError(f"could not establish that the {self.name} is {claim} {where}")

    def _cases(self, cases: Sequence[Tree], span: Span) -> list[Segment]:
        done: list[Segment] = []
        left = [span]
        for value, condition in zip(cases[::2], cases[1::2], strict=True):
            tested = [segment for part in left for segment in self.cut(condition, part)]
            done += (s for t in tested if t.formula is UNITY for s in self.cut(value, t.span))
            left = [segment.span for segment in tested if segment.formula is not UNITY]
        if left:
            point = left[0].low if span.high is span.low else left[0].inside()
            raise self._undefined(point, "no case of the Piecewise applies")
        return sorted(done, key=lambda segment: segment.span.low)

    def _apply(self, tree: Tree, parts: Sequence[Node], span: Span) -> list[Segment]:
        match tree.operation, parts:
            case "min" | "max" as kind, (left, right):
                result = self._extreme(kind, left, right, span)
            case "abs", (argument,):
                result = self._extreme("max", argument, scale(-1, argument), span)
            case "heaviside", (argument,):
                found = self._signs(argument, span)
                result = [Segment(part, constant(_HALF * (sign + 1))) for part, sign in found]
            case relation, (left, right) if relation in _RELATIONS:
                found = self._signs(nodes.subtract(left, right), span)
                holds = _RELATIONS[relation]
                result = [Segment(part, constant(int(holds(sign, 0)))) for part, sign in found]
            case name, _:
                result = [Segment(span, self._function(name, parts, span))]
        for segment in result:
            self._require_small(segment.formula)
        return result

    def _function(self, name: str, parts: Sequence[Node], span: Span) -> Node:
        first = parts[0]
        match name:
            case "+":
                return add(*parts)
            case "*" | "and":
                return nodes.multiply(*parts)
            case "or":
                return UNITY if UNITY in parts else NOUGHT
            case "not":
                return nodes.subtract(UNITY, first)
            case "negative":
                return scale(-1, first)
            case "reciprocal":
                return self._power(first, constant(-1), span)
            case "pow":
                return self._power(first, parts[1], span)
            case "sqrt" | "cbrt":
                return self._power(first, constant(Rational(1, 2 if name == "sqrt" else 3)), span)
            case "ln" | "log" | "log1p" if len(parts) == 1:
                return self._log(add(first, UNITY) if name == "log1p" else first, span)
            case "log" | "log2" | "log10":
                base = parts[1] if name == "log" else constant(int(name.removeprefix("log")))
                return self._divide(self._log(first, span), self._log(base, span), span)
            case "tan":
                return self._divide(apply("sin", first), apply("cos", first), span)
            case "expm1" | "sinh" | "cosh" | "tanh":
                return _from_exp(name, first)
        return apply(name, first)

    def _extreme(self, kind: str, left: Node, right: Node, span: Span) -> list[Segment]:
        gap = nodes.subtract(left, right) if kind == "max" else nodes.subtract(right, left)
        if gap.is_polynomial:
            found = self._signs(gap, span)
            return [Segment(part, left if sign > 0 else right) for part, sign in found]
        values = self.signs.values(gap, span)
        if values.low >= 0 or values.high <= 0:
            return [Segment(span, left if values.low >= 0 else right)]
        return [Segment(span, apply(kind, left, right))]

    def _signs(self, formula: Node, span: Span) -> list[tuple[Span, int]]:
        if formula.is_polynomial:
            return polynomials.signs(formula.coefficients, span, self.signs.budget)
        if not formula.varies and (sign := self.signs.at(formula)) is not None:
            return [(span, sign)]
        raise InputError(
            "could not establish where a condition holds: it must compare polynomials with "
            "algebraic coefficients; min and max take any arguments"
        )

    def _divide(self, top: Node, bottom: Node, span: Span) -> Node:
        return nodes.multiply(top, self._power(bottom, constant(-1), span))

    def _log(self, argument: Node, span: Span) -> Node:
        self._require_positive(argument, span, "it takes the logarithm of")
        return apply("log", argument)

    def _power(self, base: Node, exponent: Node, span: Span) -> Node:
        size = self.signs.values(exponent, span)
        if base.varies and not exponent.varies:
            degree = max(1, len(base.coefficients) - 1)
            if size.magnitude().low > Rational(MAX_DEGREE, degree):
                raise LimitError(f"the degree is above the limit of {MAX_DEGREE}")
        known = Properties(span, self.signs)
        if exponent.whole is None and size.low > 0 and not exponent.varies:
            if not known.has_sign(base, 1):
                raise self._not_positive(base, span, "it takes a root of", zero_too=False)
        elif exponent.whole is None:
            self._require_positive(base, span, "it takes a power of")
        elif exponent.whole < 0 and not any(known.has_strict_sign(base, way) for way in (1, -1)):
            if (point := self.signs.zero(base, span)) is None:
                raise self.doubt("continuous, with no division by zero,", span)
            raise self._undefined(point, "it divides by zero")
        return nodes.power(base, exponent)

    def _require_positive(self, formula: Node, span: Span, action: str) -> None:
        if not Properties(span, self.signs).has_strict_sign(formula, 1):
            raise self._not_positive(formula, span, action, zero_too=True)

    def _not_positive(self, formula: Node, span: Span, action: str, zero_too: bool) -> InputError:
        starts_negative = self.signs.at(formula, span.low) == -1
        if zero_too and not starts_negative and (at := self.signs.zero(formula, span)) is not None:
            return self._undefined(at, f"{action} zero")
        point = span.low if starts_negative else self.signs.negative_point(formula, span)
        if point is None:
            return self.doubt("defined and continuous", span)
        return self._undefined(point, f"{action} a negative number")

    def _undefined(self, point: Number, cause: str) -> InputError:
        return InputError(
            f"the {self.name} is not defined, so not continuous, at {self.place(point)}: {cause}"
        )

    def _require_small(self, formula: Node) -> None:
        self.signs.budget.spend(formula.work)
        require_shallow((formula.depth + 1) // 2)  # one level of text may make two of nodes
        for step in (formula, *formula.parts):
            if len(step.coefficients) - 1 > MAX_DEGREE:
                raise LimitError(f"the degree is above the limit of {MAX_DEGREE}")
            exact = (part for c in step.coefficients for part in terms_of(c).values())
            too_long = any(max(abs(q.numerator), q.denominator) > _LARGEST for q in exact)
            if too_long or (not step.varies and _is_extreme(step)):
                raise LimitError(f"a constant is too large: it has over {MAX_DIGITS:,} digits")


def _is_extreme(formula: Node) -> bool:
    size = formula.values(Span.at(Rational(0))).magnitude()
    return size.low > _LARGEST or 0 < size.high < 1 / _LARGEST


def _leaf(tree: Tree, span: Span) -> Node:
    if tree.operation == "variable":
        return constant(span.low) if span.high is span.low else nodes.VARIABLE
    return apply("pi") if tree.operation == "pi" else constant(tree.value)


def _from_exp(name: str, argument: Node) -> Node:
    grown = apply("exp", argument)
    if name == "expm1":
        return nodes.subtract(grown, UNITY)
    if name == "tanh":
        return add(UNITY, scale(-2, nodes.reciprocal(add(nodes.power(grown, constant(2)), UNITY))))
    shrunk = scale(1 if name == "cosh" else -1, nodes.reciprocal(grown))
    return scale(_HALF, add(grown, shrunk))


def _overlaps(left: list[Segment], right: list[Segment]) -> Iterator[tuple[Span, list[Node]]]:
    """The common refinement of two cuts of one span, with both formulas on each part."""
    low = left[0].span.low
    i = j = 0
    while i < len(left):
        first, second = left[i].span.high, right[j].span.high
        high = second if first is None else first if second is None else min(first, second)
        yield Span(low, high), [left[i].formula, right[j].formula]
        if high is None:
            return
        low, i, j = high, i + (first == high), j + (second == high)
