"""Proving the sign of a smooth formula on a span, and finding a point where a sign fails."""

from __future__ import annotations

from collections import deque

from invariants.numbers import ZERO, Number, Rational
from verified_jrp.model.formulas import polynomials, smooth
from verified_jrp.model.formulas.factoring import Factored, factored
from verified_jrp.model.formulas.polynomials import Span
from verified_jrp.model.formulas.ranges import Range
from verified_jrp.model.formulas.sizes import Budget
from verified_jrp.model.formulas.smooth import (
    Exact,
    derivative,
    exact_value,
    scale,
    varies,
    work,
)
from verified_jrp.model.formulas.trees import Expr, kind

_DERIVATIVES = 4  # the highest order of a zero that is seen through
_PARTS_TO_PROVE = 120
_PARTS_TO_SEARCH = 600


class Signs:
    """Each answer is proved. None, or False, means only that no proof was found."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self._factored: dict[Expr, Factored | None] = {}

    def values(self, formula: Expr, span: Span) -> Range:
        self.budget.spend(work(formula) * (1 if isinstance(span.low, Rational) else 8))
        return smooth.values(formula, span)

    def at(self, formula: Expr, point: Number = ZERO) -> int | None:
        """The sign at a point where the formula is defined."""
        if sign := self.values(formula, Span.at(point)).sign:
            return sign
        exact = smooth.at(formula, point)
        if (number := exact_value(exact)) is not None:
            return polynomials.sign(number)
        form = self.factor(exact)
        return 0 if form is not None and form.sign == 0 else None

    def inside(self, formula: Expr, span: Span, strict: bool) -> int | None:
        """The sign strictly inside the span, where every part of the formula must be analytic.

        Unless `strict`, the formula may also be zero in places.
        """
        return self._product(formula, span, strict, _DERIVATIVES, _PARTS_TO_PROVE)

    def negative_point(self, formula: Expr, span: Span) -> Number | None:
        """A point inside the span at which the formula is certainly negative."""
        if isinstance(formula, Exact):
            parts = polynomials.signs(formula.coefficients, span, self.budget)
            return next((part.inside() for part, sign in parts if sign < 0), None)
        waiting = deque([span] if span.high is not span.low else [])
        for _ in range(min(_PARTS_TO_SEARCH, 60_000 // work(formula))):
            if waiting and not self.values(formula, part := waiting.popleft()).low >= 0:
                middle = part.inside()
                if self.values(formula, Span.at(middle)).high < 0:
                    return middle
                waiting.extend(part.cut([middle]))
        return None

    def zero(self, formula: Expr, span: Span) -> Number | None:
        """A point of the span at which the formula is zero, exactly or to many digits."""
        first = self.at(formula, span.low)
        if not first:
            return span.low if first == 0 else None
        if span.high is not None and self.at(formula, span.high) == 0:
            return span.high
        if isinstance(formula, Exact):
            return next(iter(polynomials.roots(formula.coefficients, span, self.budget)), None)
        low, high = span.low, self.negative_point(scale(first, formula), span)
        for _ in range(0 if high is None else 60):
            middle = Span(low, high).inside()
            same = self.values(formula, Span.at(middle)).sign == first
            low, high = (middle, high) if same else (low, middle)
        return high

    def factor(self, formula: Expr) -> Factored | None:
        if formula not in self._factored:
            self._factored[formula] = factored(formula, self.budget)
        return self._factored[formula]

    def _product(
        self, formula: Expr, span: Span, strict: bool, order: int, parts: int
    ) -> int | None:
        if (form := self.factor(formula)) is None:
            return None
        result = form.sign
        for factor, count in form.factors:
            if count % 2 or (strict and count > 0):
                if (sign := self._single(factor, span, strict, order, parts)) is None:
                    return None
                result *= sign if count % 2 else abs(sign)
        return result

    def _single(self, factor: Expr, span: Span, strict: bool, order: int, parts: int) -> int | None:
        """The sign of one factor, proved on at most this many parts of the span."""
        if isinstance(factor, Exact):
            found = [sign for _, sign in polynomials.signs(factor.coefficients, span, self.budget)]
            return found[0] if len(found if strict else set(found)) == 1 else None
        if varies(factor) and kind(factor) in ("exp", "Pow"):
            return 1
        if (sign := self.values(factor, Span.at(span.inside())).sign) is None:
            return None
        signed = scale(sign, factor)
        waiting = deque([span])
        for _ in range(parts):
            if not self._stays_up(signed, part := waiting.popleft(), strict, order):
                middle = part.inside()
                if self.values(signed, Span.at(middle)).high < 0:
                    return None
                waiting.extend(part.cut([middle]))
            if not waiting:
                return sign
        return None

    def _stays_up(self, formula: Expr, span: Span, strict: bool, order: int) -> bool:
        """Whether it is at least 0 on the span or, if `strict`, above 0 after the span's start.

        If its range does not show that, it may move away from an end at which it is at least 0.
        An analytic function that rises from there and is not 0 throughout never comes back to 0.
        """
        least = self.values(formula, span).low
        if least > 0 or (least >= 0 and not strict):
            return True
        slope = self._product(derivative(formula), span, False, order - 1, 1) if order else None
        if slope is None:
            return False
        if slope < 0:
            last = None if span.high is None else self.at(formula, span.high)
            return last == 1 or (last == 0 and not strict)
        if self.at(formula, span.low) not in (0, 1):
            return False
        return not strict or self.values(formula, Span.at(span.inside())).low > 0
