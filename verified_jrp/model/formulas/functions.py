"""A formula that has been read and validated, and certified bounds on its values."""

from __future__ import annotations

import numbers
from bisect import bisect_left, bisect_right
from functools import lru_cache, reduce

from invariants.algebraic.limits import TooComplex
from invariants.numbers import ZERO, Number, Rational
from invariants.problem import Level, Piece
from verified_jrp.model.errors import InputError, LimitError, at, quote
from verified_jrp.model.formulas.closed_forms import tree_form
from verified_jrp.model.formulas.objects import Walk
from verified_jrp.model.formulas.polynomials import Span
from verified_jrp.model.formulas.ranges import Range
from verified_jrp.model.formulas.smooth import Exact, coefficients, derivative, values, work
from verified_jrp.model.formulas.syntax import parse
from verified_jrp.model.formulas.trees import Expr, sympy
from verified_jrp.model.formulas.validation import Validated
from verified_jrp.model.limits import Limits, formula_nesting, formulas_within
from verified_jrp.model.numbers import Interval


def read_function(formula: object, variable: str) -> Function:
    """A valid delay if the variable is t, and a valid cost if it is x. Raises `InputError`."""
    if isinstance(formula, sympy.Basic):
        walk = Walk(formula, variable)
        try:
            return _function(walk.text, variable, walk.tree)
        except InputError as error:
            if walk.rounded is not None and not isinstance(error, LimitError):
                hint = f"the Float {walk.rounded} is rounded: use sympy's Rational, or text"
                error.args = (f"{error}; {hint}",)
            raise
    if not isinstance(formula, str | numbers.Real) and not hasattr(formula, "free_symbols"):
        raise InputError(f"expected a formula as text or from sympy, not {quote(formula)}")
    try:
        text = str(formula)
    except ValueError:  # Python prints no integer of over 4,300 digits
        raise LimitError("the constant is too large") from None
    return _function(text.strip(), variable)


class Function:
    """A continuous, non-decreasing function from 0 on. Two are equal if their `source` text is."""

    def __init__(self, source: str, variable: str, tree: Expr) -> None:
        self.source, self._variable, self._tree = source, variable, tree
        valid = Validated(tree, variable)
        self._segments, self._reached = valid.segments, valid.reached
        self._starts = [segment.span.low for segment in self._segments]
        self._nesting = formula_nesting.get()
        self.work = max(work(segment.formula) for segment in self._segments)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Function) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self.source)

    def __reduce__(self) -> tuple[object, ...]:
        """sympy would evaluate the tree as it unpickled it."""
        return _read_again, (*self._key, self._nesting)

    @property
    def _key(self) -> tuple[str, str]:
        return self.source, self._variable

    def expression(self) -> Expr:
        """As an ordinary sympy expression."""
        return tree_form(self._tree, self._reached)

    def pieces(self) -> list[Piece] | None:
        """Its polynomials, each with two coefficients or more, if it is made of polynomials."""
        if not all(isinstance(formula, Exact) for _, formula in self._segments):
            return None
        found = ((span.low, coefficients(formula)) for span, formula in self._segments)
        return [Piece(start, each + (ZERO,) * (2 - len(each))) for start, each in found]

    def lines(self) -> tuple[Level, ...] | None:
        """Its lines, if it is made of lines with rational coefficients."""
        lines = []
        for piece in self.pieces() or ():
            match piece.coefficients:
                case (Rational() as constant, Rational() as slope):
                    lines.append(Level(constant, slope))
        return tuple(lines) if len(lines) == len(self._segments) else None

    def at(self, point: Number) -> Interval:
        """Holds the value at a point."""
        formula = self._segments[bisect_right(self._starts, point) - 1].formula
        return values(formula, Span.at(point)).interval()

    def chord_error(self, low: Rational, high: Rational, most: Rational) -> tuple[Rational, int]:
        """How far the function can be from its chord over [low, high], and the work of finding out.

        With width h, slopes between m and M, and a second derivative of size at most c, that is
        at most (M - m) h / 4, and at most c h^2 / 8. `most` is a bound that is already known.
        """
        first, last = bisect_right(self._starts, low) - 1, bisect_left(self._starts, high)
        slopes = [(span, derivative(formula)) for span, formula in self._segments[first:last]]
        width, steps = high - low, sum(work(s) + work(derivative(s)) for _, s in slopes)
        if len(slopes) == 1:
            curvature = values(derivative(slopes[0][1]), Span(low, high)).magnitude()
            if curvature.is_moderate:
                return min(most, curvature.interval().high * width * width / 8), steps
        spread = reduce(Range.hull, (values(s, _within(span, low, high)) for span, s in slopes))
        if spread.is_moderate:
            gentlest, steepest = spread.interval()
            most = min(most, (steepest - gentlest) * width / 4)
        return most, steps


@lru_cache(maxsize=1024)
def _function(text: str, variable: str, tree: Expr | None = None) -> Function:
    """The text is read even where there is a tree, as a saved instance must open again."""
    with at(f"the expression {quote(text)}"):
        try:
            written = parse(text, variable)
            return Function(text, variable, written if tree is None else tree)
        except TooComplex as error:
            raise LimitError(f"its exact constants are too complex: {error}") from None


def _read_again(text: str, variable: str, nesting: int) -> Function:
    with formulas_within(Limits(nesting=nesting)):
        return _function(text, variable)


def _within(span: Span, low: Number, high: Number) -> Span:
    return Span(max(span.low, low), high if span.high is None else min(span.high, high))
