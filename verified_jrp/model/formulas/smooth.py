"""Continuous formulas without cases: building, differentiating and bounding them.

Such a formula is a sympy expression whose leaves are pi and `Exact` polynomials. The builders fold
whatever is exact into those leaves, and assume that their arguments are in their domain; `segments`
establishes that first. Derivatives also hold choice(test, a, b), which is a where the test is
positive and else b, and kink(test, a, b), the derivative of a choice.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache, partial, reduce
from typing import TypeVar, cast

from invariants.algebraic.nested_roots import bits_of
from invariants.algebraic.numbers import evaluate, first_root, terms_of
from invariants.algebraic.precision import precision
from invariants.numbers import ONE, ZERO, Number, Rational
from verified_jrp.model.formulas import polynomials, ranges
from verified_jrp.model.formulas.polynomials import Polynomial, Span
from verified_jrp.model.formulas.ranges import Range
from verified_jrp.model.formulas.sizes import MAX_DEGREE, MAX_DIGITS
from verified_jrp.model.formulas.trees import Expr, build, kind, sympy, value_of

T = TypeVar("T")

_HIGHEST_EXACT_ROOT = 8
_remembered = lru_cache(maxsize=1 << 13)


class Exact(sympy.AtomicExpr):  # type: ignore[misc]
    """A polynomial in the variable. Its coefficients are the algebraic numbers that runs use."""

    def __new__(cls, *coefficients: Number) -> Exact:
        return cast(Exact, super().__new__(cls))

    def __init__(self, *coefficients: Number) -> None:
        self.coefficients = polynomials.trimmed(coefficients)
        self._content = tuple(frozenset(terms_of(c).items()) for c in self.coefficients)

    def _hashable_content(self) -> tuple[object, ...]:
        return self._content


def constant(number: Number | int) -> Expr:
    return Exact(ZERO + number)


NOUGHT, UNITY = constant(0), constant(1)


def exact_value(formula: Expr) -> Number | None:
    """Its value, if it is an exact constant."""
    if isinstance(formula, Exact) and len(formula.coefficients) < 2:
        return (*formula.coefficients, ZERO)[0]
    return None


def whole_value(formula: Expr) -> int | None:
    """Its value, if it is an integer."""
    number = exact_value(formula)
    return int(number) if isinstance(number, Rational) and number.denominator == 1 else None


def coefficients(formula: Expr) -> Polynomial:
    return formula.coefficients if isinstance(formula, Exact) else ()


@_remembered
def steps(formula: Expr) -> list[tuple[Expr, list[int]]]:
    """Each distinct part of a formula, after its arguments and with their places in the list."""
    places: dict[Expr, int] = {}
    waiting = [formula]
    while waiting:
        if new := [part for part in waiting[-1].args if part not in places]:
            waiting.extend(new)
        else:
            places.setdefault(waiting.pop(), len(places))
    return [(step, [places[part] for part in step.args]) for step in places]


def fold(formula: Expr, rule: Callable[[Expr, list[T]], T]) -> T:
    """Apply the rule once to each distinct part, given what it made of that part's arguments."""
    found: list[T] = []
    for step, places in steps(formula):
        found.append(rule(step, [found[place] for place in places]))
    return found[-1]


@_remembered
def varies(formula: Expr) -> bool:
    return any(len(coefficients(step)) > 1 for step, _ in steps(formula))


@_remembered
def work(formula: Expr) -> int:
    """The steps to bound it once."""
    return sum(polynomials.work(coefficients(step)) + len(parts) for step, parts in steps(formula))


@_remembered
def derivative(formula: Expr) -> Expr:
    """Right wherever the formula is smooth, which is everywhere but at isolated points."""
    return fold(formula, _slope)


@precision(ranges.PRECISION)
def values(formula: Expr, span: Span = polynomials.ORIGIN) -> Range:
    """A range that holds all its values on the span."""
    return fold(formula, lambda step, parts: _values(span, step, parts))


def at(formula: Expr, point: Number) -> Expr:
    """Its exact value at a point, as a constant formula."""

    def rule(step: Expr, parts: list[Expr]) -> Expr:
        if isinstance(step, Exact):
            return constant(evaluate(step.coefficients, point))
        return apply(kind(step), *parts) if parts else step

    return fold(formula, rule)


def add(*terms: Expr) -> Expr:
    """A sum has at most one polynomial among its parts, and no sum."""
    flat = [part for term in terms for part in (term.args if kind(term) == "Add" else [term])]
    exact = Exact(*reduce(polynomials.add, map(coefficients, flat), coefficients(NOUGHT)))
    rest = [term for term in flat if not isinstance(term, Exact)]
    if exact.coefficients or not rest:
        rest.append(exact)
    return build("Add", *rest) if rest[1:] else rest[0]


