"""Cutting a formula into segments on each of which it is one smooth formula.

Cases are cut at the exact roots of polynomials, and sympy folds each condition from the signs
between them. Each division, root and logarithm is shown to be defined on its whole segment before
it is built.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Context, Decimal
from typing import NamedTuple

from invariants.algebraic.numbers import terms_of
from invariants.numbers import ONE, ZERO, Number, nearby
from verified_jrp.model.errors import InputError, LimitError
from verified_jrp.model.formulas import polynomials, proposals, smooth
from verified_jrp.model.formulas.polynomials import Span
from verified_jrp.model.formulas.properties import Properties
from verified_jrp.model.formulas.signs import Signs
from verified_jrp.model.formulas.sizes import MAX_DEGREE, MAX_DIGITS, require_shallow
from verified_jrp.model.formulas.smooth import (
    NOUGHT,
    UNITY,
    Exact,
    apply,
    coefficients,
    constant,
    filled,
    multiply,
    power,
    scale,
    subtract,
    varies,
    whole_value,
    work,
)
from verified_jrp.model.formulas.trees import RELATIONS, Expr, build, kind, number, sympy

_LARGEST = 10**MAX_DIGITS
_COMPARE = set(RELATIONS.values())
_INFINITE = {"Infinity": 1, "NegativeInfinity": -1}
_A = sympy.Symbol("a")
_FROM_EXP = {
    "sinh": sympy.Mul(sympy.S.Half, sympy.exp(_A) - sympy.exp(-_A), evaluate=False),
    "cosh": sympy.Mul(sympy.S.Half, sympy.exp(_A) + sympy.exp(-_A), evaluate=False),
    "tanh": 1 - 2 / (sympy.exp(2 * _A) + 1),
}


class Segment(NamedTuple):
    span: Span
    formula: Expr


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
        self.reached: set[Expr] = set()  # the parts of the tree that apply somewhere

    def cut(self, tree: Expr, span: Span) -> list[Segment]:
        """The formula strictly inside each segment, or at the span if that is one point.

        A condition's formula is sympy's true or false.
        """
        self.signs.budget.spend(5)
        self.reached.add(tree)
        match name := kind(tree), arguments := tree.args:
            case _, ():
                return [Segment(span, _leaf(tree, span))]
            case "Piecewise", pairs:
                return self._cases([pair.args for pair in pairs], span)
            case "ITE", (test, first, second):
                return self._cases([(first, test), (second, sympy.true)], span)
            case _, (left, right) if name in _COMPARE and {kind(left), kind(right)} & {*_INFINITE}:
                arguments = _finite(left), _finite(right)
        result = self.cut(arguments[0], span)
        if len(arguments) == 1:
            return [s for part in result for s in self._apply(name, [part.formula], part.span)]
        for argument in arguments[1:]:
            overlaps = _overlaps(result, self.cut(argument, span))
            result = [s for part, pair in overlaps for s in self._apply(name, pair, part)]
        return result

    def defined(self, proposed: Iterable[Expr], span: Span) -> Iterator[Expr]:
        """The formula of each proposed tree that is defined on the span and within the limits."""
        for tree in proposed:
            with suppress(InputError):
                yield Cutter(self.name, self.variable, self.signs).cut(tree, span)[0].formula

    def place(self, point: Number) -> str:
        return f"{self.variable} = {shown(point)}".replace("= about", "near")

    def doubt(self, claim: str, span: Span) -> InputError:
        end = "on" if span.high is None else f"to {shown(span.high)}"
        where = f"at {self.place(span.low)}"
        if span.high is not span.low:
            where = f"from {self.place(span.low)} {end}"
        return InputError(f"could not establish that the {self.name} is {claim} {where}")

    def _cases(self, cases: Sequence[Sequence[Expr]], span: Span) -> list[Segment]:
        done: list[Segment] = []
        left = [span]
        for value, condition in cases:
            tested = [segment for part in left for segment in self.cut(condition, part)]
            done += (s for part, holds in tested if holds for s in self.cut(value, part))
            left = [part for part, holds in tested if not holds]
        if left:
            point = left[0].low if span.high is span.low else left[0].inside()
            raise self._undefined(point, "no case of the Piecewise applies")
        return sorted(done, key=lambda segment: segment.span.low)

    def _apply(self, name: str, parts: Sequence[Expr], span: Span) -> list[Segment]:
        first, last = parts[0], parts[-1]
        if name in ("Min", "Max"):
            result = self._extreme(name, first, last, span)
        elif name == "Abs":
            result = self._extreme("Max", first, scale(-1, first), span)
        elif name in ("And", "Or", "Not"):
            return [Segment(span, getattr(sympy, name)(*parts))]
        elif name in _COMPARE:
            found = self._signs(subtract(first, last), span)
            return [Segment(part, getattr(sympy, name)(sign, 0)) for part, sign in found]
        elif name in ("sign", "Heaviside"):
            levels = [NOUGHT, UNITY, constant(-1)] if name == "sign" else [last, UNITY, NOUGHT]
            result = [Segment(part, levels[sign]) for part, sign in self._signs(first, span)]
        else:
            result = [Segment(span, self._function(name, parts, span))]
        for segment in result:
            self._require_small(segment.formula)
        return result

    def _function(self, name: str, parts: Sequence[Expr], span: Span) -> Expr:
        match name, parts:
            case "Pow", (base, exponent):
                return self._power(base, exponent, span)
            case "log", (argument,):
                self._require_positive(argument, span, "it takes the logarithm of")
            case "tan", (angle,):
                secant = self._power(apply("cos", angle), constant(-1), span)
                return multiply(apply("sin", angle), secant)
            case _, (argument,) if name in _FROM_EXP:
                return filled(_FROM_EXP[name], {_A: argument})
        return apply(name, *parts)

    def _extreme(self, name: str, left: Expr, right: Expr, span: Span) -> list[Segment]:
        gap = subtract(left, right) if name == "Max" else subtract(right, left)
        if isinstance(gap, Exact):
            found = self._signs(gap, span)
            return [Segment(part, left if sign > 0 else right) for part, sign in found]
        values = self.signs.values(gap, span)
        if values.low >= 0 or values.high <= 0:
            return [Segment(span, left if values.low >= 0 else right)]
        return [Segment(span, apply(name, left, right))]

    def _signs(self, formula: Expr, span: Span) -> list[tuple[Span, int]]:
        """The span cut into parts, with the one sign that the formula has inside each.

        Where sympy proposes a polynomial, the cuts are at its roots and turning points. A wrong
        proposal leaves a part whose sign cannot be proved.
        """
        if isinstance(formula, Exact):
            return polynomials.signs(formula.coefficients, span, self.signs.budget)
        points: list[Number] = []
        for polynomial in map(coefficients, self.defined(proposals.zeros(formula), span)):
            for each in (polynomial, polynomials.derivative(polynomial)):
                roots = polynomials.roots(each, span, self.signs.budget)
                points += (root for root in roots if root not in points)
        found = []
        for part in span.cut(sorted(points)):
            if (sign := Properties(part, self.signs).sign_throughout(formula)) is None:
                raise InputError(
                    "could not establish where a condition holds: compare polynomials with "
                    "algebraic coefficients, or use min and max, which take any arguments"
                )
            found.append((part, sign))
        return found

    def _power(self, base: Expr, exponent: Expr, span: Span) -> Expr:
        size = self.signs.values(exponent, span)
        whole, fixed = whole_value(exponent), not varies(exponent)
        degree = max(1, len(coefficients(base)) - 1)
        if varies(base) and fixed and size.magnitude().low * degree > MAX_DEGREE:
            raise LimitError(f"the degree is above the limit of {MAX_DEGREE}")
        known = Properties(span, self.signs)
        if whole is None and size.low > 0 and fixed:
            if not known.has_sign(base, 1):
                raise self._not_positive(base, span, "it takes a root of", zero_too=False)
        elif whole is None:
            self._require_positive(base, span, "it takes a power of")
        elif whole < 0 and not any(known.has_strict_sign(base, way) for way in (1, -1)):
            if (point := self.signs.zero(base, span)) is None:
                raise self.doubt("continuous, with no division by zero,", span)
            raise self._undefined(point, "it divides by zero")
        return power(base, exponent)

    def _require_positive(self, formula: Expr, span: Span, action: str) -> None:
        if not Properties(span, self.signs).has_strict_sign(formula, 1):
            raise self._not_positive(formula, span, action, zero_too=True)

    def _not_positive(self, formula: Expr, span: Span, action: str, zero_too: bool) -> InputError:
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

    def _require_small(self, formula: Expr) -> None:
        self.signs.budget.spend(work(formula))
        depth: int = smooth.fold(formula, lambda _, below: 1 + max(below, default=0))
        require_shallow((depth + 1) // 2)  # one level of text may make two of the formula
        for step in (formula, *formula.args):
            if len(coefficients(step)) - 1 > MAX_DEGREE:
                raise LimitError(f"the degree is above the limit of {MAX_DEGREE}")
            exact = (part for c in coefficients(step) for part in terms_of(c).values())
            too_long = any(max(abs(q.numerator), q.denominator) > _LARGEST for q in exact)
            if too_long or (not varies(step) and _is_extreme(step)):
                raise LimitError(f"a constant is too large: it has over {MAX_DIGITS:,} digits")


def _is_extreme(formula: Expr) -> bool:
    size = smooth.values(formula).magnitude()
    return bool(size.low > _LARGEST or 0 < size.high * _LARGEST < 1)


def _leaf(tree: Expr, span: Span) -> Expr:
    match kind(tree):
        case "Symbol":
            return constant(span.low) if span.high is span.low else Exact(ZERO, ONE)
        case name if name in _INFINITE:
            raise InputError("oo may only stand alone on one side of a comparison")
    return filled(tree, {})


def _finite(side: Expr) -> Expr:
    """Beside oo, any number compares like 0 beside 1."""
    sign = _INFINITE.get(kind(side))
    return number(sign) if sign else build("Mul", number(0), side)


def _overlaps(left: list[Segment], right: list[Segment]) -> Iterator[tuple[Span, list[Expr]]]:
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
