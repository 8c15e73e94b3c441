"""The waiting requests by level, and when their residual delay next triggers a service."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from invariants.numbers import ZERO, Number
from invariants.problem import Level
from verified_jrp.online.paper.cohorts import Cohort, load_of
from verified_jrp.online.sums import DelaySum, Polynomial, plus, reach


class Trigger(NamedTuple):
    """At `time`, the residual delay up to each of these levels first reaches that level's sigma."""

    time: Number
    levels: list[int]


class Backlog:
    """The active requests. Each level keeps a running sum, so an arrival looks at no other.

    The sums up to each level are kept too, so an arrival adds only short numbers to long ones.
    """

    def __init__(self, levels: Sequence[Level]) -> None:
        self._levels = levels
        self._cohorts: list[list[Cohort]] = [[] for _ in levels]
        self._residual = [DelaySum() for _ in levels]
        self._eligible: list[Polynomial] = [[ZERO] for _ in levels]
        self._swept: Number | None = None

    def up_to(self, level: int) -> list[Cohort]:
        """The cohorts of at most this level."""
        return [cohort for cohorts in self._cohorts[:level] for cohort in cohorts]

    def add(self, cohort: Cohort) -> None:
        """Count a cohort's residual delay from the time that it is paid up to."""
        self._cohorts[cohort.level - 1].append(cohort)
        self._residual[cohort.level - 1].add(load_of(cohort), cohort.paid_until)

    def remove(self, cohorts: Sequence[Cohort], time: Number) -> None:
        """Take out the cohorts that a service at `time` deals with."""
        self._swept = time
        leaving = set(cohorts)
        for level in sorted({cohort.level for cohort in cohorts}):
            staying = [cohort for cohort in self._cohorts[level - 1] if cohort not in leaving]
            self._cohorts[level - 1] = []
            self._residual[level - 1] = DelaySum()
            for cohort in staying:
                self.add(cohort)
        self._eligible = list(accumulate((own.polynomial for own in self._residual), plus))

    def next_trigger(self, until: Number | None) -> Trigger | None:
        """The earliest trigger (tie rule 2), if there is one by `until`."""
        while True:
            change = min((s.end for s in self._residual if s.end is not None), default=None)
            if change is None or (until is not None and until <= change):
                return self._trigger_by(until)
            if trigger := self._trigger_by(change):
                return trigger
            for index, residual in enumerate(self._residual):
                if residual.end is not None and residual.end == change:
                    added = residual.step()
                    self._eligible[index:] = [plus(sum_, added) for sum_ in self._eligible[index:]]
            self._swept = change if self._swept is None else max(self._swept, change)

    def _trigger_by(self, end: Number | None) -> Trigger | None:
        """As `next_trigger`, where no sum changes its polynomial before `end`."""
        if self._swept is None or (end is not None and end <= self._swept):
            return None
        trigger = None
        for level, (sigma, _) in enumerate(self._levels, 1):
            time = reach(self._eligible[level - 1], sigma, self._swept, end)
            if time is None:
                continue
            if trigger is None or time < trigger.time:
                trigger, end = Trigger(time, []), time
            trigger.levels.append(level)
        return trigger
