"""Establishing that a formula is a valid delay or a valid cost, or refusing it with the cause."""

from __future__ import annotations

from itertools import pairwise
from math import ceil

from invariants.numbers import ZERO, Number, Rational
from verified_jrp.model.errors import InputError
from verified_jrp.model.formulas import nodes
from verified_jrp.model.formulas.nodes import Node
from verified_jrp.model.formulas.polynomials import Span
from verified_jrp.model.formulas.properties import Properties
from verified_jrp.model.formulas.segments import Cutter, Segment, shown
from verified_jrp.model.formulas.signs import Signs
from verified_jrp.model.formulas.sizes import MAX_STEPS, Budget
from verified_jrp.model.formulas.syntax import parse


def valid_delay(text: str) -> list[Segment]:
    """The segments of a function of t: 0 at 0, continuous, non-decreasing and unbounded."""
    delay = _Continuous(text, "delay", "t")
    start = delay.segments[0].formula
    if (sign := delay.signs.at(start)) is None:
        raise delay.cutter.doubt("0", Span.at(ZERO))
    if sign:
        raise InputError(f"the delay must be 0 at t = 0, but is {_value(start, ZERO)}")
    delay.require_rising()
    delay.require_unbounded()
    return delay.segments


def valid_cost(text: str) -> list[Segment]:
    """The segments of a function of x: concave, non-decreasing, and positive after 0."""
    cost = _Continuous(text, "cost", "x")
    span, first = cost.segments[0]
    if (sign := cost.signs.at(first)) is None:
        raise cost.cutter.doubt("not negative", Span.at(ZERO))
    if sign < 0:
        raise InputError(f"the cost must not be negative, but is {_value(first, ZERO)} at x = 0")
    cost.require_rising()
    cost.require_concave()
    if (sign := cost.signs.at(first, span.inside())) is None:
        raise cost.cutter.doubt("positive", span)
    if sign == 0:
        raise InputError("orders would be free; the cost must be positive")
    return cost.segments


class _Continuous:
    """A function that has been shown to be defined and continuous from 0 on."""

    def __init__(self, text: str, name: str, variable: str) -> None:
        message = f"could not establish that the {name} is valid within {MAX_STEPS:,} steps"
        self.signs = Signs(Budget(MAX_STEPS, message))
        self.cutter = Cutter(name, variable, self.signs)
        self._name = name
        tree = parse(text, variable)
        parts = self.cutter.cut(tree, Span(ZERO, None))
        if tree.uses("piecewise", "heaviside"):
            for before, (span, formula) in zip([None, *parts], parts, strict=False):
                point = span.low
                if before is not None:
                    self._require_equal(before.formula, formula, point)
                there = self.cutter.cut(tree, Span.at(point))[0].formula
                if not (name == "cost" and before is None and there is nodes.NOUGHT):
                    self._require_equal(there, formula, point)  # an empty order may be free
        self.segments = _merged(parts)

    def require_rising(self) -> None:
        for span, formula in self.segments:
            if not Properties(span, self.signs).moves(formula, 1):
                if (point := self.signs.negative_point(formula.derivative, span)) is None:
                    raise self.cutter.doubt("non-decreasing", span)
                raise self._failure("non-decreasing", "decreases", point)

    def require_unbounded(self) -> None:
        span, formula = self.segments[-1]
        known = Properties(span, self.signs)
        if known.escapes(formula, 1):
            return
        far = formula.values(Span.at(span.inside() * 2**64))
        if far.magnitude().high < 10**100:
            ceiling = Rational(ceil(far.interval().low))
            for bound in (ceiling, ceiling + 1):
                if known.has_sign(nodes.subtract(formula, nodes.constant(bound)), -1):
                    raise InputError(
                        f"the delay must be unbounded, but never exceeds {shown(bound)}"
                    )
        raise self.cutter.doubt("unbounded", span)

    def require_concave(self) -> None:
        for span, formula in self.segments:
            if not Properties(span, self.signs).bends(formula, -1):
                curvature = nodes.scale(-1, formula.derivative.derivative)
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
        left = self.signs.values(before.formula.derivative, Span(point - step, point))
        right = self.signs.values(after.formula.derivative, Span(point, point + step))
        change = right.minus(left)
        if change.sign:
            return change.sign
        difference = nodes.subtract(after.formula.derivative, before.formula.derivative)
        return self.signs.at(difference, point) if _is_smooth_at(difference, point) else None

    def _require_equal(self, before: Node, after: Node, point: Number) -> None:
        gap = nodes.subtract(after, before)
        if (sign := self.signs.at(gap, point)) is None:
            raise self.cutter.doubt("continuous", Span.at(point))
        if sign:
            jump = f"jumps from {_value(before, point)} to {_value(after, point)}"
            if "about" in jump:  # the rounding may hide it
                jump += f" (by {_value(gap, point)})"
            raise self._failure("continuous", jump, point)

    def _failure(self, claim: str, fault: str, point: Number) -> InputError:
        place = self.cutter.place(point)
        return InputError(f"the {self._name} must be {claim}, but {fault} at {place}")


def _is_smooth_at(slope: Node, point: Number) -> bool:
    """Whether a derivative's formula is continuous at a point, so that it gives the slope there."""
    tests = (
        step.parts[0]
        for step in slope.steps
        if step.kind == "choice" or (step.kind == "power" and (step.parts[1].whole or -1) < 0)
    )
    return all(test.values(Span.at(point)).sign for test in tests)


def _merged(parts: list[Segment]) -> list[Segment]:
    merged = parts[:1]
    for span, formula in parts[1:]:
        if formula is merged[-1].formula:
            span = Span(merged.pop().span.low, span.high)
        merged.append(Segment(span, formula))
    return merged


def _value(formula: Node, point: Number) -> str:
    exact = formula.at(point).number
    if exact is not None:
        return shown(exact)
    return shown(formula.values(Span.at(point)).interval().low)
