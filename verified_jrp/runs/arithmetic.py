"""Choosing the arithmetic of a run, and carrying its figures over to the real functions.

For a rational instance everything here is exact, and imports nothing more.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from invariants.algebraic.limits import MAX_NESTED, TooComplex, nesting
from invariants.numbers import ONE, Number, Rational
from invariants.problem import Problem, levelled_off
from invariants.schedule import Order, bill
from verified_jrp.model.errors import InputError, LimitError, at, quote
from verified_jrp.model.instance import Instance, arithmetic_of, as_problem
from verified_jrp.model.numbers import Interval, RationalLike, Value, rational
from verified_jrp.model.shapes import DEFAULT_TOLERANCE

T = TypeVar("T")

# Every request's delay carries all the nested roots, so a large instance gives up sooner.
_LARGE, _NESTED_IF_LARGE = 500, 10


def in_best_arithmetic(
    instance: Instance,
    job: Callable[[Instance], T],
    *,
    tolerance: RationalLike | None = None,
    exact: bool = False,
) -> tuple[T, Instance, tuple[str, ...]]:
    """Do the job exactly if that is possible, and else on stand-ins, which `exact` refuses.

    Returns the job's result, the instance that it ran on, and notices for the user.
    """
    allowed = read_tolerance(DEFAULT_TOLERANCE if tolerance is None else tolerance)
    notices: tuple[str, ...] = ()
    if arithmetic_of(instance) != "enclosure":
        patient = exact or len(instance.requests) <= _LARGE
        before = nesting.set(MAX_NESTED if patient else _NESTED_IF_LARGE)
        try:
            return job(instance), instance, notices
        except TooComplex as error:
            cause = f"exact algebraic arithmetic reached its limit ({error})"
            if exact:
                raise LimitError(
                    f"{cause}; without --exact the run goes on with enclosures"
                ) from None
            notices = (f"{cause}, so this run uses enclosures",)
        finally:
            nesting.reset(before)
    elif exact:
        raise InputError(f"--exact refuses {_inexact_part(instance)}: it needs an enclosure")
    from verified_jrp.model.enclosures import on_stand_ins

    prepared = on_stand_ins(instance, allowed)
    return job(prepared), prepared, notices


def read_tolerance(tolerance: RationalLike) -> Rational:
    with at("the tolerance"):
        allowed = rational(tolerance)
        if not Rational(1, 10**12) <= allowed < 1:
            raise InputError(f"must be at least 1e-12 and below 1, not {quote(tolerance)}")
    return allowed


def tolerance_used(instance: Instance) -> Rational | None:
    """The tolerance of the instance's stand-ins, if it has any."""
    if arithmetic_of(instance) != "enclosure":
        return None
    from verified_jrp.model.enclosures import tolerance_of

    return tolerance_of(instance)


def settled_problem(instance: Instance) -> Problem:
    """The instance as plain data, with stand-ins built as far as the offline problem needs.

    They may still grow with a run, but only past the waits that bear on the optimum.
    """
    if arithmetic_of(instance) == "enclosure":
        from verified_jrp.model.enclosures import settle

        settle(instance)
    return as_problem(instance)


def true_cost(instance: Instance, orders: Sequence[Order], ordering: Number | None = None) -> Value:
    """What a schedule costs under the real functions. `ordering` replaces the orders' prices."""
    problem = as_problem(instance)
    if arithmetic_of(instance) == "enclosure":
        from verified_jrp.model.enclosures import real_cost

        bill(levelled_off(problem), orders)  # only to show that it is feasible
        return real_cost(instance, orders, ordering)
    parts = bill(problem, orders)
    return parts.total if ordering is None else ordering + parts.delay


def true_bounds(
    instance: Instance, lower: Number, schedule: Sequence[Order]
) -> tuple[Value, Value]:
    """Bounds on the real OPT, from a lower bound and a schedule for the settled problem."""
    upper = true_cost(instance, schedule)
    if not isinstance(upper, Interval):
        return lower, upper
    from verified_jrp.model.enclosures import real_lower_bound

    return real_lower_bound(instance, lower), upper.high


def true_distortion(instance: Instance, distortion: Rational) -> Rational:
    """The levels' distortion of the real cost, from their distortion of its lines."""
    if instance.cost.arithmetic == "rational":
        return distortion
    from verified_jrp.model.enclosures import cost_tolerance

    return distortion * (1 + cost_tolerance(instance.cost))


def ratio(cost: Value, lower: Value, upper: Value) -> Value:
    """A cost over an optimum that lies between two bounds. With nothing to serve it is 1."""
    if _ends(upper).high == 0:
        return ONE
    if not isinstance(cost, Interval) and not isinstance(lower, Interval) and lower == upper:
        with suppress(TooComplex):
            return cost / lower
    if _ends(lower).low <= 0:
        raise LimitError("no positive lower bound on the optimum was found, so there is no ratio")
    return Interval(_ends(cost).low / _ends(upper).high, _ends(cost).high / _ends(lower).low)


def _ends(value: Value) -> Interval:
    if isinstance(value, Interval):
        return value
    if isinstance(value, Rational):
        return Interval(value, value)
    from invariants.algebraic.numbers import bounds

    return Interval(*bounds(value, 96))


def _inexact_part(instance: Instance) -> str:
    for request in instance.requests:
        if request.delay is not None and request.delay.shape.arithmetic == "enclosure":
            return f"the delay {quote(request.delay.shape.source)}"
    return f"the cost {quote(instance.cost.source)}"
