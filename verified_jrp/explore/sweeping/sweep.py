"""The cost, the optimum and the ratio of a one-parameter family, as exact piecewise formulas."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, cast

import sympy

from invariants.algebraic.limits import TooComplex
from invariants.algebraic.numbers import rational_between
from invariants.numbers import ONE, Number, Rational
from invariants.schedule import bill
from verified_jrp.explore.sweeping.quotients import Quotient, Trace, coefficients, quotient_of
from verified_jrp.model.conversions import to_sympy
from verified_jrp.model.errors import InputError, LimitError, TooComplexError, at, quote
from verified_jrp.model.instance import Instance, arithmetic_of, as_problem
from verified_jrp.model.numbers import RationalLike, rational
from verified_jrp.offline.dynamic_program import exact_optimum
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.runs.playing import orders_of, start

MOST_REGIONS = 20_000
Family = Callable[[Rational], Instance]


@dataclass(frozen=True)
class Sweep:
    """`total`, `optimum` and `ratio` are sympy expressions in the symbol `parameter`.

    They are exact on the whole range, ties included, and say nothing outside it. `worst` is the
    ratio's supremum there. `breakpoints` are the values at which one of the formulas changes.
    """

    parameter: sympy.Symbol
    total: sympy.Expr
    optimum: sympy.Expr
    ratio: sympy.Expr
    worst: sympy.Expr
    breakpoints: tuple[sympy.Expr, ...]


class _Region(NamedTuple):
    """The values strictly between `low` and `high`, or one point if those are equal."""

    low: Number
    high: Number
    figures: tuple[Quotient, Quotient, Quotient]  # the total, the optimum and the ratio


class _Case(NamedTuple):
    """A formula that holds from the end of the case before it up to `end`."""

    formula: Quotient
    end: Number
    closed: bool


def sweep(family: Family, low: RationalLike, high: RationalLike) -> Sweep:
    """Run the paper's algorithm and the dynamic program on `family(p)`, for low <= p <= high.

    The family may use p with + - * /, whole powers and comparisons, wherever an instance takes a
    number. Its cost and delays must be piecewise linear.
    """
    if not callable(family):
        raise InputError(f"the family must be a function of p, not {quote(family)}")
    with at("the range"):
        first, last = rational(low), rational(high)
        if first > last:
            raise InputError(f"{quote(low)} is above {quote(high)}")
    p = sympy.Symbol("p", real=True)
    try:
        regions = _cover(family, first, last)
        cases = [_cases(regions, figure) for figure in range(3)]
        worst = max(_ratios_to_try(regions))
        ends = sorted(case.end for formula in cases for case in formula[:-1])
        distinct = [end for end, later in pairwise([*ends, None]) if end != later]
    except TooComplex as error:
        raise TooComplexError(f"a breakpoint is too complex to hold exactly: {error}") from None
    total, optimum, ratio = (_piecewise(formula, p) for formula in cases)
    return Sweep(p, total, optimum, ratio, to_sympy(worst), tuple(map(to_sympy, distinct)))


def _cover(family: Family, first: Number, last: Number) -> list[_Region]:
    """Regions that partition the range, in order. Each run leaves a gap on either side of it."""
    regions = [_run(family, end, end, end) for end in ([first, last] if first < last else [first])]
    gaps = [(first, last)] if first < last else []
    while gaps:
        if len(regions) > MOST_REGIONS:
            raise LimitError(f"the range has over {MOST_REGIONS:,} regions; sweep a shorter one")
        low, high = gaps.pop()
        regions.append(region := _run(family, rational_between(low, high), low, high))
        for end, gap in ((region.low, (low, region.low)), (region.high, (region.high, high))):
            if gap[0] < gap[1]:
                gaps.append(gap)
                if region.low < region.high:
                    regions.append(_run(family, end, end, end))
    return sorted(regions, key=lambda region: (region.low, region.high))


def _run(family: Family, point: Number, low: Number, high: Number) -> _Region:
    trace = Trace(point, low, high)
    with at(f"at p = {quote(point)}"):
        try:
            instance = family(cast(Rational, trace.parameter()))
        except ZeroDivisionError:
            raise InputError("the family divides by zero") from None
        if not isinstance(instance, Instance):
            raise InputError(f"the family must return an Instance, not {quote(instance)}")
        if arithmetic_of(instance) != "rational":
            raise InputError("the cost and the delays must be piecewise linear")
        problem = as_problem(instance)
        if (found := exact_optimum(problem)) is None:
            raise LimitError("the instance is too large for the dynamic program")
        total = bill(problem, list(orders_of(start(Algorithm, instance), instance))).total
    ratio = total / found[0] if instance.requests else ONE
    figures = quotient_of(total), quotient_of(found[0]), quotient_of(ratio)
    return _Region(trace.low, trace.high, figures)


def _cases(regions: Sequence[_Region], figure: int) -> list[_Case]:
    """Points and open stretches alternate. A point joins a stretch whose formula holds there."""
    formulas = [region.figures[figure] for region in regions]
    cases: list[_Case] = []
    for index, (low, high, _) in enumerate(regions):
        formula = formulas[index]
        if low == high:
            beside = formulas[max(0, index - 1) : index] + formulas[index + 1 : index + 2]
            alone = quotient_of(formula.at(low)) if isinstance(low, Rational) else formula
            formula = next((other for other in beside if other.agrees_at(formula, low)), alone)
        if cases and cases[-1].formula == formula:
            cases.pop()
        cases.append(_Case(formula, high, closed=low == high))
    return cases


def _ratios_to_try(regions: Sequence[_Region]) -> Iterator[Number]:
    """The ratio is bounded, so on a stretch its supremum is at an end or at a turning point."""
    start = regions[0].low
    for formula, end, _ in _cases(regions, 2):
        inside = (point for point in formula.turning_points() if start < point < end)
        yield from map(formula.at, (start, end, *inside))
        start = end


def _piecewise(cases: Sequence[_Case], p: sympy.Symbol) -> sympy.Expr:
    def expression(formula: Quotient) -> sympy.Expr:
        top, bottom = (
            sympy.Poly([to_sympy(c) for c in coefficients(part)[::-1]] or [0], p).as_expr()
            for part in formula
        )
        return top if bottom == 1 else sympy.factor(top / bottom)

    *earlier, last = cases
    pieces = [
        (expression(formula), (sympy.Le if closed else sympy.Lt)(p, to_sympy(end)))
        for formula, end, closed in earlier
    ]
    if not pieces:
        return expression(last.formula)
    return sympy.Piecewise(*pieces, (expression(last.formula), True), evaluate=False)
