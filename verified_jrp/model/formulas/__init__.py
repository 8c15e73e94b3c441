"""Delays and costs given as formulas: read by a whitelist, validated, and put in usable form.

`syntax` reads the text, `segments` cuts it into smooth `nodes`, and `validation` establishes its
`properties`. What is not piecewise polynomial gets `stand_ins` or `tangents`.
"""

from __future__ import annotations

import numbers
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from invariants.algebraic.limits import TooComplex
from invariants.numbers import ZERO, Number, Rational
from invariants.problem import Level, Piece
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import DEFAULT_TOLERANCE, RAY, Delay, Shape
from verified_jrp.model.errors import InputError, LimitError, at, quote
from verified_jrp.model.formulas.functions import Function
from verified_jrp.model.formulas.segments import Segment
from verified_jrp.model.formulas.stand_ins import StandIn
from verified_jrp.model.formulas.tangents import CurvedCost
from verified_jrp.model.formulas.validation import valid_cost, valid_delay

__all__ = ["cost_from_expression", "delay_from_expression"]


def delay_from_expression(expression: object) -> Delay:
    """The delay given by a formula in t, in the most exact arithmetic that can hold it.

    >>> [delay_from_expression(text).shape.arithmetic for text in ("2t", "t^2", "ln(1 + t)")]
    ['rational', 'algebraic', 'enclosure']
    """
    return _delay(_text(expression, "t"))


def cost_from_expression(expression: object) -> Cost:
    """The cost given by a formula in x.

    >>> [str(line.sigma) for line in cost_from_expression("min(10 + 8x, 60 + x)").lines]
    ['10', '60']
    """
    return _cost(_text(expression, "x"))


@lru_cache(maxsize=1024)
def delay_function(text: str) -> Function:
    """The real delay behind a shape with this source."""
    with _reading(text):
        return Function(text, valid_delay(text))


@lru_cache(maxsize=1024)
def _delay(text: str) -> Delay:
    function = delay_function(text)
    if not all(segment.formula.is_polynomial for segment in function.segments):
        return Delay(StandIn.begun(function, DEFAULT_TOLERANCE))
    lines = _rational_lines(function.segments)
    if lines is not None and len(lines) == 1:
        return Delay(RAY, lines[0].delta)
    pieces = (Piece(span.low, _padded(f.coefficients)) for span, f in function.segments)
    return Delay(Shape(pieces, "algebraic" if lines is None else "rational", text))


@lru_cache(maxsize=64)
def _cost(text: str) -> Cost:
    with _reading(text):
        function = Function(text, valid_cost(text))
    if (lines := _rational_lines(function.segments)) is not None:
        return Cost(lines, source=text)
    return CurvedCost((), False, text, "enclosure", function=function, tolerance=DEFAULT_TOLERANCE)


def _rational_lines(segments: list[Segment]) -> tuple[Level, ...] | None:
    lines = []
    for _, formula in segments:
        match _padded(formula.coefficients):
            case (Rational() as constant, Rational() as slope) if formula.is_polynomial:
                lines.append(Level(constant, slope))
            case _:
                return None
    return tuple(lines)


def _padded(coefficients: tuple[Number, ...]) -> tuple[Number, ...]:
    return coefficients + (ZERO,) * (2 - len(coefficients))


def _text(expression: object, variable: str) -> str:
    """A sympy expression is read from its printed form, like any other text."""
    if isinstance(expression, str):
        return expression.strip()
    symbols = getattr(expression, "free_symbols", None)
    if symbols is None and not isinstance(expression, numbers.Real):
        raise InputError(f"expected a formula as text or from sympy, not {quote(expression)}")
    for name in sorted(map(str, symbols or ())):
        if name != variable:
            raise InputError(f"unknown symbol {quote(name)}; the variable is {variable}")
    if symbols and len(symbols) > 1:
        raise InputError(f"the formula has two different symbols named {variable}")
    try:
        return str(expression)
    except (ValueError, RecursionError):
        raise LimitError("the formula or one of its constants is too large to print") from None


@contextmanager
def _reading(text: str) -> Iterator[None]:
    with at(f"the expression {quote(text)}"):
        try:
            yield
        except TooComplex as error:
            raise LimitError(f"its exact constants are too complex: {error}") from None
