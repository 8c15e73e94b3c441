"""Which method works on which part of a problem, and for how long."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from invariants.numbers import Number, Rational, total
from invariants.optimum.branching import independent_parts
from invariants.optimum.certificate import Evidence, lower_bound
from invariants.optimum.excess import arrival_times
from invariants.problem import Demand, Problem, levelled_off
from invariants.schedule import Order, Rejected, bill
from verified_jrp.offline.bounds import Bounds
from verified_jrp.offline.clock import Clock
from verified_jrp.offline.dual_ascent import ascend
from verified_jrp.offline.dynamic_program import STEPS, exact_optimum

if TYPE_CHECKING:
    from verified_jrp.offline.large_instances import Estimate

_SMALL = 40  # requests
_ENUMERABLE = 300  # requests, past which the dynamic program is not worth a try
_STEPS_PER_REQUEST = 100
_ASCENT_SECONDS_PER_REQUEST = 0.001
_CHECK_SECONDS_PER_REQUEST = 0.00002
_ROWS_PER_SECOND = 8000
_MOST_ROWS = 250_000
_AS_CLOSE_AS_FLOATS_GET = 1 + Rational(1, 10**7)


@dataclass(frozen=True)
class Optimum:
    """`lower <= OPT <= upper`, and they are equal only where that is proved.

    The evidence's schedule costs `upper`, and the evidence proves the lower bound `certified`.
    A `lower` above that rests on the dynamic program, which leaves no evidence.
    """

    lower: Number
    upper: Number
    evidence: Evidence
    certified: Number


def solve(problem: Problem, *, seconds: float, hint: Sequence[Order] = ()) -> Optimum:
    """Bound OPT in about `seconds`, apart from a first pass and a last check of near-linear time.

    The result is exact for 25 requests on 4 items and for any 10 requests, even in 0 seconds. Its
    schedule is no dearer than `hint`, if that is feasible.
    """
    relaxed = levelled_off(problem)
    found = _solve(relaxed, seconds, hint)
    if relaxed is problem:
        return found
    schedule = _within_reach(problem, found.evidence.schedule)
    evidence = replace(found.evidence, schedule=schedule)
    return replace(found, upper=bill(problem, schedule).total, evidence=evidence)


def _within_reach(problem: Problem, schedule: Sequence[Order]) -> tuple[Order, ...]:
    """A request that would wait past the end of its stand-in is ordered alone, on arrival."""
    time = {name: order.time for order in schedule for name in order.served}
    late = {
        request.id: Order(request.arrival, (request.id,))
        for request in problem.requests
        if request.reach is not None and time[request.id] - request.arrival > request.reach
    }
    kept = (Order(o.time, tuple(name for name in o.served if name not in late)) for o in schedule)
    return tuple(sorted((o for o in (*kept, *late.values()) if o.served), key=lambda o: o.time))


def _solve(problem: Problem, seconds: float, hint: Sequence[Order]) -> Optimum:
    clock = Clock(seconds)
    clock.reserve(min(seconds / 4, _CHECK_SECONDS_PER_REQUEST * len(problem.requests)))
    parts = [_Part(part) for part in independent_parts(problem)]
    _take_hint(parts, hint)
    for part in parts:
        part.start(STEPS if len(problem.requests) <= _SMALL else _STEPS_PER_REQUEST * part.size)
    for part, share in _turns(parts, clock.share(0.7)):
        part.refine(300, share)
    for part, share in _turns(parts, clock, at_least=0.2):
        part.close(share)
    for rounds in (1200, 5000, 20_000):
        for part, share in _turns(parts, clock):
            part.refine(rounds, share)
    return _conclude(problem, parts)


class _Part(Bounds):
    """numpy and HiGHS are imported only when a part needs them."""

    estimate: Estimate | None = None

    @property
    def size(self) -> int:
        return len(self.problem.requests)

    def start(self, steps: int) -> None:
        """The first bounds, which no clock limits. `steps` are for the dynamic program."""
        times = len(arrival_times(self.problem.requests))
        if self.size * times <= _SMALL**2 or times == 1:
            self.offer_shares(ascend(self.problem))
            if self.closed or self._enumerate(steps):
                return
        from verified_jrp.offline.large_instances import Estimate

        self.estimate = Estimate(self)
        if 2 * self.lower < self.upper:  # the numbers span more than floats can resolve
            self.offer_shares(ascend(self.problem, Clock(_ASCENT_SECONDS_PER_REQUEST * self.size)))

    def refine(self, rounds: int, clock: Clock) -> None:
        settled = self.optimal or self.tree or self.upper <= self.lower * _AS_CLOSE_AS_FLOATS_GET
        if self.estimate is not None and not settled:
            self.estimate.refine(rounds, clock)

    def close(self, clock: Clock) -> None:
        from verified_jrp.offline.branch_and_bound import close_gap

        if self.estimate is None or self.estimate.program_size() <= _largest_program(clock):
            self.repair()
            close_gap(self, clock)
        if not self.closed and not self.optimal and self.size <= _ENUMERABLE:
            self._enumerate(4 * STEPS, clock)

    def _enumerate(self, steps: int, clock: Clock | None = None) -> bool:
        if found := exact_optimum(self.problem, steps, clock):
            self.offer_schedule(found[1])
            self.optimal = True
        return self.optimal


def _largest_program(clock: Clock) -> float:
    """The rows of a linear program that has a chance to be solved in time."""
    return min(_MOST_ROWS, _ROWS_PER_SECOND * clock.left)


def _turns(
    parts: Sequence[_Part], clock: Clock, at_least: float = 0
) -> Iterator[tuple[_Part, Clock]]:
    """The parts with a gap, smallest first, each with time in proportion to its size."""
    waiting = sorted((part for part in parts if not part.closed), key=lambda part: part.size)
    size = sum(part.size for part in waiting)
    for part in waiting:
        if not clock.left:
            return
        share = clock.share(max(at_least, part.size / size))
        yield part, share
        clock.reserve(share.reserved)
        size -= part.size


def _take_hint(parts: Sequence[_Part], hint: Sequence[Order]) -> None:
    """Only the hint's groups are used: each is served when the last of its requests arrives."""
    order_of = {name: number for number, order in enumerate(hint) for name in order.served}
    for part in parts if hint else ():
        groups: dict[int | None, list[Demand]] = defaultdict(list)
        for request in part.problem.requests:
            groups[order_of.get(request.id)].append(request)
        with suppress(Rejected):
            part.offer_groups(groups.values())


def _conclude(problem: Problem, parts: Sequence[_Part]) -> Optimum:
    evidence = _evidence(problem, parts)
    try:
        certified = lower_bound(problem, evidence)
    except Rejected:  # the floats were further off than their margin allows for
        for part in parts:
            part.repair()
        evidence = _evidence(problem, parts)
        certified = lower_bound(problem, evidence)
    enumerated = total(part.upper - part.lower for part in parts if part.optimal)
    return Optimum(certified + enumerated, total(p.upper for p in parts), evidence, certified)


def _evidence(problem: Problem, parts: Sequence[_Part]) -> Evidence:
    """The parts' evidence together, with requests in file order."""
    place = {request.id: number for number, request in enumerate(problem.requests)}
    schedule = tuple(
        Order(order.time, tuple(sorted(order.served, key=place.__getitem__)))
        for part in parts
        for order in part.schedule
    )
    shares = {name: share for part in parts for name, share in part.shares.items()}
    trees = {number: part.tree for number, part in enumerate(parts) if part.tree}
    return Evidence(schedule, {name: shares[name] for name in place}, trees)
