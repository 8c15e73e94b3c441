"""Continuous formulas without cases: building, differentiating and bounding them.

Equal nodes are one object, so a formula is a graph whose common parts are worked on once. The
builders fold whatever is exact into polynomials, and assume that their arguments are in their
domain; `segments` establishes that first.
"""

from __future__ import annotations

from functools import cached_property, reduce
from weakref import WeakValueDictionary

from invariants.algebraic.nested_roots import bits_of
from invariants.algebraic.numbers import evaluate, first_root, terms_of
from invariants.numbers import ONE, ZERO, Number, Rational
from verified_jrp.model.formulas import polynomials, ranges
from verified_jrp.model.formulas.polynomials import Polynomial, Span
from verified_jrp.model.formulas.ranges import Range
from verified_jrp.model.formulas.sizes import MAX_DEGREE, MAX_DIGITS

_HIGHEST_EXACT_ROOT = 8


class Node:
    """A "polynomial", "pi", or an operation on `parts`: "sum", "product", "power", "min", "max",
    "exp", "log", "sin", "cos" or "atan".

    Derivatives also hold "choice" (its second part where its first is positive, else its third),
    and "kink", the derivative of a choice, which is unbounded where the choice switches.
    """

    def __init__(self, kind: str, parts: tuple[Node, ...], coefficients: Polynomial) -> None:
        self.kind, self.parts, self.coefficients = kind, parts, coefficients
        self.varies: bool = len(coefficients) > 1 or any(part.varies for part in parts)
        self.depth: int = 1 + max((part.depth for part in parts), default=0)

    def __reduce__(self) -> tuple[object, ...]:
        return node, (self.kind, self.parts, self.coefficients)

    @property
    def is_polynomial(self) -> bool:
        return self.kind == "polynomial"

    @property
    def number(self) -> Number | None:
        """Its value, if it is an exact constant."""
        if self.varies or not self.is_polynomial:
            return None
        return self.coefficients[0] if self.coefficients else ZERO

    @property
    def whole(self) -> int | None:
        """Its value, if it is an integer."""
        number = self.number
        return int(number) if isinstance(number, Rational) and number.denominator == 1 else None

    @cached_property
    def steps(self) -> list[Node]:
        """All the nodes in this one, each after its parts."""
        seen, waiting = {self: None}, [self]
        while waiting:
            new = dict.fromkeys(part for part in waiting.pop().parts if part not in seen)
            seen.update(new)
            waiting.extend(new)
        return sorted(seen, key=lambda step: step.depth)

    @cached_property
    def work(self) -> int:
        """The steps to bound it once."""
        return sum(polynomials.work(step.coefficients) + len(step.parts) for step in self.steps)

    @cached_property
    def derivative(self) -> Node:
        """Right wherever the formula is smooth, which is everywhere but at isolated points."""
        slopes: dict[Node, Node] = {}
        for step in self.steps:
            slopes[step] = _slope(step, [slopes[p] for p in step.parts]) if step.varies else NOUGHT
        return slopes[self]

    def values(self, span: Span) -> Range:
        """A range that holds all its values on the span."""
        found: dict[Node, Range] = {}
        for step in self.steps:
            if step.is_polynomial:
                found[step] = polynomials.values(step.coefficients, span)
            else:
                found[step] = _values(step, [found[part] for part in step.parts])
        return found[self]

    def at(self, point: Number) -> Node:
        """Its exact value at a point, as a constant formula."""
        found: dict[Node, Node] = {}
        for step in self.steps:
            if step.is_polynomial:
                found[step] = constant(evaluate(step.coefficients, point))
            else:
                found[step] = apply(step.kind, *(found[part] for part in step.parts))
        return found[self]


_alive: WeakValueDictionary[object, Node] = WeakValueDictionary()


def node(kind: str, parts: tuple[Node, ...], coefficients: Polynomial = ()) -> Node:
    """The one node of this form, with nothing folded."""
    key = (kind, parts, tuple(frozenset(terms_of(c).items()) for c in coefficients))
    return _alive.setdefault(key, Node(kind, parts, coefficients))


def polynomial(*coefficients: Number) -> Node:
    return node("polynomial", (), polynomials.trimmed(coefficients))


def constant(number: Number | int) -> Node:
    return polynomial(ZERO + number)


NOUGHT, UNITY, VARIABLE = constant(0), constant(1), polynomial(ZERO, ONE)


def add(*terms: Node) -> Node:
    """A sum has at most one polynomial among its parts, and no sum."""
    flat = [part for term in terms for part in (term.parts if term.kind == "sum" else [term])]
    exact = polynomial(*reduce(polynomials.add, (term.coefficients for term in flat)))
    rest = [term for term in flat if not term.is_polynomial]
    if exact is not NOUGHT or not rest:
        rest.append(exact)
    return node("sum", tuple(rest)) if rest[1:] else rest[0]


def multiply(*factors: Node) -> Node:
    """A product has two parts, and any polynomial factor is the first part of the outermost."""
    exact: Polynomial = (ONE,)
    rest = []
    for factor in factors:
        split = factor.kind == "product" and factor.parts[0].is_polynomial
        for part in factor.parts if split else [factor]:
            if part.is_polynomial:
                exact = polynomials.multiply(exact, part.coefficients)
            else:
                rest.append(part)
    scale = polynomial(*exact)
    if scale is NOUGHT or not rest:
        return scale
    body = reduce(lambda left, right: node("product", (left, right)), rest)
    return body if scale is UNITY else node("product", (scale, body))


