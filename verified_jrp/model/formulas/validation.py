"""Establishing that a formula is a valid delay or a valid cost, or refusing it with the cause."""

from __future__ import annotations

from itertools import pairwise
from math import ceil

from invariants.numbers import ZERO, Number, Rational
from verified_jrp.model.errors import InputError
from verified_jrp.model.formulas import proposals, smooth
from verified_jrp.model.formulas.polynomials import ORIGIN, Span
from verified_jrp.model.formulas.properties import Properties
from verified_jrp.model.formulas.segments import Cutter, Segment, shown
from verified_jrp.model.formulas.signs import Signs
from verified_jrp.model.formulas.sizes import MAX_STEPS, Budget
from verified_jrp.model.formulas.smooth import (
    NOUGHT,
    constant,
    derivative,
    exact_value,
    scale,
    steps,
    subtract,
    whole_value,
)
from verified_jrp.model.formulas.trees import Expr, kind


class Validated:
    """A tree in t that is a valid delay, or a tree in x that is a valid cost, cut into `segments`.

    `reached` holds the parts of the tree that apply somewhere.
    """

    def __init__(self, tree: Expr, variable: str) -> None:
        self._name = name = "delay" if variable == "t" else "cost"
        message = f"could not establish that the {name} is valid within {MAX_STEPS:,} steps"
        self.signs = Signs(Budget(MAX_STEPS, message))
        self.cutter = Cutter(name, variable, self.signs)
        self.reached = self.cutter.reached
        self.segments = _merged(self._continuous(tree))
        if name == "delay":
            self._require_delay()
        else:
            self._require_cost()

    def _continuous(self, tree: Expr) -> list[Segment]:
        parts = self.cutter.cut(tree, Span(ZERO, None))
        if any(kind(part) in ("Piecewise", "Heaviside", "sign") for part in self.reached):
            for before, (span, formula) in zip([None, *parts], parts, strict=False):
                if before is not None:
                    self._require_equal(before.formula, formula, span.low)
                there = self.cutter.cut(tree, Span.at(span.low))[0].formula
                if before is not None or not self._is_fixed_charge(there, formula):
                    self._require_equal(there, formula, span.low)
        return parts

    def _is_fixed_charge(self, at_zero: Expr, after: Expr) -> bool:
        """A cost may jump up at 0, which is the weight of no order."""
        gaps = [] if at_zero == NOUGHT else [at_zero, subtract(after, at_zero)]
        return self._name == "cost" and all(self.signs.at(gap) in (0, 1) for gap in gaps)

    def _require_delay(self) -> None:
        start = self.segments[0].formula
        if self._sign(start, "0", ORIGIN):
            raise InputError(f"the delay must be 0 at t = 0, but is {_value(start, ZERO)}")
        self._require_rising()
        self._require_unbounded()

    def _require_cost(self) -> None:
        span, first = self.segments[0]
        if self._sign(first, "not negative", ORIGIN) < 0:
            raise InputError(
                f"the cost must not be negative, but is {_value(first, ZERO)} at x = 0"
            )
        self._require_rising()
        self._require_concave()
        if self._sign(first, "positive", Span.at(span.inside())) == 0:
            raise InputError("orders would be free; the cost must be positive")

    def _sign(self, formula: Expr, claim: str, point: Span) -> int:
        if (sign := self.signs.at(formula, point.low)) is None:
            raise self.cutter.doubt(claim, point)
        return sign

    def _require_rising(self) -> None:
        for span, formula in self.segments:
            if not Properties(span, self.signs).moves(formula, 1):
                if (point := self.signs.negative_point(derivative(formula), span)) is None:
                    raise self.cutter.doubt("non-decreasing", span)
                raise self._failure("non-decreasing", "decreases", point)

    def _require_unbounded(self) -> None:
        span, formula = self.segments[-1]
        known = Properties(span, self.signs)
        if known.escapes(formula, 1) or known.escapes_as_quotient(formula):
            return
        far = smooth.values(formula, Span.at(span.inside() * 2**64))
        if far.magnitude().high < 10**100:
            ceiling = Rational(ceil(far.interval().low))
            limits = self.cutter.defined(proposals.limits(formula), ORIGIN)
            for bound in (*limits, constant(ceiling), constant(ceiling + 1)):
                if known.has_sign(subtract(formula, bound), -1):
                    most = _value(bound, ZERO)
                    raise InputError(f"the delay must be unbounded, but never exceeds {most}")
        raise self.cutter.doubt("unbounded", span)

    def _require_concave(self) -> None:
        for span, formula in self.segments:
            if not Properties(span, self.signs).bends(formula, -1):
                curvature = scale(-1, derivative(derivative(formula)))
                if (point := self.signs.negative_point(curvature, span)) is None:
                    raise self.cutter.doubt("concave", span)
                raise self._failure("concave", "curves upwards", point)
        for before, after in pairwise(self.segments):
            if (turn := self._turn(before, after)) is None:
                raise self.cutter.doubt("concave", Span.at(after.span.low))
            if turn > 0:
                raise self._failure("concave", "its slope rises", after.span.low)

    def _turn(self, before: Segment, after: Segment) -> int | None:
        """The sign of the change of slope where two concave segments meet."""
        point = after.span.low
        step = min(point - before.span.low, after.span.inside() - point) / 2**100
        left = self.signs.values(derivative(before.formula), Span(point - step, point))
        right = self.signs.values(derivative(after.formula), Span(point, point + step))
        if right.low > left.high or right.high < left.low:
            return 1 if right.low > left.high else -1
        difference = subtract(derivative(after.formula), derivative(before.formula))
        return self.signs.at(difference, point) if _is_smooth_at(difference, point) else None

    def _require_equal(self, before: Expr, after: Expr, point: Number) -> None:
        gap = subtract(after, before)
        if self._sign(gap, "continuous", Span.at(point)):
            jump = f"jumps from {_value(before, point)} to {_value(after, point)}"
            if "about" in jump:  # the rounding may hide it
                jump += f" (by {_value(gap, point)})"
            raise self._failure("continuous", jump, point)

    def _failure(self, claim: str, fault: str, point: Number) -> InputError:
        place = self.cutter.place(point)
        return InputError(f"the {self._name} must be {claim}, but {fault} at {place}")


def _is_smooth_at(slope: Expr, point: Number) -> bool:
    """Whether a derivative's formula is continuous at a point, so that it gives the slope there."""
    tests = (
        step.args[0]
        for step, _ in steps(slope)
        if kind(step) == "choice" or (kind(step) == "Pow" and (whole_value(step.args[1]) or -1) < 0)
    )
    return all(smooth.values(test, Span.at(point)).sign for test in tests)


def _merged(parts: list[Segment]) -> list[Segment]:
    merged = parts[:1]
    for span, formula in parts[1:]:
        if formula == merged[-1].formula:
            span = Span(merged.pop().span.low, span.high)
        merged.append(Segment(span, formula))
    return merged


def _value(formula: Expr, point: Number) -> str:
    exact = exact_value(smooth.at(formula, point))
    return shown(smooth.values(formula, Span.at(point)).interval().low if exact is None else exact)
