"""Rational piecewise-linear stand-ins for delays, built as far as they are needed.

A stand-in s for the delay d is continuous and non-decreasing, and at every wait that it has reached
|s - d| <= tolerance * max(d, floor). A run sets the floor from its prices, and slopes are rounded
in proportion to the floor, so the unit of money does not change a stand-in.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from invariants.algebraic.nested_roots import bits_of
from invariants.numbers import ONE, ZERO, Number, Rational
from invariants.problem import Piece
from invariants.schedule import Rejected
from verified_jrp.model.errors import LimitError, at, quote
from verified_jrp.model.formulas.functions import Function
from verified_jrp.model.formulas.ranges import PRECISION
from verified_jrp.model.formulas.segments import shown
from verified_jrp.model.formulas.sizes import Budget
from verified_jrp.model.numbers import Interval
from verified_jrp.model.shapes import DEFAULT_TOLERANCE, Shape
from verified_jrp.model.stand_ins.rounding import nudged, round_down

FLOOR = Rational(1, 1_000_000)  # of the unit of money
MAX_PIECES = 100_000
MAX_STEPS = 6_000_000
_ACCEPTED = Rational(15, 16)  # of the allowed error: a margin for whoever certifies it again
_HOPELESS = Rational(2)  # an error from which on the width is halved
_LONGEST_WAIT = Rational(10) ** 4_000
_HALVINGS = 24  # of a stored piece, to certify it


class Corner(NamedTuple):
    """The stand-in's `value` at a wait, and bounds on the real delay there."""

    wait: Rational
    value: Rational
    truth: Interval


class StandIn(Shape):
    """The pieces depend on nothing but the function, the tolerance and the floor. The last piece
    has no coefficients: it tells the checkers that nothing is certified from there on.

    Growth stops only after a piece that rises. Without a `floor` the stand-in is not yet
    `fitted` to any prices, and takes 1 as its unit of money.
    """

    function: Function

    def __init__(
        self,
        function: Function,
        tolerance: Rational = DEFAULT_TOLERANCE,
        floor: Rational | None = None,
    ) -> None:
        super().__init__([Piece(ZERO, ())], "enclosure", function)
        self.tolerance, self.floor, self.fitted = tolerance, floor or FLOOR, floor is not None
        self.corners = [Corner(ZERO, ZERO, Interval(ZERO, ZERO))]
        self._width = ONE  # of the next piece, to try first
        self._budget = Budget(MAX_STEPS, _too_long(f"{MAX_STEPS:,} steps"))

    @staticmethod
    def begun(function: Function, tolerance: Rational, floor: Rational) -> StandIn:
        """A stand-in with its first pieces."""
        stand_in = StandIn(function, tolerance, floor)
        stand_in.grow()
        return stand_in

    def locate(self, wait: Number) -> int:
        while self.corners[-1].wait <= wait:
            self.grow()
        return super().locate(wait)

    def end(self, index: int) -> Rational:
        while index + 2 >= len(self.pieces):
            self.grow()
        return self.corners[index + 1].wait

    def value(self, wait: Number, times: Rational) -> Interval:
        low, high = self.function.at(wait)
        return Interval(low * times, high * times)

    def covers(self, wait: Number, delay: Rational) -> bool:
        """Whether it rises at its end, and has reached this wait or else this much real delay."""
        last = self.corners[-1]
        return (last.wait >= wait or last.truth.low > delay) and self._rises

    def grow(self) -> None:
        """Add pieces, up to and including one that rises."""
        with at(f"the stand-in for {quote(self.source)}"):
            self._add_piece()
            while not self._rises:
                self._add_piece()

    def restore(self, corners: Iterable[tuple[Rational, Rational]]) -> None:
        """Add the corners that a record holds. Raises `Rejected` unless each is certified."""
        for wait, value in corners:
            last = self.corners[-1]
            if not (last.wait < wait <= _LONGEST_WAIT and last.value <= value):
                raise Rejected(f"the stand-in for {quote(self.source)} must go on and not decrease")
            corner = Corner(wait, value, self.function.at(wait))
            if not self._is_close(last, corner, _HALVINGS):
                raise Rejected(
                    f"the stand-in for {quote(self.source)} is not certified to be within its "
                    f"tolerance just before the wait {shown(wait)}"
                )
            self._append(corner)

    @property
    def _rises(self) -> bool:
        return len(self.corners) > 1 and self.corners[-2].value < self.corners[-1].value

    @property
    def _allowed(self) -> Rational:
        """The error allowed on all of the next piece."""
        return self.tolerance * max(self.corners[-1].truth.low, self.floor)

    def _is_close(self, left: Corner, right: Corner, halvings: int) -> bool:
        """Halving tightens the bound, so a piece need not come from this program's own bounds."""
        if self._error(left, right) <= 1:
            return True
        if not halvings or _error_at_ends(left, right) > self._allowed:
            return False
        wait, value = (left.wait + right.wait) / 2, (left.value + right.value) / 2
        middle = Corner(wait, value, self.function.at(wait))
        return all(
            self._is_close(*ends, halvings - 1) for ends in ((left, middle), (middle, right))
        )

    def _add_piece(self) -> None:
        """Try widths until one is certified. The longer that takes, the faster they shrink."""
        start = self.corners[-1].wait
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
        last, unit = self.corners[-1], self.floor / FLOOR
        width = wait - last.wait
        try:
            truth = self.function.at(wait)
        except LimitError:  # the delay explodes within this width
            return _HOPELESS
        rise = max(ZERO, nudged(truth.low) - last.value)
        slope = unit * round_down(rise / width / unit, self._allowed / width / unit / 16)
        corner = Corner(wait, last.value + slope * width, truth)
        if (error := nudged(self._error(last, corner))) <= _ACCEPTED:
            self._append(corner)
        return error

    def _error(self, left: Corner, right: Corner) -> Rational:
        """A bound on the error of the line between two corners, as a share of what is allowed."""
        rise = right.truth.high - left.truth.low  # of the delay, and so of its chord
        between, work = self.function.chord_error(left.wait, right.wait, rise)
        self._budget.spend(10 + work + (bits_of(right.wait) + bits_of(right.value)) // 256)
        return (_error_at_ends(left, right) + between) / self._allowed

    def _append(self, corner: Corner) -> None:
        if len(self.pieces) > MAX_PIECES:
            raise LimitError(_too_long(f"{MAX_PIECES:,} pieces"))
        start, height, _ = self.corners[-1]
        slope = (corner.value - height) / (corner.wait - start)
        self.pieces[-1:] = Piece(start, (height - slope * start, slope)), Piece(corner.wait, ())
        self.corners.append(corner)


def _error_at_ends(*corners: Corner) -> Rational:
    return max(max(value - truth.low, truth.high - value) for _, value, truth in corners)


def _stretch(error: Rational) -> Rational:
    """The factor on the width of the next try, after one with this share of the allowed error."""
    for bound, factor in ((ONE / 4, 2 * ONE), (ONE * 3 / 4, ONE * 9 / 8), (_ACCEPTED, ONE)):
        if error <= bound:
            return factor
    return ONE * 7 / 8 if error < _HOPELESS else ONE / 2


def _too_long(limit: str) -> str:
    return f"it needs more than {limit}; a larger --tolerance needs fewer"