def multiply(*factors: Expr) -> Expr:
    """A product has two parts, and any polynomial factor is the first part of the outermost."""
    exact: Polynomial = (ONE,)
    rest = []
    for factor in factors:
        split = kind(factor) == "Mul" and isinstance(factor.args[0], Exact)
        for part in factor.args if split else [factor]:
            if isinstance(part, Exact):
                exact = polynomials.multiply(exact, part.coefficients)
            else:
                rest.append(part)
    if not exact or not rest:
        return Exact(*exact)
    body = reduce(partial(build, "Mul"), rest)
    return body if (front := Exact(*exact)) == UNITY else build("Mul", front, body)


def scale(factor: Number | int, formula: Expr) -> Expr:
    return multiply(constant(factor), formula)


def subtract(left: Expr, right: Expr) -> Expr:
    return NOUGHT if left == right else add(left, scale(-1, right))


def power(base: Expr, exponent: Expr) -> Expr:
    number, size, whole = exact_value(base), exact_value(exponent), whole_value(exponent)
    if whole == 0 or base == UNITY:
        return UNITY
    if whole == 1 or (base == NOUGHT and not varies(exponent) and values(exponent).low > 0):
        return base
    if kind(base) == "exp":
        return apply("exp", multiply(base.args[0], exponent))
    if number is not None and isinstance(size, Rational):
        if (exact := _exact_power(number, size)) is not None:
            return constant(exact)
    elif isinstance(base, Exact) and whole is not None and 0 < whole <= MAX_DEGREE:
        return multiply(*[base] * whole)
    return build("Pow", base, exponent)


def apply(name: str, *parts: Expr) -> Expr:
    """The sympy class of this name on these arguments, folded where its value is plain."""
    match name, parts:
        case "Add" | "Mul", _:
            return add(*parts) if name == "Add" else multiply(*parts)
        case "Pow", (base, exponent):
            return power(base, exponent)
        case "Min" | "Max", (left, right) if not (varies(left) or varies(right)):
            if order := 1 if left == right else values(subtract(left, right)).sign:
                return left if (order > 0) == (name == "Max") else right
        case "choice", (test, above, below) if not varies(test) and (side := values(test).sign):
            return above if side > 0 else below
        case "exp" | "log", (argument,) if {name, kind(argument)} == {"exp", "log"}:
            return argument.args[0]
        case _, (argument,) if argument in (NOUGHT, UNITY):
            if (found := values(build(name, argument))).low == found.high:
                return constant(found.interval().low)
    return build(name, *parts)


def filled(pattern: Expr, arguments: Mapping[Expr, Expr]) -> Expr:
    """An ordinary sympy expression, with formulas in the place of its symbols."""
    if (number := value_of(pattern)) is not None:
        return constant(number)
    if not pattern.args:
        return arguments.get(pattern, pattern)
    return apply(kind(pattern), *(filled(part, arguments) for part in pattern.args))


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


def _slope(step: Expr, slopes: list[Expr]) -> Expr:
    """The chain rule for one step, given the derivatives of its arguments."""
    if isinstance(step, Exact):
        return Exact(*polynomials.derivative(step.coefficients))
    match kind(step), step.args:
        case "Add" | "Pi", _:
            return add(*slopes)
        case "Min" | "Max", _ if not varies(step):
            return NOUGHT
        case "Max", (left, right):
            return build("choice", subtract(left, right), *slopes)
        case "Min", (left, right):
            return build("choice", subtract(right, left), *slopes)
        case "choice" | "kink", (test, _, _):
            return build("kink", test, *slopes[1:])
    merged = kind(step) == "Pow" and isinstance(exact_value(step.args[1]), Rational)
    partials = _partials(kind(step), len(slopes), merged)
    arguments = dict(zip(partials, step.args, strict=True))
    terms = zip(partials.values(), slopes, strict=True)
    return add(*(multiply(filled(outer, arguments), s) for outer, s in terms if s != NOUGHT))


@cache
def _partials(name: str, count: int, merged: bool) -> dict[Expr, Expr]:
    """sympy's derivative of one operation by each argument. `merged` makes a**b / a one power.

    It sees only symbols, so none of a user's constants can make it slow.
    """
    symbols = sympy.symbols(f"a:{count}")
    found = {a: getattr(sympy, name)(*symbols).diff(a) for a in symbols}
    return {a: sympy.powsimp(slope) if merged else slope for a, slope in found.items()}


def _values(span: Span, step: Expr, parts: Sequence[Range]) -> Range:
    match kind(step), parts:
        case "Exact", _:
            return polynomials.values(cast(Exact, step).coefficients, span)
        case "Add" | "Mul" as name, _:
            return reduce(Range.plus if name == "Add" else Range.times, parts)
        case "Pow", (base, exponent):
            whole = whole_value(step.args[1])
            return base.power(exponent) if whole is None else base.whole_power(whole)
        case "Min" | "Max" as name, (left, right):
            return Range(*map(min if name == "Min" else max, left, right))
        case "choice" | "kink" as name, (test, above, below):
            if test.sign is not None:
                return above if test.sign > 0 else below
            return above.hull(below) if name == "choice" else ranges.WHOLE
        case name, (argument,):
            return argument.through(name)
    return ranges.PI