def scale(factor: Number | int, formula: Node) -> Node:
    return multiply(constant(factor), formula)


def subtract(left: Node, right: Node) -> Node:
    return NOUGHT if left is right else add(left, scale(-1, right))


def power(base: Node, exponent: Node) -> Node:
    number, whole = base.number, exponent.whole
    if whole == 0 or base is UNITY:
        return UNITY
    if whole == 1 or (base is NOUGHT and not exponent.varies and _size(exponent).low > 0):
        return base
    if base.kind == "exp":
        return apply("exp", multiply(base.parts[0], exponent))
    if number is not None and isinstance(exponent.number, Rational):
        if (exact := _exact_power(number, exponent.number)) is not None:
            return constant(exact)
    elif base.is_polynomial and whole is not None and 0 < whole <= MAX_DEGREE:
        return multiply(*[base] * whole)
    return node("power", (base, exponent))


def reciprocal(formula: Node) -> Node:
    return power(formula, constant(-1))


def apply(kind: str, *parts: Node) -> Node:
    """Any operation, folded where its value is plain."""
    match kind, parts:
        case "sum", _:
            return add(*parts)
        case "product", _:
            return multiply(*parts)
        case "power", (base, exponent):
            return power(base, exponent)
        case "min" | "max", (left, right) if not (left.varies or right.varies):
            gap = subtract(left, right)
            if order := 1 if gap is NOUGHT else _size(gap).sign:
                return left if (order > 0) == (kind == "max") else right
        case "choice", (test, above, below) if not test.varies and (side := _size(test).sign):
            return above if side > 0 else below
        case "exp" | "cos" | "sin" | "atan", (argument,) if argument is NOUGHT:
            return UNITY if kind in ("exp", "cos") else NOUGHT
        case "log", (argument,) if argument is UNITY:
            return NOUGHT
        case "exp" | "log", (argument,) if {kind, argument.kind} == {"exp", "log"}:
            return argument.parts[0]
    return node(kind, parts)


def _size(formula: Node) -> Range:
    return formula.values(Span.at(ZERO))


def _exact_power(base: Number, exponent: Rational) -> Number | None:
    """None where the exact form would be too long, or has no value."""
    top, bottom = int(exponent.numerator), int(exponent.denominator)
    if isinstance(base, Rational) and base != 0 and abs(top) * bits_of(base) <= 16 * MAX_DIGITS:
        raised: Number = base**top
    elif base != 0 and abs(top) <= MAX_DEGREE:
        raised = evaluate([*[ZERO] * abs(top), ONE], base if top > 0 else ONE / base)
    else:
        return None
    if bottom == 1:
        return raised
    if bottom > _HIGHEST_EXACT_ROOT:
        return None
    return first_root([-raised, *[ZERO] * (bottom - 1), ONE], ZERO, None)


def _slope(step: Node, slopes: list[Node]) -> Node:
    """The chain rule for one step, given the derivatives of its parts."""
    match step.kind, step.parts:
        case "polynomial", _:
            return polynomial(*polynomials.derivative(step.coefficients))
        case "sum", _:
            return add(*slopes)
        case "product", (left, right):
            return add(multiply(slopes[0], right), multiply(left, slopes[1]))
        case "power", (base, exponent) if isinstance(exponent.number, Rational):
            return multiply(exponent, power(base, subtract(exponent, UNITY)), slopes[0])
        case "power", (base, exponent):
            by_base = multiply(exponent, slopes[0], reciprocal(base))
            return multiply(step, add(by_base, multiply(slopes[1], apply("log", base))))
        case "max", (left, right):
            return node("choice", (subtract(left, right), *slopes))
        case "min", (left, right):
            return node("choice", (subtract(right, left), *slopes))
        case "choice" | "kink", (test, _, _):
            return node("kink", (test, *slopes[1:]))
    return multiply(slopes[0], _outer_slope(step, step.parts[0]))


def _outer_slope(step: Node, argument: Node) -> Node:
    match step.kind:
        case "exp":
            return step
        case "log":
            return reciprocal(argument)
        case "sin":
            return apply("cos", argument)
        case "cos":
            return scale(-1, apply("sin", argument))
    return reciprocal(add(UNITY, power(argument, constant(2))))  # atan


_FUNCTIONS = {
    "exp": Range.exp,
    "log": Range.log,
    "sin": Range.sin,
    "cos": Range.cos,
    "atan": Range.atan,
}


def _values(step: Node, parts: list[Range]) -> Range:
    match step.kind, parts:
        case "pi", _:
            return ranges.PI
        case "sum", _:
            return reduce(Range.plus, parts)
        case "product", (left, right):
            return left.times(right)
        case "power", (base, exponent):
            whole = step.parts[1].whole
            return base.power(exponent) if whole is None else base.whole_power(whole)
        case "max", (left, right):
            return Range(max(left.low, right.low), max(left.high, right.high))
        case "min", (left, right):
            return Range(min(left.low, right.low), min(left.high, right.high))
        case "choice" | "kink", (test, above, below):
            if test.sign is not None:
                return above if test.sign > 0 else below
            return above.hull(below) if step.kind == "choice" else ranges.WHOLE
    return _FUNCTIONS[step.kind](parts[0])
