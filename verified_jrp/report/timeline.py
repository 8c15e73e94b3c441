"""What the page and the figure both draw: a run as marks on one axis."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple, cast

from invariants.numbers import Number, nearby
from invariants.record import Kind, Record, Service
from invariants.schedule import Order
from invariants.verdicts import Verdict
from verified_jrp.model.errors import plain
from verified_jrp.report.axis import Axis
from verified_jrp.report.replay import Replay
from verified_jrp.report.residual import Curve, residual_curves
from verified_jrp.runs.result import Result
from verified_jrp.tables.calendars import Calendar

MOST_ROWS = 40  # with more requests than this, they are counted and not drawn one by one

# Okabe and Ito's colours, which stay apart under colour blindness. Each kind also has a shape.
COLOURS: dict[Kind, str] = {
    "primary": "#0072b2",
    "normal": "#009e73",
    "upgrade": "#e69f00",
    "tail": "#cc79a7",
}


class Mark(NamedTuple):
    """A service, with the end of its investment."""

    place: float
    until: float
    level: int
    kind: Kind
    pointer: int | None
    size: int  # the number of requests that it serves


class Wait(NamedTuple):
    """A request, with the numbers of the service and of the offline order that serve it."""

    id: str
    item: str
    place: float
    deadline: float | None
    service: int | None
    order: int | None


@dataclass(frozen=True)
class Timeline:
    """`waits` are in order of arrival, and `orders` are the places of the offline orders."""

    axis: Axis
    marks: list[Mark]
    waits: list[Wait]
    orders: list[float]
    residual: dict[int, Curve]

    @property
    def top_level(self) -> int:
        return max((mark.level for mark in self.marks), default=1)

    def waiting(self, *, offline: bool = False) -> Curve:
        """Steps (place, number of requests that wait from there on)."""
        places = self.orders if offline else [mark.place for mark in self.marks]
        changes = Counter(wait.place for wait in self.waits)
        ends = (wait.order if offline else wait.service for wait in self.waits)
        changes.subtract(places[number - 1] for number in ends if number is not None)
        steps = sorted(changes)
        return list(zip(steps, accumulate(changes[place] for place in steps), strict=True))


def drawable(result: Result[Order]) -> Result:
    """Another policy's orders are drawn in one lane, as services that invest nothing."""
    services = tuple(
        order
        if isinstance(order, Service)
        else Service(order.time, order.served, level=1, kind="primary", invested_until=order.time)
        for order in result.services
    )
    return cast(Result, replace(result, record=replace(result.record, services=services)))


def timeline_of(result: Result, replayed: Replay, calendar: Calendar | None) -> Timeline:
    record, orders = result.record, offline_orders(result)
    axis = Axis(_knots(record, orders), calendar)
    service_of, order_of = _numbers(record.services), _numbers(orders)
    waits = [
        Wait(
            request.id,
            plain(request.item),
            axis.place(request.arrival),
            None if request.deadline is None else axis.place(request.deadline),
            service_of.get(request.id),
            order_of.get(request.id),
        )
        for request in sorted(record.instance.requests, key=lambda q: nearby(q.arrival))
    ]
    marks = [_mark(service, record, axis) for service in record.services]
    residual = {} if record.policy else residual_curves(record, replayed.entries, axis)
    return Timeline(axis, marks, waits, [axis.place(order.time) for order in orders], residual)


def offline_orders(result: Result) -> list[Order]:
    """The best offline schedule that was found, in time order."""
    evidence = result.record.optimum
    return [] if evidence is None else sorted(evidence.schedule, key=lambda o: nearby(o.time))


def chief_violation(result: Result) -> Verdict | None:
    """The violation to show first. A variant breaks `rules` by design, so a lemma says more."""
    return min(result.violations, key=lambda verdict: verdict.id == "rules", default=None)


def _knots(record: Record, orders: Sequence[Order]) -> Iterator[Number]:
    requests, services = record.instance.requests, record.services
    times = [request.arrival for request in requests]
    times += (request.deadline for request in requests if request.deadline is not None)
    times += (service.invested_until for service in services)
    times += (order.time for order in orders)
    if times:
        yield from (min(times, key=nearby), max(times, key=nearby))
    yield from (service.time for service in services)


def _numbers(orders: Iterable[Order]) -> dict[str, int]:
    """For each request, the first order that names it."""
    numbers: dict[str, int] = {}
    for number, order in enumerate(orders, 1):
        for name in order.served:
            numbers.setdefault(name, number)
    return numbers


def _mark(service: Service, record: Record, axis: Axis) -> Mark:
    """A broken variant may name a level or a service that does not exist."""
    pointer = service.pointer
    return Mark(
        axis.place(service.time),
        axis.place(max(service.time, service.invested_until, key=nearby)),
        min(max(service.level, 1), len(record.levels) + 1),
        service.kind,
        pointer if isinstance(pointer, int) and 1 <= pointer <= len(record.services) else None,
        len(service.served),
    )
