"""The accounts of proofs_notes/sharper-bound.md: a run's phases, seen from one offline schedule.

The names are that page's. Nothing here decides a claim: `lemmas.sharper` reads these accounts.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from invariants.ledger import Entry, Ledger
from invariants.numbers import ZERO, Number, Rational
from invariants.optimum.offline import OfflineService
from invariants.problem import Demand, accrued


@dataclass(eq=False, repr=False)
class Phase:
    """The time after one service above `level`, up to and including the next, its `closer`."""

    level: int
    parent: Phase | None
    closer: Entry | None
    linked: list[Entry] = field(default_factory=list)  # its own level's that are pointed to
    normal: list[Entry] = field(default_factory=list)
    hit: bool = False

    @property
    def upgrade(self) -> Entry | None:
        """The closer, if it is an upgrade from this phase's level."""
        closer = self.closer
        if closer and closer.kind == "upgrade" and closer.level == self.level + 1:
            return closer
        return None

    @property
    def parent_is_hit(self) -> bool:
        return self.parent is not None and self.parent.hit

    @property
    def price(self) -> int:
        return 1 if self.hit or self.upgrade is None else 2 + self.parent_is_hit

    def straddler(self, time: Number) -> Entry | None:
        """The linked service with t < time < tau, if there is one."""
        earlier = bisect_left(self.linked, time, key=lambda entry: entry.time)
        return self.linked[earlier - 1] if earlier and time < self.linked[earlier - 1].tau else None

    def ancestry(self) -> Iterator[Phase]:
        """This phase, its parent, and so on up to the top level."""
        phase: Phase | None = self
        while phase is not None:
            yield phase
            phase = phase.parent


@dataclass(slots=True)
class Late:
    """What exposed services of one phase invested in one order's requests after that order."""

    counted: Number = ZERO
    prepaid: Number = ZERO
    services: list[int] = field(default_factory=list)


class Accounts:
    """The phases that hold a linked service or an order or end in an upgrade.

    `around` has each order's phases. Takes time in proportion to the phases, the shadows and the
    sizes of the eligible sets.
    """

    def __init__(self, ledger: Ledger, schedule: Sequence[OfflineService]) -> None:
        self.levels = ledger.levels
        self.schedule = schedule
        self._closers = [
            [entry for entry in ledger.entries if entry.level > level]
            for level in range(1, len(self.levels) + 1)
        ]
        self._phases: dict[tuple[int, int], Phase] = {}
        for entry in ledger.entries:
            self._enter(entry)
        self.around = [self._place(order, ledger.entries) for order in schedule]
        self.phases = list(self._phases.values())

    @cached_property
    def shadowed(self) -> set[Entry]:
        return {
            entry
            for order, around in zip(self.schedule, self.around, strict=True)
            for phase in around[: order.level - 1]
            for entry in self.shadow(phase, order.time)
        }

    @cached_property
    def exposed(self) -> dict[Entry, Phase]:
        return {
            entry: phase
            for phase in self.phases
            for entry in (phase.normal if phase.hit else phase.linked)
            if entry not in self.shadowed
        }

    @cached_property
    def late(self) -> dict[tuple[int, Phase], Late]:
        """The late investments, by the order's index in the schedule and the service's phase."""
        times = [order.time for order in self.schedule]
        order_of = {r.id: k for k, order in enumerate(self.schedule) for r in order.requests}
        result: dict[tuple[int, Phase], Late] = defaultdict(Late)
        for entry, phase in self.exposed.items():
            served = {request.id for request in entry.served}
            for start, end, requests in entry.stretches:
                for index, group in _by_order(requests, order_of, bisect_left(times, end)).items():
                    late, since = result[index, phase], max(start, times[index])
                    prepaid = served if entry.time < times[index] else set()
                    late.prepaid += accrued((r for r in group if r.id in prepaid), since, end)
                    late.counted += accrued((r for r in group if r.id not in prepaid), since, end)
                    late.services.append(entry.number)
        return result

    def toll(self, phase: Phase) -> Rational:
        """What the upgrade from this phase, if any, adds to the sum of sigma over all services."""
        if phase.upgrade is None:
            return ZERO
        return (1 + phase.parent_is_hit) * phase.upgrade.sigma - self.levels[phase.level - 1].sigma

    def shadow(self, phase: Phase, time: Number) -> Iterator[Entry]:
        """The normal services that an order shadows if it hits this phase at this time."""
        if (straddler := phase.straddler(time)) and straddler.kind == "normal":
            yield straddler
        first = bisect_left(phase.normal, time, key=lambda entry: entry.time)
        for index in range(first, len(phase.normal)):
            if (index - first) * phase.normal[index].sigma >= self.levels[phase.level].sigma:
                return
            yield phase.normal[index]

    def _enter(self, entry: Entry) -> None:
        if entry.followers:
            self._phase(entry.level, entry.number).linked.append(entry)
        if entry.kind == "normal":
            self._phase(entry.level, entry.number).normal.append(entry)
        if entry.kind == "upgrade" and entry.level > 1:
            self._phase(entry.level - 1, entry.number)

    def _phase(self, level: int, number: int) -> Phase:
        """The phase of this level that holds service `number` and the moments just before it."""
        parent = None
        for above in range(len(self.levels), level - 1, -1):
            closers = self._closers[above - 1]
            index = bisect_left(closers, number, key=lambda entry: entry.number)
            if (above, index) not in self._phases:
                closer = closers[index] if index < len(closers) else None
                self._phases[above, index] = Phase(above, parent, closer)
            parent = self._phases[above, index]
        assert parent is not None
        return parent

    def _place(self, order: OfflineService, entries: Sequence[Entry]) -> list[Phase]:
        """The phases around an order, from level 1 up. It hits those below its own level."""
        following = bisect_left(entries, order.time, key=lambda entry: entry.time) + 1
        phases = list(self._phase(1, following).ancestry())
        for phase in phases[: order.level - 1]:
            phase.hit = True
        return phases


def _by_order(
    requests: Sequence[Demand], order_of: Mapping[str, int], orders: int
) -> dict[int, list[Demand]]:
    """Those of the requests that the first so many orders serve."""
    groups: dict[int, list[Demand]] = defaultdict(list)
    for request in requests:
        if (index := order_of[request.id]) < orders:
            groups[index].append(request)
    return groups
