"""Rational piecewise-linear stand-ins for delays, built as far as they are needed.

A stand-in s for the delay d is continuous and non-decreasing, and at every wait that it has reached
|s - d| <= tolerance * max(d, FLOOR).
"""

from __future__ import annotations

from collections.abc import Iterable

from invariants.algebraic.nested_roots import bits_of
from invariants.numbers import ONE, ZERO, Number, Rational
from invariants.problem import Piece
from invariants.schedule import Rejected
from verified_jrp.model.delays import Shape
from verified_jrp.model.errors import LimitError, at, quote
from verified_jrp.model.formulas.functions import Function, round_down
from verified_jrp.model.formulas.ranges import PRECISION
from verified_jrp.model.formulas.segments import shown
from verified_jrp.model.formulas.sizes import Budget
from verified_jrp.model.numbers import Interval

FLOOR = Rational(1, 1_000_000)
MAX_PIECES = 100_000
MAX_STEPS = 6_000_000
_ACCEPTED = Rational(15, 16)  # of the allowed error: a margin for whoever certifies it again
_HOPELESS = Rational(2)  # an error from which on the width is halved
_LONGEST_WAIT = Rational(10) ** 4_000


class StandIn(Shape):
    """`corners` are the (wait, value) pairs so far. The pieces depend on nothing but the function
    and the tolerance, and growth stops only after a piece that rises.
    """

    def __init__(self, function: Function, tolerance: Rational) -> None:
        super().__init__([], "enclosure", function.source)
        self.function, self.tolerance = function, tolerance
        self.corners = [(ZERO, ZERO)]
        self._truth = Interval(ZERO, ZERO)  # the real delay at the last corner
        self._width = ONE  # of the next piece, to try first
        self._budget = Budget(MAX_STEPS, _too_long(f"{MAX_STEPS:,} steps"))

    @staticmethod
    def begun(function: Function, tolerance: Rational) -> StandIn:
        """A stand-in with its first pieces, so that it is a valid delay from the start."""
        stand_in = StandIn(function, tolerance)
        stand_in.grow()
        return stand_in

    def locate(self, wait: Number) -> int:
        while self.corners[-1][0] <= wait:
            self.grow()
        return super().locate(wait)

    def end(self, index: int) -> Rational:
        while index + 1 >= len(self.pieces):
            self.grow()
        return self.corners[index + 1][0]

    def value(self, wait: Number, times: Rational) -> Interval:
        low, high = self.function.at(wait)
        return Interval(low * times, high * times)

    def covers(self, wait: Number, delay: Rational) -> bool:
        """Whether it rises at its end, and has reached this wait or else this much real delay."""
        reached = self.corners[-1][0] >= wait or self._truth.low > delay
        return reached and self._rises

    def grow(self) -> None:
        """Add pieces, up to and including one that rises."""
        with at(f"the stand-in for {quote(self.source)}"):
            self._add_piece()
            while not self._rises:
                self._add_piece()

    def restore(self, corners: Iterable[tuple[Rational, Rational]]) -> None:
        """Add the corners that a record holds. Raises `Rejected` unless each is certified."""
        for wait, value in corners:
            if not (self.corners[-1][0] < wait <= _LONGEST_WAIT and self.corners[-1][1] <= value):
                raise Rejected(f"the stand-in for {quote(self.source)} must go on and not decrease")
            truth = self.function.at(wait)
            if self._error(wait, value, truth) > 1:
                raise Rejected(
                    f"the stand-in for {quote(self.source)} is not certified to be within its "
                    f"tolerance just before the wait {shown(wait)}"
                )
            self._append(wait, value, truth)

    @property
    def _rises(self) -> bool:
        return bool(self.pieces) and self.pieces[-1].coefficients[1] > 0

    @property
    def _allowed(self) -> Rational:
        """The error allowed on all of the next piece."""
        return self.tolerance * max(self._truth.low, FLOOR)

    def _add_piece(self) -> None:
        """Try widths until one is certified. The longer that takes, the faster they shrink."""
        start = self.corners[-1][0]
        misses = 0
        while 1 / _LONGEST_WAIT < self._width < _LONGEST_WAIT - start:
            error = self._try(round_down(start + self._width, self._width / 16))
            self._width *= _stretch(error) / 2 ** (misses // 4)
            if error <= _ACCEPTED:
                return
            misses += 1
        raise LimitError(
            f"no piece can be certified after the wait {shown(start)}: the delay is too steep "
            f"or too flat there, or needs more than {PRECISION} bits"
        )

    def _try(self, wait: Rational) -> Rational:
        """Add a piece up to this wait if its error is accepted, and return that error.

        The slope is rounded and the value follows from it, as short slopes keep times short.
        """
        start, height = self.corners[-1]
        width = wait - start
        try:
            truth = self.function.at(wait)
        except LimitError:  # the delay explodes within this width
            return _HOPELESS
        slope = round_down((truth.low - height) / width, self._allowed / width / 16)
        value = height + max(slope, ZERO) * width
        if (error := self._error(wait, value, truth)) <= _ACCEPTED:
            self._append(wait, value, truth)
        return error

    def _error(self, wait: Rational, value: Rational, truth: Interval) -> Rational:
        """A bound on the error of a piece up to this corner, as a share of what is allowed."""
        start, height = self.corners[-1]
        at_ends = max(
            height - self._truth.low,
            self._truth.high - height,
            value - truth.low,
            truth.high - value,
        )
        between = truth.high - self._truth.low  # the delay and its chord both rise by this much
        bound, work = self.function.chord_error(start, wait)
        self._budget.spend(10 + work + (bits_of(wait) + bits_of(value)) // 256)
        if bound.high < between:
            between = bound.magnitude().interval().high
        return (at_ends + between) / self._allowed

    def _append(self, wait: Rational, value: Rational, truth: Interval) -> None:
        if len(self.pieces) >= MAX_PIECES:
            raise LimitError(_too_long(f"{MAX_PIECES:,} pieces"))
        start, height = self.corners[-1]
        slope = (value - height) / (wait - start)
        self.pieces.append(Piece(start, (height - slope * start, slope)))
        self.corners.append((wait, value))
        self._truth = truth


def _stretch(error: Rational) -> Rational:
    """The factor on the width of the next try, after one with this share of the allowed error."""
    for bound, factor in ((ONE / 4, 2 * ONE), (ONE * 3 / 4, ONE * 9 / 8), (_ACCEPTED, ONE)):
        if error <= bound:
            return factor
    return ONE * 7 / 8 if error < _HOPELESS else ONE / 2


def _too_long(limit: str) -> str:
    return f"it needs more than {limit}; a larger --tolerance needs fewer"
