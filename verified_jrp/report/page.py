"""The page that explains a run."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from invariants.schedule import Order
from invariants.verdicts import Verdict
from verified_jrp.files.disk import PathLike
from verified_jrp.model.errors import plain
from verified_jrp.report.explanation import explanations, runs_of
from verified_jrp.report.orders import orders_section
from verified_jrp.report.rendering import write_html
from verified_jrp.report.replay import Replay, replay
from verified_jrp.report.spending import bars, row_groups
from verified_jrp.report.summary import STAND_IN_NOTE, arithmetic, guarantee
from verified_jrp.report.text import bounds, rounded
from verified_jrp.report.timeline import (
    COLOURS,
    MOST_ROWS,
    Timeline,
    Wait,
    chief_violation,
    drawable,
    offline_orders,
    timeline_of,
)
from verified_jrp.runs.result import Result, require_result
from verified_jrp.tables.calendars import Calendar

SCRIPTS = "dom.js", "run.js", "scale.js", "lanes.js", "timeline.js", "service.js", "main.js"


def write_page(path: PathLike, result: Result[Order], calendar: Calendar | None = None) -> None:
    """Save one HTML file that needs no network. With a `calendar`, times are shown as dates."""
    require_result(result, "write_page(path, result)")
    shown = drawable(result)
    replayed = replay(shown.record)
    timeline = timeline_of(shown, replayed, calendar)
    lower, upper = result.lower, result.upper
    is_paper = result.record.policy is None
    write_html(
        path,
        "run.html",
        SCRIPTS if is_paper and timeline.waits else (),
        result=result,
        deadlines=result.record.instance.has_deadlines,
        arithmetic=arithmetic(result.arithmetic, result.tolerance),
        stand_in_note=STAND_IN_NOTE if result.arithmetic == "enclosure" else "",
        optimum=None if lower is None or upper is None else bounds(lower, upper),
        guarantee=list(guarantee(result, calendar.format if calendar else rounded)),
        statuses=Counter(verdict.status for verdict in result.checks),
        colours=COLOURS,
        **(_of_paper(shown, replayed, timeline) if is_paper else orders_section(shown, timeline)),
    )


def _of_paper(result: Result, replayed: Replay, timeline: Timeline) -> dict[str, object]:
    return {
        "obstacle": replayed.obstacle,
        "bars": bars(result, replayed.entries),
        "row_groups": row_groups(replayed.entries),
        "data": _data(result, replayed, timeline),
    }


def _data(result: Result, replayed: Replay, timeline: Timeline) -> dict[str, object]:
    """What the scripts read. In this order of requests, the sets of a service are a few runs."""
    waits = sorted(timeline.waits, key=lambda wait: wait.service or len(timeline.marks) + 1)
    index = {wait.id: position for position, wait in enumerate(waits)}
    axis, chief, orders = timeline.axis, chief_violation(result), offline_orders(result)
    return {
        "axis": {
            "title": axis.title,
            "readings": axis.readings,
            "dated": axis.dated,
            "crowded": axis.crowded,
        },
        "deadlines": result.record.instance.has_deadlines,
        "levels": [[rounded(sigma, 4), rounded(delta, 4)] for sigma, delta in result.levels],
        "topLevel": timeline.top_level,
        "mostRows": MOST_ROWS,
        "services": [
            [*mark, axis.label(service.time), axis.label(service.invested_until)]
            for mark, service in zip(timeline.marks, result.services, strict=True)
        ],
        "explanations": explanations(result, replayed.entries, index),
        "obstacle": plain(replayed.obstacle),
        "orders": [
            [place, axis.label(order.time), len(order.served)]
            for place, order in zip(timeline.orders, orders, strict=True)
        ],
        "requests": _requests(result, timeline, waits),
        "waiting": [timeline.waiting(), timeline.waiting(offline=True) if orders else []],
        "residual": timeline.residual,
        "checks": [_check(verdict, index) for verdict in result.checks],
        "chiefViolation": chief.id if chief else None,
    }


def _requests(result: Result, timeline: Timeline, waits: Sequence[Wait]) -> list[list[object]]:
    """Each wait, and then its arrival and any deadline as text."""
    labels = {
        q.id: [timeline.axis.label(time) for time in (q.arrival, q.deadline) if time is not None]
        for q in result.instance.requests
    }
    return [[plain(wait.id), *wait[1:], *labels[wait.id]] for wait in waits]


def _check(verdict: Verdict, index: Mapping[str, int]) -> dict[str, object]:
    return {
        "id": verdict.id,
        "claim": verdict.claim,
        "violated": verdict.status == "violated",
        "services": runs_of(verdict.services),
        "requests": runs_of(index[name] for name in verdict.requests if name in index),
    }
