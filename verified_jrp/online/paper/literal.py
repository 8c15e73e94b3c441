"""The paper's algorithm on one page, with its steps and its names. Read this file first.

It keeps every value for each request and sums everything afresh, so it is slow. `algorithm.py` is
the fast version, and the tests hold the two equal. T1 to T5 are the rules for ties in
proofs_notes/proofs.md. An item of weight w has a counter that is full at w * delta (Theorem 2).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from invariants.numbers import ZERO, Number, total
from invariants.record import Investments, Kind, Selection, Service
from verified_jrp.model.costs import Cost
from verified_jrp.model.instance import Request
from verified_jrp.model.numbers import RationalLike
from verified_jrp.online.next_order import is_due, require_delay
from verified_jrp.online.paper.levels import levels_for
from verified_jrp.online.paper.residuals import Payable, earliest_time, residual
from verified_jrp.online.policy import Policy


@dataclass(eq=False)
class Active(Payable):
    """A request that has arrived and is unserved. Its delay is paid off up to `paid_until`."""

    level: int = 1
    pointer: int | None = None  # the number of a service; None is the paper's NULL


class LiteralAlgorithm(Policy[Service]):
    """Algorithms 1 and 2. Levels and services are numbered from 1."""

    def __init__(self, cost: Cost, weights: Mapping[str, RationalLike]) -> None:
        super().__init__(cost, weights)
        self.levels = levels_for(cost, self.weights)
        self.sigma = {level: line.sigma for level, line in enumerate(self.levels, 1)}
        self.delta = {level: line.delta for level, line in enumerate(self.levels, 1)}
        self.counter: dict[tuple[int, str], Number] = defaultdict(lambda: ZERO)
        self.active: list[Active] = []
        self.services: dict[int, Service] = {}
        self.invested: dict[int, Number] = {}  # the cost of each service's investment intervals

    def require_suitable(self, request: Request) -> None:
        require_delay(request)

    def admit(self, requests: list[Request]) -> None:
        """A request arrives with level 1 and no pointer, before a service of that instant (T1)."""
        self.active += [Active(request, paid_until=request.arrival) for request in requests]

    def eligible(self, level: int) -> list[Active]:
        """E: the active requests of at most this level."""
        return [q for q in self.active if q.level <= level]

    def next_order(self, until: Number | None, inclusive: bool) -> Service | None:
        """Level l triggers as soon as (T2) its eligible requests owe sigma_l in residual delay."""
        due = {
            level: earliest_time(self.eligible(level), reaches=sigma)
            for level, sigma in self.sigma.items()
            if self.eligible(level)
        }
        if not due or not is_due(t := min(due.values()), until, inclusive):
            return None
        return self.on_trigger(max(level for level in due if due[level] == t), t)  # T3

    def on_trigger(self, level: int, t: Number) -> Service:
        """Algorithm 1."""
        # Step 1: set the service's pointer. One that is not NULL wins: see proofs_notes/errata.md.
        triggering = [q for q in self.eligible(level) if q.level == level and residual(q, t) > 0]
        pointer = next((q.pointer for q in triggering if q.pointer is not None), None)
        kind: Kind = "primary" if pointer is None else "tail"
        if pointer is not None and self.services[pointer].kind == "tail":
            self.services[pointer] = replace(self.services[pointer], kind="normal")  # Definition 4

        # Step 2: upgrade the level if the witness set W (Definition 5) costs the next sigma.
        witness: list[int] = []
        if pointer is not None and level < len(self.levels):
            first_arrival = min(q.request.arrival for q in self.eligible(level))
            witness = [
                number
                for number, other in self.services.items()
                if other.kind == "normal" and other.level == level
                if other.time >= first_arrival  # T5
            ]
            if total(self.invested[number] for number in witness) >= self.sigma[level + 1]:
                level, kind = level + 1, "upgrade"

        begun = Service(t, (), level=level, kind=kind, invested_until=t, pointer=pointer)
        return self.make_service(replace(begun, triggering=named(triggering), witness=witness))

    def make_service(self, service: Service) -> Service:
        """Algorithm 2."""
        t, level, number = service.time, service.level, len(self.services) + 1
        eligible = self.eligible(level)
        paid_ahead = tuple((q.paid_until, named([q])) for q in eligible if q.paid_until > t)

        # Step 3: pay off the residual delay, then invest in future delay and serve the full items.
        for q in eligible:
            q.paid_until = max(q.paid_until, t)
        tau, self.invested[number], filled = self.invest(eligible, level, t)
        served = [q for q in eligible if q.item in filled]

        # Step 4: update the requests that are left, and the counters of the items served.
        self.active = [q for q in self.active if q not in served]
        for q in eligible:
            q.level, q.pointer = level, number
        for item in filled:
            self.counter[level, item] = ZERO

        self.services[number] = replace(
            service,
            served=named(served).plus,
            invested_until=tau,
            eligible=named(eligible),
            investments=Investments(self.invested[number], filled, paid_ahead),
        )
        return self.services[number]

    def invest(
        self, eligible: list[Active], level: int, t: Number
    ) -> tuple[Number, Number, dict[str, Number]]:
        """The investment phase: tau, the amount invested, and when each counter filled."""
        tau: Number = t
        invested: Number = ZERO
        filled: dict[str, Number] = {}
        while True:
            left = [q for q in eligible if q.item not in filled]
            of_item = {q.item: [p for p in left if p.item == q.item] for q in left}
            room = {
                i: self.delta[level] * self.weights[i] - self.counter[level, i] for i in of_item
            }
            if full := [item for item in of_item if room[item] == 0]:  # also as the budget ends: T4
                filled.update(dict.fromkeys(full, tau))
            elif not left or invested == self.sigma[level]:
                return tau, invested, filled
            else:  # tau moves on until the budget is spent or a counter is full
                tau = min(
                    earliest_time(left, reaches=self.sigma[level] - invested),
                    *(earliest_time(of_item[item], reaches=room[item]) for item in of_item),
                )
                for q in left:
                    invested += residual(q, tau)
                    self.counter[level, q.item] += residual(q, tau)
                    q.paid_until = max(q.paid_until, tau)


def named(requests: list[Active]) -> Selection:
    """A set of requests, as a record writes it."""
    return Selection(plus=tuple(q.request.id for q in requests))
