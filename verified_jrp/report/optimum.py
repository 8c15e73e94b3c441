"""The offline optimum, as text for a person."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from invariants.numbers import Number, nearby
from invariants.optimum.branching import Split
from invariants.schedule import Order
from verified_jrp.model.numbers import Interval
from verified_jrp.report.summary import SERVICES_SHOWN, arithmetic, rows_not_shown
from verified_jrp.report.text import LEGEND, bounds, counted, listing, rounded, table
from verified_jrp.runs.optimum import OptimumResult


def describe_optimum(result: OptimumResult, show_time: Callable[[Number], str] = rounded) -> str:
    """The best schedule found, the bounds, and what the lower one rests on."""
    problem = result.problem
    size = f"{counted(len(problem.requests), 'request')}, {counted(len(problem.weights), 'item')}"
    figures = [
        ("Instance", size),
        ("Arithmetic", arithmetic(result.arithmetic)),
        ("Optimum", f"{bounds(result.lower, result.upper)} ({_gap(result)})"),
        ("Upper bound", f"a schedule of {counted(len(result.schedule), 'order')}"),
        ("Lower bound", _grounds(result)),
    ]
    parts = [_orders(result.schedule, show_time)] if result.schedule else []
    return "\n\n".join([*parts, table((), figures)]) + f"\n{LEGEND}"


def _orders(schedule: Sequence[Order], show_time: Callable[[Number], str]) -> str:
    rows = [
        (str(number), show_time(order.time), listing(order.served, 5))
        for number, order in enumerate(schedule[:SERVICES_SHOWN], 1)
    ]
    text = table(("order", "time", "serves"), rows, right=(0, 1))
    return text + rows_not_shown(len(schedule))


def _gap(result: OptimumResult) -> str:
    low = result.lower.low if isinstance(result.lower, Interval) else result.lower
    high = result.upper.high if isinstance(result.upper, Interval) else result.upper
    if low == high:
        return "the bounds meet"
    if low <= 0:
        return "the bounds do not meet"
    return f"the bounds are {rounded(nearby(high - low) * 100 / nearby(low), 2, 'up')}% apart"


def _grounds(result: OptimumResult) -> str:
    if not result.certified:
        return "the dynamic program; the certificate proves less"
    nodes = [node for tree in result.evidence.trees.values() for node in tree]
    if leaves := sum(not isinstance(node, Split) for node in nodes):
        return f"branch and bound over {counted(leaves, 'case')}, checked without a solver"
    return "a certificate, checked without a solver"
