"""The form in which policies and checkers see a delay: pieces of polynomials."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterable
from typing import TYPE_CHECKING

from invariants.numbers import ONE, ZERO, Number, Rational
from invariants.problem import Piece
from verified_jrp.model.numbers import Arithmetic, Value

if TYPE_CHECKING:
    from verified_jrp.model.formulas.functions import Function

DEFAULT_TOLERANCE = Rational(1, 10_000)  # the relative error of a stand-in


class Shape:
    """A valid delay function as pieces of polynomials, shared by all the requests that scale it.

    The last piece goes on for ever. A stand-in is a subclass that appends to `pieces` when `locate`
    or `end` asks about a wait that it has not reached. `function` is the formula, if there is one.
    """

    def __init__(
        self,
        pieces: Iterable[Piece],
        arithmetic: Arithmetic = "rational",
        function: Function | None = None,
    ) -> None:
        self.pieces = list(pieces)
        self.arithmetic = arithmetic
        self.function = function
        self.source = None if function is None else function.source

    def locate(self, wait: Number) -> int:
        """The index of the piece that applies just after `wait`."""
        return bisect_right(self.pieces, wait, lo=1, key=lambda piece: piece.start) - 1

    def end(self, index: int) -> Number | None:
        """The wait at which a piece ends, or None if it never does."""
        return self.pieces[index + 1].start if index + 1 < len(self.pieces) else None

    def value(self, wait: Number, times: Rational) -> Value:
        """The real delay at a wait, times a factor."""
        return self.exact_value(wait) * times

    def exact_value(self, wait: Number) -> Number:
        """The value of the pieces at a wait."""
        result: Number = ZERO
        for coefficient in reversed(self.pieces[self.locate(wait)].coefficients):
            result = result * wait + coefficient
        return result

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
