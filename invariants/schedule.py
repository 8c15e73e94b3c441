"""Schedules: whether one is feasible, and what it costs. Every policy is priced by this code."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from invariants.numbers import ZERO, Number, total
from invariants.problem import Demand, Problem, price
from invariants.problem import Rejected as Rejected


@dataclass(frozen=True)
class Order:
    """The requests with these ids are served together at this time."""

    time: Number
    served: tuple[str, ...]


class Bill(NamedTuple):
    """What a schedule costs, in its two parts."""

    ordering: Number
    delay: Number

    @property
    def total(self) -> Number:
        return self.ordering + self.delay


def bill(problem: Problem, schedule: Sequence[Order]) -> Bill:
    """Price a schedule by the problem's lines.

    Raises `Rejected` unless it serves each request once, after arrival and by any deadline.
    """
    waiting = {request.id: request for request in problem.requests}
    ordering = ZERO
    delays = []
    for order in schedule:
        served = [_take(waiting, name, order.time) for name in order.served]
        ordering += price(problem.lines, problem.weight(request.item for request in served))
        delays.append(delay_of(served, order.time))
    if waiting:
        raise Rejected(f"{len(waiting)} of the requests are never served", waiting)
    return Bill(ordering, total(delays))


def delay_of(requests: Iterable[Demand], time: Number) -> Number:
    """The delay of requests served at `time`. The rays share one product with that long number."""
    rate = ZERO
    rest: Number = ZERO
    for request in requests:
        if request.rate is None:
            rest += request.delay(time)
        else:
            rate += request.rate
            rest -= request.rate * request.arrival
    return rest + rate * time


def _take(waiting: dict[str, Demand], name: str, time: Number) -> Demand:
    request = waiting.pop(name, None)
    if request is None:
        raise Rejected(f"request {name!r} is unknown or is served twice", [name])
    if time < request.arrival:
        raise Rejected(f"request {name!r} is served before it arrives", [name])
    if request.deadline is not None and time > request.deadline:
        raise Rejected(f"request {name!r} misses its deadline", [name])
    return request
