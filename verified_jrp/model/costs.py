"""Ordering costs: concave functions of an order's weight."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING

from invariants.numbers import ONE, ZERO, Number, Rational
from invariants.problem import Level, price
from verified_jrp.model.delays import (
    Printer,
    not_negative,
    pairs_as_code,
    read_points,
    slopes_between,
)
from verified_jrp.model.errors import InputError, quote
from verified_jrp.model.numbers import Arithmetic, RationalLike, Value
from verified_jrp.model.shapes import DEFAULT_TOLERANCE

if TYPE_CHECKING:
    from verified_jrp.model.formulas.functions import Function
    from verified_jrp.model.formulas.trees import Expr
    from verified_jrp.model.stand_ins.tangents import Tangents


@dataclass(frozen=True)
class Cost:
    """The cost f of an order: concave, non-decreasing and not negative, from weight 0 on.

    Make one with `levels`, `points` or `expression`. It is the least of its `lines`; a cost that
    is not piecewise linear is a subclass, which finds lines once it knows the range of weights.
    """

    lines: tuple[Level, ...]
    given_as_levels: bool = False
    source: str | None = None
    arithmetic: Arithmetic = "rational"
    function: Function | None = field(default=None, compare=False)

    @staticmethod
    def levels(levels: Iterable[Sequence[RationalLike]]) -> Cost:
        """The least of the lines `sigma + delta * x`, given as (sigma, delta) pairs."""
        lines = tuple(Level(*pair) for pair in read_points(levels, "sigma, delta"))
        if not lines:
            raise InputError("a cost needs at least one level")
        for number, (sigma, delta) in enumerate(lines, 1):
            if sigma < 0 or delta < 0:
                raise InputError(f"level {number}: sigma and delta must not be negative")
            if sigma == delta == 0:
                raise InputError(f"level {number}: orders would be free; the cost must be positive")
        return Cost(lines, given_as_levels=True)

    @staticmethod
    def points(points: Iterable[Sequence[RationalLike]]) -> Cost:
        """Straight through the (weight, price) points, with the end segments extended."""
        corners = read_points(points, "weight, price")
        if len(corners) < 2:
            raise InputError("points: a cost needs at least two points")
        if corners[0][0] < 0:
            raise InputError(f"points: the weight {quote(corners[0][0])} is negative")
        slopes = slopes_between(corners, "weight", "price")
        for (weight, _), (before, after) in zip(corners[1:], pairwise(slopes), strict=False):
            if after > before:
                raise InputError(
                    f"points: the cost is not concave at weight {quote(weight)}, "
                    f"where its slope rises from {quote(before)} to {quote(after)}"
                )
        lines = [Level(y - s * x, s) for (x, y), s in zip(corners, slopes, strict=False)]
        if lines[0].sigma < 0:
            raise InputError(
                f"points: extended to weight 0 the cost is negative: {quote(lines[0].sigma)}"
            )
        if lines[0].sigma == lines[0].delta == 0:
            raise InputError("points: orders would be free; the cost must be positive")
        return Cost(tuple(dict.fromkeys(lines)))

    @staticmethod
    def expression(expression: object) -> Cost:
        """A formula in x, as text such as `"10*sqrt(x)"` or as a sympy expression.

        >>> [str(line.sigma) for line in Cost.expression("min(10 + 8x, 60 + x)").lines]
        ['10', '60']
        """
        from verified_jrp.model.formulas.functions import read_function

        function = read_function(expression, "x")
        if (lines := function.lines()) is None:
            return curved_cost(function, DEFAULT_TOLERANCE)
        return Cost(lines, source=function.source, function=function)

    def __call__(self, weight: RationalLike | Number) -> Value:
        """The price of an order: an exact number, or an `Interval` if the cost needs enclosures.

        An order of weight 0 is empty, and free.
        """
        size = not_negative(weight, "weight")
        return ZERO if size == 0 else self._price(size)

    def _price(self, weight: Number) -> Value:
        return min(sigma + delta * weight for sigma, delta in self.lines)

    def lines_between(self, lightest: Rational, heaviest: Rational) -> tuple[Level, ...]:
        """Lines whose least is the cost, or its stand-in, for orders in this range of weights."""
        return self.lines

    def __repr__(self) -> str:
        if self.source is not None:
            return f"Cost.expression({self.source!r})"
        if self.given_as_levels:
            return f"Cost.levels({pairs_as_code(self.lines)})"
        return f"Cost.points({pairs_as_code(points_on(self.lines))})"

    def _repr_pretty_(self, printer: Printer, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_latex_(self) -> str:
        from verified_jrp.model.formulas.closed_forms import latex

        return latex("f(x)", self._sympy_())

    def _sympy_(self) -> Expr:
        """The real cost of a positive weight, in the plain symbol x."""
        from verified_jrp.model.formulas.closed_forms import lines_form

        return lines_form(self.lines) if self.function is None else self.function.expression()


def points_on(lines: Sequence[Level]) -> list[tuple[Rational, Rational]]:
    """Points from which `Cost.points` makes these lines again."""
    corners = [(b.sigma - a.sigma) / (a.delta - b.delta) for a, b in pairwise(lines)]
    weights = [*corners, max(corners, default=ZERO) + ONE]
    return [(ZERO, lines[0].sigma), *((x, price(lines, x)) for x in weights)]


@dataclass(frozen=True, kw_only=True, repr=False)
class CurvedCost(Cost):
    """A cost that is not the least of finitely many rational lines."""

    tangents: Tangents = field(compare=False)

    def _price(self, weight: Number) -> Value:
        return self.tangents.function.at(weight)

    def lines_between(self, lightest: Rational, heaviest: Rational) -> tuple[Level, ...]:
        return tuple(tangent.line for tangent in self.tangents.between(lightest, heaviest))


def curved_cost(function: Function, tolerance: Rational) -> CurvedCost:
    """The cost with a new stand-in of this tolerance."""
    from verified_jrp.model.stand_ins.tangents import Tangents

    tangents = Tangents(function, tolerance)
    return CurvedCost((), False, function.source, "enclosure", function, tangents=tangents)
