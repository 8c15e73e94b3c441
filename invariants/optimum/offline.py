"""The offline side of the lemmas: certified bounds on OPT, and one concrete schedule."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from invariants.levels import undercuts
from invariants.numbers import ZERO, Number, Rational
from invariants.optimum.certificate import Evidence, lower_bound
from invariants.problem import Demand, Level, Problem
from invariants.schedule import Order, bill, delay_of
from invariants.verdicts import Finding

WANTS_BOUNDS = "too little is known about OPT"
NO_SCHEDULE = Finding(None, note=WANTS_BOUNDS)


class Bounds(NamedTuple):
    """lower <= OPT <= upper. Without a schedule there is no upper bound."""

    lower: Number = ZERO
    upper: Number | None = None

    def covers(
        self, amount: Number, factor: Rational | int, services: Iterable[int] = ()
    ) -> Finding:
        """The claim `amount <= factor * OPT`, which is unknown if it falls between the bounds."""
        if amount <= self.lower * factor:
            return Finding(True, amount, self.lower * factor, services)
        if self.upper is not None and amount > self.upper * factor:
            return Finding(False, amount, self.upper * factor, services)
        return Finding(None, amount, self.lower * factor, services, note=WANTS_BOUNDS)


class OfflineService(NamedTuple):
    """lambda*: an order of the offline schedule, at the level that is cheapest for it."""

    time: Number
    level: int
    sigma: Rational
    delta: Rational
    requests: list[Demand]
    weight: Rational
    delay: Number


class Offline(NamedTuple):
    """Bounds on OPT under the cost f and under the levels g, and the best schedule under g."""

    under_cost: Bounds = Bounds()
    under_levels: Bounds = Bounds()
    schedule: Sequence[OfflineService] | None = None


def read_evidence(
    problem: Problem,
    levels: Sequence[Level],
    evidence: tuple[Evidence | None, Evidence | None],
    trusted: tuple[Number, Number] = (ZERO, ZERO),
) -> Offline:
    """Verify the evidence about OPT under f and under g. Raises `Rejected` if any of it is wrong.

    `trusted` holds lower bounds that the caller vouches for, such as a dynamic program's optimum.
    Any schedule bounds both optima from above. If f <= g, a lower bound under f is one under g.
    """
    problems = problem, replace(problem, lines=tuple(levels))
    lower = [
        bound if item is None else max(bound, lower_bound(priced, item))
        for priced, item, bound in zip(problems, evidence, trusted, strict=True)
    ]
    if not undercuts(levels, problem):
        lower[1] = max(lower)
    schedules = [item.schedule for item in evidence if item is not None]
    if not schedules:
        return Offline(Bounds(lower[0]), Bounds(lower[1]))
    under_f, under_g = ([bill(priced, s).total for s in schedules] for priced in problems)
    best = schedules[under_g.index(min(under_g))]
    return Offline(
        Bounds(lower[0], min(under_f)),
        Bounds(lower[1], min(under_g)),
        _at_levels(problem, levels, best),
    )


def _at_levels(
    problem: Problem, levels: Sequence[Level], schedule: Sequence[Order]
) -> list[OfflineService]:
    by_id = {request.id: request for request in problem.requests}
    services = []
    for order in sorted((order for order in schedule if order.served), key=lambda o: o.time):
        requests = [by_id[name] for name in order.served]
        weight = problem.weight(request.item for request in requests)
        prices = [sigma + delta * weight for sigma, delta in levels]
        index = prices.index(min(prices))
        delay = delay_of(requests, order.time)
        services.append(
            OfflineService(order.time, index + 1, *levels[index], requests, weight, delay)
        )
    return services
