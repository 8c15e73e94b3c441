"""The linear program in exact numbers, in the form of its dual, whose variables are the b_q.

    maximise   the sum of the b_q, less the sum of the m_s
    such that  b_q - d_q(s)             <= z_qs    q's offer at s
               sum of z_qs - delta w_i  <= u_isl   over item i, for the line l
               sum of u_isl - sigma     <= m_s     the surplus; its price is the fractional order

A certificate has every m_s = 0. Whatever is 0 for all b_q under their ceilings is left out.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from invariants.numbers import ZERO, Number, total
from invariants.optimum.branching import Choices
from invariants.optimum.excess import arrival_times, steepest_first
from invariants.problem import Problem
from verified_jrp.offline.assignment import delay_or_none
from verified_jrp.offline.clock import Clock

_MOST_ENTRIES = 1_500_000


class Unsolved(Exception):
    """The program is too large, or the solver failed on it or ran out of time."""


class Slacks(NamedTuple):
    """How far a point is inside each bound."""

    floors: list[Number | None]
    ceilings: list[Number | None]
    rows: list[Number | None]


class Formulation:
    """In each row, the sum of all its variables but the last, less the last, is at most its limit.

    The first variables are the b_q. A bound of None is no bound.
    """

    def __init__(self, problem: Problem, ceilings: Sequence[Number], clock: Clock) -> None:
        self._problem, self._most, self._clock = problem, ceilings, clock
        self._lines = steepest_first(problem.lines)
        self._times = arrival_times(problem.requests)
        self._entries = 0
        self.gains: list[int] = []
        self.floors: list[Number | None] = []
        self.ceilings: list[Number | None] = []
        self.rows: list[list[int]] = []
        self.limits: list[Number | None] = []
        for ceiling in ceilings:
            self._add_variable(1, ceiling)
        self.surplus_variables = [self._add_variable(-1, ZERO) for _ in self._times]
        self.surplus_rows = [self._add_time(s, offers) for s, offers in enumerate(self._offers())]

    def restrict(self, choices: Choices | None) -> None:
        """Make it the program for a leaf with these choices, or with None for a certificate."""
        every = range(len(self._lines) + 1)
        for time, variable in enumerate(self.surplus_variables):
            left = (choices or {}).get(time, every)
            self.floors[variable] = ZERO if 0 in left else None
            self.ceilings[variable] = ZERO if choices is None else None
            for line, row in enumerate(self.surplus_rows[time]):
                self.limits[row] = self._lines[line].sigma if line + 1 in left else None

    def slacks(self, values: Sequence[Number]) -> Slacks:
        sums = (total(values[v] for v in row[:-1]) - values[row[-1]] for row in self.rows)
        return Slacks(
            [None if f is None else v - f for f, v in zip(self.floors, values, strict=True)],
            [None if c is None else c - v for c, v in zip(self.ceilings, values, strict=True)],
            [None if c is None else c - v for c, v in zip(self.limits, sums, strict=True)],
        )

    def _offers(self) -> list[dict[str, list[tuple[int, Number]]]]:
        """For each time and item, the requests that can offer something, and their delays."""
        offers: list[dict[str, list[tuple[int, Number]]]] = [defaultdict(list) for _ in self._times]
        for q, request in enumerate(self._problem.requests):
            for s in range(bisect_left(self._times, request.arrival), len(self._times)):
                delay = delay_or_none(request, self._times[s])
                if delay is None or delay >= self._most[q]:
                    break
                offers[s][request.item].append((q, delay))
                self._count(1)
        return offers

    def _add_time(self, time: int, offers: Mapping[str, list[tuple[int, Number]]]) -> list[int]:
        paid: list[list[int]] = [[] for _ in self._lines]
        for item, waiting in offers.items():
            most = total(self._most[q] - delay for q, delay in waiting)
            owns = [line.delta * self._problem.weights[item] for line in self._lines]
            if most <= owns[-1]:
                continue
            if len(waiting) == 1:
                terms, spent = [waiting[0][0]], waiting[0][1]
            else:
                terms, spent = [self._add_excess([q], delay) for q, delay in waiting], ZERO
            for own, payers in zip(owns, paid, strict=True):
                if own < most:
                    payers.append(self._add_excess(terms, spent + own))
        return [
            self._add_row([*payers, self.surplus_variables[time]], line.sigma)
            for payers, line in zip(paid, self._lines, strict=True)
        ]

    def _add_excess(self, terms: Sequence[int], limit: Number) -> int:
        """A new variable that is at least 0, and at least the sum of the terms less the limit."""
        variable = self._add_variable(0, None)
        self._add_row([*terms, variable], limit)
        return variable

    def _add_variable(self, gain: int, ceiling: Number | None) -> int:
        self.gains.append(gain)
        self.floors.append(ZERO)
        self.ceilings.append(ceiling)
        return len(self.gains) - 1

    def _add_row(self, variables: list[int], limit: Number) -> int:
        self._count(len(variables))
        self.rows.append(variables)
        self.limits.append(limit)
        return len(self.rows) - 1

    def _count(self, entries: int) -> None:
        self._clock.check()
        self._entries += entries
        if self._entries > _MOST_ENTRIES:
            raise Unsolved
