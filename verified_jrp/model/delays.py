"""Delay functions: what a request's wait costs."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass
from itertools import pairwise

from invariants.numbers import ONE, ZERO, Number, Rational
from invariants.problem import Piece
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.numbers import Arithmetic, RationalLike, Value, exact, rational

DEFAULT_TOLERANCE = Rational(1, 10_000)  # the relative error of a stand-in


class Shape:
    """A valid delay function as pieces of polynomials, shared by all the requests that scale it.

    The last piece goes on for ever. A stand-in is a subclass that appends to `pieces` when `locate`
    or `end` asks about a wait that it has not reached. `source` is the expression, if there is one.
    """

    def __init__(
        self,
        pieces: Iterable[Piece],
        arithmetic: Arithmetic = "rational",
        source: str | None = None,
    ) -> None:
        self.pieces = list(pieces)
        self.arithmetic = arithmetic
        self.source = source

    def locate(self, wait: Number) -> int:
        """The index of the piece that applies just after `wait`."""
        return bisect_right(self.pieces, wait, lo=1, key=lambda piece: piece.start) - 1

    def end(self, index: int) -> Number | None:
        """The wait at which a piece ends, or None if it never does."""
        return self.pieces[index + 1].start if index + 1 < len(self.pieces) else None

    def value(self, wait: Number, times: Rational) -> Value:
        """The real delay at a wait, times a factor."""
        result: Number = ZERO
        for coefficient in reversed(self.pieces[self.locate(wait)].coefficients):
            result = result * wait + coefficient
        return result * times

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Shape) or self.source != other.source:
            return False
        return self.source is not None or self.pieces == other.pieces

    def __hash__(self) -> int:
        if self.source is not None:
            return hash(self.source)
        numbers = (n for piece in self.pieces for n in (piece.start, *piece.coefficients))
        return hash(tuple(n for n in numbers if isinstance(n, Rational)))

    def __repr__(self) -> str:
        return f"Shape({self.source or self.pieces!r})"


RAY = Shape([Piece(ZERO, (ZERO, ONE))])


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
        """A formula in t, as text such as `"max(0, t - 3)"` or as a sympy expression."""
        from verified_jrp.model.formulas import delay_from_expression

        return delay_from_expression(expression)

    def scaled(self, factor: RationalLike) -> Delay:
        """This delay times a positive factor, such as the quantity ordered."""
        return Delay(self.shape, self.times * _positive(factor, "factor"))

    def __call__(self, wait: RationalLike | Number) -> Value:
        """What this wait costs: an exact number, or an `Interval` if the delay needs enclosures."""
        return self.shape.value(not_negative(wait, "wait"), self.times)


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
