"""The ledger: what the record says happened, with the costs of Definition 11 worked out.

It takes each recorded decision as it comes, right or wrong, so the lemmas can be checked on any
variant. Amounts are never taken from the record: they follow from its times and the delays.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from invariants.numbers import ZERO, Number, Rational, total
from invariants.problem import Demand, Level, Problem, accrued, price
from invariants.record import Investments, Kind, Service, Unstated
from invariants.schedule import Rejected, delay_of
from invariants.selections import expand, late_starts


class Stretch(NamedTuple):
    """A service invested in these requests' delay from `start` to `end`."""

    start: Number
    end: Number
    requests: list[Demand]


@dataclass(eq=False, repr=False)
class Entry:
    """One service. `kind` is its kind so far, which follows from the pointers (Definition 4)."""

    number: int
    time: Number
    tau: Number
    level: int
    sigma: Rational
    delta: Rational
    kind: Kind
    served: list[Demand]
    weight: Rational
    delay: Number  # of the requests that it serves
    meets: list[Entry] = field(default_factory=list)  # those whose [t, tau] touches its own

    # Known where the record has pointers.
    pointer: Entry | None = None
    followers: list[Entry] = field(default_factory=list)  # the services that point to it
    made_normal: Entry | None = None  # its pointer, if that was a tail until now
    head: Entry | None = None  # the last primary or upgrade service of its chain
    tails: list[Entry] = field(default_factory=list)  # for a head: the tails that it has now
    previous: Entry | None = None  # the last service of its level before it

    # Known where the record has every detail.
    triggering: list[Demand] = field(default_factory=list)
    request_pointers: list[int] = field(default_factory=list)  # of those, where not NULL
    eligible: list[Demand] = field(default_factory=list)
    witness: Sequence[int] = ()
    witness_of: list[Entry] = field(default_factory=list)  # the upgrades that it is a witness of
    earlier_normal: list[Entry] = field(default_factory=list)  # its requests' last normal services
    stretches: list[Stretch] = field(default_factory=list)
    triggering_delay: Number = ZERO
    investment: Number = ZERO

    @property
    def shared(self) -> Rational:
        return self.sigma if self.served else ZERO

    @property
    def individual(self) -> Rational:
        return self.delta * self.weight

    @property
    def charged(self) -> Number:
        return self.shared + self.triggering_delay + self.investment


