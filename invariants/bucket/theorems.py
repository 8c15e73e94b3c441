"""What the bucket rule and the guard claim of a feasible schedule, given their certificate.

B is the sum of the certificate. Where the certificate is valid under the levels, B <= D OPT. No
check here follows the rule's steps: a schedule with such a certificate has its ratio, however it
was made.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from invariants.numbers import Number, Rational
from invariants.problem import Problem, price
from invariants.record import Guarantee, Record
from invariants.schedule import Order, Rejected, bill
from invariants.verdicts import Finding, at_most

RATIO = Rational(243, 20)  # 12.15


def bucket_count(record: Record[Order], _: Guarantee, __: Number) -> Iterator[Finding]:
    """The bucket rule makes at most one service for each request."""
    yield at_most(len(record.services), len(record.instance.requests))


def bucket_ratio(record: Record[Order], _: Guarantee, mass: Number) -> Iterator[Finding]:
    """The bucket rule's cost at the levels is at most 12.15 times its certificate's sum B."""
    at_levels = replace(record.instance, lines=record.levels)
    yield at_most(bill(at_levels, record.services).total, mass * RATIO)


def guard_ratio(record: Record[Order], guarantee: Guarantee, mass: Number) -> Iterator[Finding]:
    """The guard's cost is at most K max(B, P) + 12.15 B + P, where P prices all items at once."""
    problem = record.instance
    whole = price(problem.lines, problem.weight(request.item for request in problem.requests))
    bound = _k(guarantee) * max(mass, whole) + mass * RATIO + whole
    yield at_most(bill(problem, record.services).total, bound)


def guard_overhead(record: Record[Order], guarantee: Guarantee, _: Number) -> Iterator[Finding]:
    """The guard's cost is at most 2 + 12.15 / K times that of its heuristic alone.

    A heuristic that leaves a request unserved costs infinitely much, and nothing is claimed.
    """
    problem = record.instance
    if _serves_all(problem, guarantee.heuristic):
        alone = bill(problem, guarantee.heuristic).total
        yield at_most(bill(problem, record.services).total, alone * (2 + RATIO / _k(guarantee)))


def guard_follows(record: Record[Order], guarantee: Guarantee, _: Number) -> Iterator[Finding]:
    """If the guard never stepped in, it serves each request when its heuristic does."""
    if _figure(guarantee, "failed_tests") == 0:
        own, wanted = _times(record.services), _times(guarantee.heuristic)
        differing = [name for name in own if name not in wanted or own[name] != wanted[name]]
        note = "the heuristic serves these at other times" if differing else ""
        yield Finding(not differing, requests=differing, note=note)


def _serves_all(problem: Problem, orders: Iterable[Order]) -> bool:
    return _times(orders).keys() >= {request.id for request in problem.requests}


def _times(orders: Iterable[Order]) -> dict[str, Number]:
    return {name: order.time for order in orders for name in order.served}


def _k(guarantee: Guarantee) -> Number:
    if (k := _figure(guarantee, "k")) <= 0:
        raise Rejected("the guard's K must be positive")
    return k


def _figure(guarantee: Guarantee, name: str) -> Number:
    if name not in guarantee.figures:
        raise Rejected(f"the guarantee lacks the figure {name!r}")
    return guarantee.figures[name]
