"""The `rules` check for deadlines: each recorded decision is the one that is prescribed."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heappop, heappush

from invariants.deadlines.ledger import deadline_of
from invariants.expectations import (
    expect_none_waiting,
    expect_number,
    expect_pointer,
    expect_selection,
    expect_served,
    expect_step_2,
    expect_times,
)
from invariants.figures import figure, versus
from invariants.numbers import ZERO, Number, Rational, total
from invariants.problem import Demand, Level, Problem
from invariants.record import Kind, Service
from invariants.schedule import Rejected


@dataclass(slots=True)
class _Active:
    request: Demand
    place: int  # in the file
    level: int = 1
    pointer: int | None = None

    def urgency(self) -> tuple[Number, Number, int]:
        return deadline_of(self.request), self.request.arrival, self.place


class DeadlineRules:
    """Follows a run one service at a time, and raises `Rejected` at the first wrong decision."""

    def __init__(self, problem: Problem, levels: Sequence[Level]) -> None:
        self._weights = problem.weights
        self._levels = levels
        self._arrivals = 0
        self._future: list[tuple[Number, int, Demand]] = []
        self._active: list[_Active] = []  # in deadline order
        self._counters: dict[tuple[int, str], Rational] = {}
        self._normal: list[list[int]] = [[] for _ in levels]
        self._times: list[Number] = []
        self._spent: list[Rational] = []
        self._left: list[Sequence[str]] = []
        self.kinds: list[Kind] = []

    def arrive(self, request: Demand) -> None:
        self._arrivals += 1
        heappush(self._future, (request.arrival, self._arrivals, request))

    def judge(self, service: Service) -> None:
        trigger = self._trigger(service)
        self._upgrade(service, trigger)
        eligible = [active for active in self._active if active.level <= service.level]
        expect_selection("eligible", (a.request.id for a in eligible), service.eligible, self._left)
        bought = self._purchase(service, eligible)
        self._update(service, eligible, bought)

    def finish(self) -> None:
        waiting = [active.request.id for active in self._active]
        waiting += (request.id for _, _, request in self._future)
        expect_none_waiting(waiting)

    def _trigger(self, service: Service) -> _Active:
        """Step 1: the first request in deadline order is due, and gives the service its pointer."""
        before = len(self._active)
        while self._future and self._future[0][0] <= service.time:
            _, place, request = heappop(self._future)
            self._active.append(_Active(request, place))
        if len(self._active) > before:
            self._active.sort(key=_Active.urgency)
        if not self._active:
            raise Rejected(f"no request is waiting at that time: {self._next_due(service.time)}")
        trigger = self._active[0]
        due, names, pointer = deadline_of(trigger.request), [trigger.request.id], trigger.pointer
        expect_number("it is not at the first deadline that waits", due, service.time, names)
        expect_selection("triggering", names, service.triggering, self._left)
        expect_pointer(service, pointer)
        if pointer is not None and self.kinds[pointer - 1] == "tail":
            self.kinds[pointer - 1] = "normal"
            self._normal[trigger.level - 1].append(pointer)
        return trigger

    def _next_due(self, time: Number) -> str:
        if not self._future:
            return f"expected no more services, found one at {figure(time)}"
        return versus(min(deadline_of(request) for _, _, request in self._future), time)

    def _upgrade(self, service: Service, trigger: _Active) -> None:
        """Step 2: the witness set, and the level and kind that follow from it."""
        level = trigger.level
        kind: Kind = "primary" if trigger.pointer is None else "tail"
        witness: list[int] = []
        if kind == "tail" and level < len(self._levels):
            earliest = min(a.request.arrival for a in self._active if a.level <= level)
            normal = self._normal[level - 1]
            witness = normal[bisect_left(normal, earliest, key=lambda k: self._times[k - 1]) :]
            if total(self._spent[k - 1] for k in witness) >= self._levels[level].sigma:
                level, kind = level + 1, "upgrade"
        expect_step_2(service, witness, level, kind)
        self.kinds.append(kind)

    def _purchase(self, service: Service, eligible: Sequence[_Active]) -> dict[str, Number]:
        """Step 3: items are paid for in deadline order. Returns those bought, with deadlines."""
        sigma, delta = self._levels[service.level - 1]
        reached: dict[str, Number] = {}
        bought: dict[str, Number] = {}
        spent = ZERO
        for request in (active.request for active in eligible):
            if request.item in reached:
                continue
            key, cost = (service.level, request.item), delta * self._weights[request.item]
            reached[request.item], counter = deadline_of(request), self._counters.get(key, ZERO)
            payment = sigma - spent if cost > counter + sigma else cost - counter
            spent, self._counters[key] = spent + payment, counter + payment
            if self._counters[key] == cost:
                bought[request.item], self._counters[key] = reached[request.item], ZERO
            if spent >= sigma:
                break
        last = max(reached.values())
        expect_number("its tau is not the last deadline it reaches", last, service.invested_until)
        if (stated := service.investments) is not None:
            expect_number("the total of its payments is wrong", spent, stated.total)
            wrong = "the items it buys, or their deadlines, are wrong"
            expect_times(wrong, bought, dict(stated.filled), requests=False)
            if stated.paid_ahead:
                found = f"expected none, found some until {figure(stated.paid_ahead[0][0])}"
                raise Rejected(f"with deadlines no delay is paid ahead: {found}")
        self._spent.append(spent)
        return bought

    def _update(
        self, service: Service, eligible: Sequence[_Active], bought: dict[str, Number]
    ) -> None:
        """Step 4: what is served, and the level and pointer of what is not."""
        due = sorted((a.place, a.request.id) for a in eligible if a.request.item in bought)
        served = [name for _, name in due]
        expect_served("it should serve just the requests for items that it buys", service, served)
        self._times.append(service.time)
        left = [active for active in eligible if active.request.item not in bought]
        for active in left:
            active.level, active.pointer = service.level, len(self._times)
        self._left.append([active.request.id for active in left])
        gone = set(served)
        self._active = [active for active in self._active if active.request.id not in gone]
