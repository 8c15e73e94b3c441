"""Dual ascent in exact arithmetic: a certificate without a solver, for a small instance."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict

from invariants.numbers import ZERO, Number
from invariants.optimum.excess import arrival_times
from invariants.problem import Demand, Problem, price
from verified_jrp.offline.assignment import delay_or_none
from verified_jrp.offline.clock import Clock


def ascend(problem: Problem, clock: Clock | None = None) -> dict[str, Number]:
    """Raise each b_q as far as it goes, the latest arrival first, in O(n^2 L) operations.

    In the first round an item pays only for its own weight, and in the second for the sigmas too.
    The numbers are a certificate at every moment, so the clock may cut it short.
    """
    ascent = _Ascent(problem)
    requests = sorted(problem.requests, key=lambda request: request.arrival, reverse=True)
    for jointly in (False, True) if len({q.item for q in requests}) > 1 else (True,):
        for request in requests:
            if clock is None or clock.left:
                ascent.lift(request, jointly)
    return ascent.shares


class _Ascent:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.times = arrival_times(problem.requests)
        self.shares: dict[str, Number] = {request.id: ZERO for request in problem.requests}
        self.excess: dict[tuple[str, int], Number] = defaultdict(lambda: ZERO)
        self.slack: list[list[Number]] = [
            [line.sigma for line in problem.lines] for _ in self.times
        ]

    def lift(self, request: Demand, jointly: bool) -> None:
        weight, old = self.problem.weights[request.item], self.shares[request.id]
        owns = [line.delta * weight for line in self.problem.lines]
        share: Number = price(self.problem.lines, weight)
        reached = []
        for s in range(bisect_left(self.times, request.arrival), len(self.times)):
            delay = delay_or_none(request, self.times[s])
            if delay is None or delay >= share:
                break
            excess = self.excess[request.item, s]
            room = min(
                max(ZERO, own - excess) + (slack if jointly else ZERO)
                for own, slack in zip(owns, self.slack[s], strict=True)
            )
            share = min(share, max(old, delay) + room)
            reached.append((s, delay))
        self.shares[request.id] = share
        for s, delay in reached:
            before = self.excess[request.item, s]
            after = self.excess[request.item, s] = before + max(ZERO, share - max(old, delay))
            for line, own in enumerate(owns):
                self.slack[s][line] -= max(ZERO, after - max(before, own))