class Ledger:
    """The services so far. `add` raises `Rejected` for one that describes no possible event."""

    def __init__(self, problem: Problem, levels: Sequence[Level]) -> None:
        self.problem = problem
        self.levels = levels
        self.live = False  # whether the run is this project's own, so that its levels are ours
        self.entries: list[Entry] = []
        self.requests: dict[str, Demand] = {}
        self.unserved: dict[str, Demand] = {}
        self.has_pointers = self.has_details = True
        self.by_level: dict[int, list[Entry]] = defaultdict(list)
        self.normal_by_level: dict[int, list[Entry]] = defaultdict(list)
        self.upgrades_to: dict[int, list[Entry]] = defaultdict(list)
        # Running totals.
        self.individual: Number = ZERO
        self.delay: Number = ZERO
        self.triggering_delay: Number = ZERO
        self.investment: Number = ZERO
        self._open: list[Entry] = []  # the services whose tau has not passed
        self._left: list[Sequence[str]] = []
        self._paid_until: dict[str, Number] = {}
        self._pointer: dict[str, int] = {}
        self._last_normal: dict[str, Entry] = {}

    def arrive(self, request: Demand) -> None:
        self.requests[request.id] = self.unserved[request.id] = request
        self._paid_until[request.id] = request.arrival

    def add(self, service: Service) -> Entry:
        entry = self._entry(service)
        if isinstance(service.pointer, Unstated):
            self.has_pointers = self.has_details = False
        elif self.has_pointers:
            self._link(entry, service.pointer)
        if self.has_details:
            self._detail(entry, service)
        for request in entry.served:
            del self.unserved[request.id]
        self._open = [other for other in self._open if other.tau >= entry.time]
        for other in self._open:
            other.meets.append(entry)
            entry.meets.append(other)
        self._open.append(entry)
        self.entries.append(entry)
        self.by_level[entry.level].append(entry)
        self.individual += entry.individual
        self.delay += entry.delay
        self.triggering_delay += entry.triggering_delay
        self.investment += entry.investment
        return entry

    def of_kind(self, *kinds: Kind) -> list[Entry]:
        return [entry for entry in self.entries if entry.kind in kinds]

    def charged(self, *kinds: Kind) -> Number:
        return total(entry.charged for entry in self.of_kind(*kinds))

    def cost_at_levels(self) -> Number:
        """ALG as the paper prices it: each order at its service's level, plus the delay."""
        return total(entry.shared for entry in self.entries) + self.individual + self.delay

    def cost(self) -> Number:
        """ALG with each order priced by the instance's cost f."""
        return total(price(self.problem.lines, e.weight) for e in self.entries) + self.delay

    def _entry(self, service: Service) -> Entry:
        time, tau, last = service.time, service.invested_until, self.entries[-1:]
        if not 1 <= service.level <= len(self.levels):
            raise Rejected(f"there is no level {service.level}")
        if tau < time or (last and time < last[0].time):
            raise Rejected("its times are out of order")
        if len(set(service.served)) < len(service.served):
            raise Rejected("it serves a request twice", service.served)
        served = self._active(service.served, time)
        sigma, delta = self.levels[service.level - 1]
        weight = self.problem.weight(request.item for request in served)
        number, kind, delay = len(self.entries) + 1, service.kind, delay_of(served, time)
        return Entry(number, time, tau, service.level, sigma, delta, kind, served, weight, delay)

    def _active(self, names: Sequence[str] | Mapping[str, None], time: Number) -> list[Demand]:
        """The requests with these ids, which must have arrived and be unserved."""
        if unknown := [name for name in names if name not in self.unserved]:
            raise Rejected("it names requests that are unknown or already served", unknown)
        requests = [self.unserved[name] for name in names]
        if requests and max(request.arrival for request in requests) > time:
            early = [request.id for request in requests if request.arrival > time]
            raise Rejected("it names requests that have not arrived", early)
        return requests

    def _earlier(self, number: int) -> Entry:
        if not 1 <= number <= len(self.entries):
            raise Rejected(f"there is no earlier service {number}")
        return self.entries[number - 1]

    def _link(self, entry: Entry, pointer: int | None) -> None:
        entry.previous = next(reversed(self.by_level[entry.level]), None)
        if pointer is None:
            entry.kind, entry.head = "primary", entry
            return
        entry.pointer = target = self._earlier(pointer)
        target.followers.append(entry)
        assert target.head is not None
        if target.kind == "tail":
            target.kind, entry.made_normal = "normal", target
            target.head.tails.remove(target)
            self.normal_by_level[target.level].append(target)
        if entry.kind == "upgrade":
            entry.head = entry
            self.upgrades_to[entry.level].append(entry)
        else:
            entry.kind, entry.head = "tail", target.head
            target.head.tails.append(entry)

    def _detail(self, entry: Entry, service: Service) -> None:
        if (
            service.triggering is None
            or service.eligible is None
            or service.witness is None
            or service.investments is None
        ):
            self.has_details = False
            return
        entry.triggering = self._active(expand(service.triggering, self._left), entry.time)
        entry.eligible = self._active(expand(service.eligible, self._left), entry.time)
        pointers = {self._pointer.get(request.id) for request in entry.triggering}
        entry.request_pointers = sorted(p for p in pointers if p is not None)
        entry.witness = service.witness
        if entry.kind == "upgrade":
            for number in dict.fromkeys(entry.witness):
                self._earlier(number).witness_of.append(entry)
        if normal := entry.made_normal:
            names = [request.id for request in normal.eligible]
            earlier = dict.fromkeys(map(self._last_normal.get, names))
            normal.earlier_normal = [other for other in earlier if other is not None]
            self._last_normal.update(dict.fromkeys(names, normal))
        self._pay_off(entry)
        self._invest(entry, service.investments)
        served = set(service.served)
        self._left.append([request.id for request in entry.eligible if request.id not in served])
        self._pointer.update(dict.fromkeys(self._left[-1], entry.number))

    def _pay_off(self, entry: Entry) -> None:
        """Pay the eligible requests' residual delay up to the service's time."""
        alike: dict[int, list[Demand]] = defaultdict(list)  # by the object they are paid up to
        for request in entry.eligible:
            alike[id(self._paid_until[request.id])].append(request)
        for requests in alike.values():
            if (since := self._paid_until[requests[0].id]) < entry.time:
                entry.triggering_delay += accrued(requests, since, entry.time)
                self._paid_until.update((request.id, entry.time) for request in requests)

    def _invest(self, entry: Entry, investments: Investments) -> None:
        """Invest over the stretches that the record gives, even if they were paid for before."""
        filled = {**investments.filled}  # keeps each time alive, as they are told apart by `id`
        starts = late_starts(investments, self._left)
        if any(not entry.time <= time <= entry.tau for time in filled.values()):
            raise Rejected("a counter fills outside its investment interval")
        if any(start <= entry.time for start, _ in investments.paid_ahead):
            raise Rejected("what it calls paid ahead is not ahead of it")
        stretches: dict[tuple[int, int], Stretch] = {}
        for request in entry.eligible:
            start, end = starts.get(request.id, entry.time), filled.get(request.item, entry.tau)
            if (key := (id(start), id(end))) not in stretches:
                stretches[key] = Stretch(start, max(start, end), [])
            stretches[key].requests.append(request)
        entry.stretches = list(stretches.values())
        for start, end, requests in entry.stretches:
            entry.investment += accrued(requests, start, end)
            for request in requests:
                paid = self._paid_until[request.id]
                self._paid_until[request.id] = end if paid is entry.time else max(paid, end)
