"""Bounds at any size: the first-order method proposes certificates, and local search schedules."""

from __future__ import annotations

from math import floor, frexp, inf
from time import monotonic

from invariants.numbers import Number, Rational
from verified_jrp.offline.bounds import Bounds, repaired
from verified_jrp.offline.clock import Clock
from verified_jrp.offline.first_order_method import Descent
from verified_jrp.offline.float_problem import Sketch
from verified_jrp.offline.local_search import Planner

_FIRST_ROUNDS = 40
_CHECKED_AT_ONCE = 1000  # requests; more are checked when they are used
_MARGIN = 1e-8  # taken off each share, so that rounding errors leave no surplus


class Estimate:
    """Making one takes near-linear time, whatever the clock says, and gives the first bounds."""

    def __init__(self, bounds: Bounds) -> None:
        self._bounds = bounds
        self._sketch = Sketch(bounds.problem)
        self._descent = Descent(self._sketch)
        self._planner = Planner(self._sketch)
        self._descent.run(_FIRST_ROUNDS, 1.5, 0.015, Clock(inf))
        started = monotonic()
        self._planner.round(self._descent.orders, 0.5)
        self._propose()
        self._overhead = monotonic() - started

    def refine(self, rounds: int, clock: Clock) -> None:
        """Descend for this many more rounds, and search from the fractional orders reached."""
        if clock.left < 3 * self._overhead:
            return
        clock = Clock(clock.left - 2 * self._overhead)
        self._descent.run(rounds, 0.3, 1 / rounds, clock.share(0.5))
        for offset in (0.5, 0.2, 0.8):
            self._planner.round(self._descent.orders, offset)
            if clock.left < 4 * self._overhead:
                break
        self._planner.improve(self._descent.orders, clock)
        self._propose()

    def program_size(self) -> int:
        """About how many rows the linear program needs."""
        return self._descent.count_offers() * (1 + len(self._bounds.problem.lines) // 8)

    def _propose(self) -> None:
        self._bounds.offer_plan(self._planner.plan)
        shares = zip(self._bounds.problem.requests, self._descent.feasible_shares(), strict=True)
        exact = {request.id: self._exact(share) for request, share in shares}
        at_once = len(exact) <= _CHECKED_AT_ONCE
        self._bounds.offer_shares(repaired(self._bounds.problem, exact) if at_once else exact)

    def _exact(self, share: float) -> Number:
        """Rounded down to a short fraction of the unit."""
        mantissa, exponent = frexp(share * (1 - _MARGIN))
        return floor(mantissa * 2**28) * Rational(2) ** (exponent - 28) * self._sketch.unit
