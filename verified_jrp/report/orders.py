"""The picture and the table of orders on the page of a policy that is not the paper's."""

from __future__ import annotations

from verified_jrp.report.residual import Curve
from verified_jrp.report.text import listing
from verified_jrp.report.timeline import MOST_ROWS, Timeline
from verified_jrp.runs.result import Result

ACROSS = 800  # the picture's width, in its own units
MOST_ORDERS = 1000  # in the table


def orders_section(result: Result, timeline: Timeline) -> dict[str, object]:
    """What assets/orders.html shows: a row for each of a few requests, or else their number."""
    axis = timeline.axis
    first, last = axis.readings[0], axis.readings[-1]

    def x(place: float) -> float:
        if axis.crowded or first == last:
            return round(ACROSS * place / (len(axis.readings) - 1), 1)
        return round(ACROSS * (axis.reading(place) - first) / (last - first), 1)

    def peaks(steps: Curve) -> dict[int, float]:
        highest: dict[int, float] = {}
        for place, count in steps:
            highest[int(x(place))] = max(count, highest.get(int(x(place)), 0))
        return highest

    rows = [
        (
            f"{wait.id} {wait.item}",
            x(wait.place),
            None if wait.service is None else x(timeline.marks[wait.service - 1].place),
            None if wait.order is None else x(timeline.orders[wait.order - 1]),
        )
        for wait in (timeline.waits if len(timeline.waits) <= MOST_ROWS else ())
    ]
    curves = [timeline.waiting(), *([timeline.waiting(offline=True)] if timeline.orders else [])]
    return {
        "across": ACROSS,
        "rows": rows,
        "curves": [peaks(curve) for curve in curves],
        "most_waiting": max([1, *(count for curve in curves for _, count in curve)]),
        "ends": [axis.label(axis.knots[0]), axis.label(axis.knots[-1])],
        "axis_title": axis.title + ", with the orders spaced evenly" * axis.crowded,
        "orders": [
            (axis.label(order.time), len(order.served), listing(order.served, 12))
            for order in result.services[:MOST_ORDERS]
        ],
    }
