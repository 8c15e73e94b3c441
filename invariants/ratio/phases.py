"""The accounts of proofs_notes/sharper-bound.md: a run's phases, seen from one offline schedule.

The names are that page's. Nothing here decides a claim: `sharper` reads these accounts.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import ceil

from invariants.ledger import Entry, Ledger
from invariants.numbers import ZERO, Number, Rational
from invariants.optimum.offline import OfflineService
from invariants.problem import Demand, accrued

REBATE = Rational(1, 8)  # of a phase that climbs from level 2 or above, in units of its sigma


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
        """The closer, if it is an upgrade from this phase's level. The phase then *climbs*."""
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

    def normal_from(self, time: Number) -> range:
        """The places in `normal` of the services at this time or later."""
        return range(bisect_left(self.normal, time, key=lambda e: e.time), len(self.normal))

    def ancestry(self) -> Iterator[Phase]:
        """This phase, its parent, and so on up to the top level."""
        phase: Phase | None = self
        while phase is not None:
            yield phase
            phase = phase.parent


@dataclass(slots=True)
class Late:
    """What exposed services of one phase invested late in one order's requests.

    `served` is the part that a service before the order put into requests that it serves itself.
    `dips` says whether the order dips at the phase's level.
    """

    dips: bool
    amount: Number = ZERO
    served: Number = ZERO
    services: list[int] = field(default_factory=list)

    @property
    def prepaid(self) -> Number:
        return self.served if self.dips else ZERO

    @property
    def counted(self) -> Number:
        return self.amount - self.prepaid


class Accounts:
    """The phases that hold a linked service or an order or end in an upgrade.

    `around` has each order's phases. Takes time in proportion to the phases, the shadows and the
    sizes of the eligible sets.
    """

    def __init__(self, ledger: Ledger, schedule: Sequence[OfflineService]) -> None:
        self.levels = ledger.levels
        self.schedule = schedule
        self._by_level = ledger.by_level
        self._arrivals: dict[int, list[Number]] = {}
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
        return {entry for index in range(len(self.schedule)) for entry in self.shadow(index)}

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
        result: dict[tuple[int, Phase], Late] = {}
        for entry, phase in self.exposed.items():
            served, before_tau = {r.id for r in entry.served}, bisect_left(times, entry.tau)
            for start, end, requests in entry.stretches:
                for index, group in _by_order(requests, order_of, before_tau).items():
                    if (index, phase) not in result:
                        result[index, phase] = Late(self.dips(index, phase.level))
                    late = result[index, phase]
                    late.amount += accrued(group, start, end)
                    if entry.time < times[index]:
                        late.served += accrued((r for r in group if r.id in served), start, end)
                    late.services.append(entry.number)
        return result

    def toll(self, phase: Phase) -> Rational:
        """What the upgrade from this phase, if any, adds to the sum of sigma over all services."""
        if phase.upgrade is None:
            return ZERO
        return (1 + phase.parent_is_hit) * phase.upgrade.sigma - self.levels[phase.level - 1].sigma

    def net_toll(self, phase: Phase) -> Rational:
        """The toll less the rebate."""
        has_rebate = phase.upgrade is not None and phase.level > 1
        return self.toll(phase) - has_rebate * REBATE * self.levels[phase.level - 1].sigma

    def pinned(self, phase: Phase) -> list[Entry]:
        """If a phase below the top does not climb, its last normal services: too few to climb."""
        count = 0 if phase.upgrade else self._to_climb(phase) - 1
        return phase.normal[-count:] if count > 0 else []

    def straddler(self, index: int, level: int) -> Entry | None:
        """The service of this level that straddles the order with this index, if there is one."""
        return self.around[index][level - 1].straddler(self.schedule[index].time)

    def dips(self, index: int, level: int) -> bool:
        """Whether the order is straddled, and the normal services to come below are all pinned."""
        if not self.straddler(index, level):
            return False
        if level == 1:
            return True
        below = self.around[index][level - 2]
        return len(below.normal_from(self.schedule[index].time)) <= len(self.pinned(below))

    def sheltered(self, index: int, level: int) -> bool:
        """The premise of step 10b, under which nothing is counted for the order at this level."""
        phase = self.around[index][level - 1]
        return (
            phase.hit
            and not phase.parent_is_hit
            and self.dips(index, level + 1)
            and not self.straddler(index, level)
        )

    def shadow(self, index: int) -> list[Entry]:
        """The normal services that the order with this index shadows."""
        order = self.schedule[index]
        hit = self.around[index][: order.level - 1]
        entries = self.pinned(hit[-1]) if hit else []
        for phase in hit:
            if (straddler := phase.straddler(order.time)) and straddler.kind == "normal":
                entries.append(straddler)
            later = phase.normal_from(order.time)[: self._to_climb(phase)]
            entries += (phase.normal[place] for place in later)
        return list(dict.fromkeys(entries))

    def has_newcomer(self, index: int, straddler: Entry) -> bool:
        """The premise of step 5b, for an order and a service that straddles it.

        A request arrives after the service and by the order's time, and is eligible for some
        service of the same level.
        """
        if (level := straddler.level) not in self._arrivals:
            eligible = {r.id: r.arrival for entry in self._by_level[level] for r in entry.eligible}
            self._arrivals[level] = sorted(eligible.values())
        arrivals, time = self._arrivals[level], self.schedule[index].time
        return bisect_right(arrivals, straddler.time) < bisect_right(arrivals, time)

    def _to_climb(self, phase: Phase) -> int:
        """The fewest services of the phase whose sigma adds up to that of the next level."""
        sigma, above = self.levels[phase.level - 1].sigma, self.levels[phase.level].sigma
        return ceil(above / sigma) if sigma > 0 else len(phase.normal)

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
