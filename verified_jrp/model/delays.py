"""Delay functions: what a request's wait costs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING, Protocol

from invariants.numbers import ONE, ZERO, Number, Rational
from invariants.problem import Piece
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.numbers import RationalLike, Value, as_code, exact, rational
from verified_jrp.model.shapes import RAY as RAY
from verified_jrp.model.shapes import Shape as Shape

if TYPE_CHECKING:
    from verified_jrp.model.formulas.functions import Function
    from verified_jrp.model.formulas.trees import Expr


class Printer(Protocol):
    """Of Hypothesis or IPython, which would otherwise print a dataclass field by field."""

    def text(self, text: str, /) -> None: ...


@dataclass(frozen=True, slots=True)
class Delay:
    """A function of the wait t that is 0 at 0, continuous, non-decreasing and unbounded.

    Make one with `linear`, `points` or `expression`, and multiply it with `scaled`.
    """

    shape: Shape
    times: Rational = ONE

    @staticmethod
    def linear(rate: RationalLike) -> Delay:
        """`rate * t`."""
        return Delay(RAY, _positive(rate, "rate"))

    @staticmethod
    def points(points: Iterable[Sequence[RationalLike]], rate: RationalLike) -> Delay:
        """Straight from (0, 0) through the (wait, penalty) points, and then rising at `rate`."""
        corners = read_points(points, "wait, penalty")
        if not corners or corners[0][0] > 0:
            corners.insert(0, (ZERO, ZERO))
        if corners[0] != (ZERO, ZERO):
            raise InputError("points: a delay starts at [0, 0]")
        slopes = [*slopes_between(corners, "wait", "penalty"), _positive(rate, "rate")]
        if len(corners) == 1:
            return Delay(RAY, slopes[0])
        lines = zip(corners, slopes, strict=True)
        return Delay(Shape(Piece(x, (y - slope * x, slope)) for (x, y), slope in lines))

    @staticmethod
    def expression(expression: object) -> Delay:
        """A formula in t, as text such as `"max(0, t - 3)"` or as a sympy expression.

        It is held in the most exact arithmetic that fits it.

        >>> [Delay.expression(text).shape.arithmetic for text in ("2t", "t^2", "ln(1 + t)")]
        ['rational', 'algebraic', 'enclosure']
        """
        from verified_jrp.model.formulas.functions import read_function

        return _from_function(read_function(expression, "t"))

    def scaled(self, factor: RationalLike) -> Delay:
        """This delay times a positive factor, such as the quantity ordered."""
        return Delay(self.shape, self.times * _positive(factor, "factor"))

    def __call__(self, wait: RationalLike | Number) -> Value:
        """What this wait costs: an exact number, or an `Interval` if the delay needs enclosures."""
        return self.shape.value(not_negative(wait, "wait"), self.times)

    def __repr__(self) -> str:
        shape = self.shape
        if shape is RAY:
            return f"Delay.linear({as_code(self.times)})"
        if shape.source is not None:
            made = f"Delay.expression({shape.source!r})"
        elif shape.arithmetic == "rational":
            points = pairs_as_code((p.start, shape.exact_value(p.start)) for p in shape.pieces[1:])
            made = f"Delay.points({points}, {as_code(shape.pieces[-1].coefficients[1])})"
        else:
            made = f"Delay({shape!r})"
        return made if self.times == 1 else f"{made}.scaled({as_code(self.times)})"

    def _repr_pretty_(self, printer: Printer, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_latex_(self) -> str:
        from verified_jrp.model.formulas.closed_forms import latex

        return latex("d(t)", self._sympy_())

    def _sympy_(self) -> Expr:
        """The real delay, in the plain symbol t."""
        from verified_jrp.model.formulas.closed_forms import pieces_form, scaled_form

        function = self.shape.function
        form = pieces_form(self.shape.pieces) if function is None else function.expression()
        return scaled_form(form, self.times)


def pairs_as_code(pairs: Iterable[tuple[Number, Number]]) -> str:
    return f"[{', '.join(f'({as_code(x)}, {as_code(y)})' for x, y in pairs)}]"


@lru_cache(maxsize=1024)
def _from_function(function: Function) -> Delay:
    """Requests with one formula share one shape."""
    if (pieces := function.pieces()) is None:
        from verified_jrp.model.stand_ins.chords import StandIn

        return Delay(StandIn(function))
    if (lines := function.lines()) is not None and len(lines) == 1:
        return Delay(RAY, lines[0].delta)
    return Delay(Shape(pieces, "algebraic" if lines is None else "rational", function))


def not_negative(value: RationalLike | Number, name: str) -> Number:
    """The argument of a delay or of a cost, read exactly."""
    with at(f"the {name}"):
        if (number := exact(value)) < 0:
            raise InputError(f"must not be negative, but is {quote(number)}")
    return number


def read_points(
    points: Iterable[Sequence[RationalLike]], names: str
) -> list[tuple[Rational, Rational]]:
    """Pairs of exact numbers; `names` says what the two are."""
    pairs = []
    for number, point in enumerate(points, 1):
        with at(f"entry {number}"):
            ordered = hasattr(point, "__getitem__") and not isinstance(point, str | bytes | Mapping)
            if not ordered or not isinstance(point, Sized) or len(point) != 2:
                raise InputError(f"expected a pair [{names}]")
            pairs.append((rational(point[0]), rational(point[1])))
    return pairs


def slopes_between(points: Sequence[tuple[Rational, Rational]], x: str, y: str) -> list[Rational]:
    """The slope of each segment of a non-decreasing function whose axes are named x and y."""
    slopes = []
    for (x0, y0), (x1, y1) in pairwise(points):
        if x1 <= x0:
            raise InputError(
                f"points: each {x} must be above the last, but {quote(x1)} follows {quote(x0)}"
            )
        if y1 < y0:
            raise InputError(
                f"points: the {y} decreases from {quote(y0)} to {quote(y1)} at {x} {quote(x1)}"
            )
        slopes.append((y1 - y0) / (x1 - x0))
    return slopes


def _positive(value: RationalLike, name: str) -> Rational:
    number = rational(value)
    if number <= 0:
        raise InputError(
            f"the {name} must be positive, so that the delay is unbounded: {quote(number)}"
        )
    return number
