"""The `rules` check: each recorded decision is the one that the algorithm prescribes.

It solves for nothing. A sum of delays is continuous and never decreases, so a recorded time is the
earliest at which the sum reaches an amount if the sum equals it there and is rising into it.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from typing import NamedTuple, TypeAlias

from invariants.expectations import (
    expect_none_waiting,
    expect_number,
    expect_pointer,
    expect_selection,
    expect_served,
    expect_step_2,
    expect_times,
    nothing_accrues,
)
from invariants.figures import difference, figure, versus
from invariants.levels import objection
from invariants.numbers import ZERO, Number, Rational, nearby, total
from invariants.problem import Demand, Level, Problem, accrued, accrued_at_least
from invariants.record import Investments, Kind, Service
from invariants.schedule import Rejected
from invariants.selections import late_starts


@dataclass
class Group:
    """Active requests of one level that have the same pointer and are paid up to the same time."""

    pointer: int | None
    paid_until: Number
    requests: list[Demand]

    @cached_property
    def rate(self) -> Number | None:
        """Their total rate if all are linear. Every service asks, also of the levels above it."""
        rates = [request.rate for request in self.requests if request.rate is not None]
        return total(rates) if len(rates) == len(self.requests) else None

    def residual(self, time: Number) -> Number:
        if self.rate is None:
            return accrued(self.requests, self.paid_until, time)
        return (time - self.paid_until) * self.rate


class Part(NamedTuple):
    """Requests for one item in which a service invests from `start` on. `span` is tau - start."""

    start: Number
    span: Number
    requests: list[Demand]


# An item, the room in its counter before a service, and that room less the item's delay up to tau.
Counter: TypeAlias = tuple[str, Number, Number]


def require_levels(problem: Problem, levels: Sequence[Level]) -> None:
    """The levels are valid, lie above the cost, and are the instance's own if those are valid."""
    if reason := objection(levels, problem):
        raise Rejected(reason)


class Rules:
    """Follows a run one service at a time, and raises `Rejected` at the first wrong decision."""

    def __init__(self, problem: Problem, levels: Sequence[Level]) -> None:
        self._weights = problem.weights
        self._levels = levels
        self._position: dict[str, int] = {}
        self._future: list[tuple[Number, int, Demand]] = []
        self._active: list[list[Group]] = [[] for _ in levels]
        self._room: list[dict[str, Number]] = [{} for _ in levels]  # threshold - counter(l, i)
        self._normal: list[list[int]] = [[] for _ in levels]
        self._normal_totals: list[list[Number]] = [[ZERO] for _ in levels]  # of their investments
        self._services: list[Service] = []
        self._invested: list[Number] = []
        self._left: list[Sequence[str]] = []
        self.kinds: list[Kind] = []

    def arrive(self, request: Demand) -> None:
        self._position[request.id] = len(self._position)
        heappush(self._future, (request.arrival, self._position[request.id], request))

    def judge(self, service: Service) -> None:
        time = service.time
        if self._services and time <= (last := self._services[-1].time):
            raise Rejected(f"it is out of time order: {versus(last, time, 'a time after ')}")
        self._admit(time)
        level = self._triggered_level(time)
        pointer = self._step_1(service, level)
        level = self._step_2(service, level, pointer)
        eligible = [group for groups in self._active[:level] for group in groups]
        names = (request.id for group in eligible for request in group.requests)
        expect_selection("eligible", names, service.eligible, self._left)
        full = self._step_3(service, eligible)
        self._step_4(service, eligible, full)

    def finish(self) -> None:
        waiting = [r for groups in self._active for group in groups for r in group.requests]
        waiting += (request for _, _, request in self._future)
        expect_none_waiting([request.id for request in waiting])

    def _admit(self, time: Number) -> None:
        """Tie rule 1: what arrives at this time is there for the service."""
        groups = self._active[0]
        while self._future and self._future[0][0] <= time:
            arrival, _, request = heappop(self._future)
            if not groups or groups[-1].pointer is not None or groups[-1].paid_until != arrival:
                groups.append(Group(None, arrival, []))
            groups[-1].requests.append(request)

    def _triggered_level(self, time: Number) -> int:
        """The highest level (tie rule 3) to reach its sigma, none of them earlier (tie rule 2)."""
        residual: Number = ZERO
        owing: list[Group] = []
        sums: list[tuple[int, Number, Number]] = []
        triggered = 0
        for level, (sigma, _) in enumerate(self._levels, 1):
            for group in self._active[level - 1]:
                if group.paid_until < time:
                    residual += group.residual(time)
                    owing.append(group)
            sums.append((level, sigma, residual))
            if residual >= sigma:
                requests = [request for group in owing for request in group.requests]
                names = (request.id for request in requests)
                late = f"a level {level} service was due earlier"
                expect_number(f"{late}, by its residual delay", sigma, residual, names)
                if not any(request.rising(time) for request in requests):
                    raise Rejected(f"{late}: {nothing_accrues(time)}", names)
                triggered = level
        if not triggered:
            level, needed, residual = max(sums, key=lambda row: nearby(row[2]) / nearby(row[1]))
            reason = f"no level's residual delay has reached its sigma at {figure(time)}"
            raise Rejected(f"{reason}; level {level} is nearest: {versus(needed, residual)}")
        return triggered

    def _step_1(self, service: Service, level: int) -> int | None:
        """The triggering requests, and the pointer."""
        triggering: list[Demand] = []
        pointer = None
        for group in self._active[level - 1]:
            if (since := group.paid_until) < (time := service.time):
                owing = [r for r in group.requests if r.rate or r.delay(time) > r.delay(since)]
                triggering += owing
                pointer = group.pointer if owing and group.pointer is not None else pointer
        expect_selection("triggering", (r.id for r in triggering), service.triggering, self._left)
        expect_pointer(service, pointer)
        if pointer is not None and self.kinds[pointer - 1] == "tail":
            self.kinds[pointer - 1] = "normal"
            self._normal[level - 1].append(pointer)
            totals = self._normal_totals[level - 1]
            totals.append(totals[-1] + self._invested[pointer - 1])
        return pointer

    def _step_2(self, service: Service, level: int, pointer: int | None) -> int:
        """The witness set, and the level and kind that follow from it."""
        kind: Kind = "primary" if pointer is None else "tail"
        witness: list[int] = []
        if pointer is not None and level < len(self._levels):
            groups = (group for groups in self._active[:level] for group in groups)
            earliest = min(request.arrival for group in groups for request in group.requests)
            normal, totals = self._normal[level - 1], self._normal_totals[level - 1]
            first = bisect_left(normal, earliest, key=lambda k: self._services[k - 1].time)
            witness = normal[first:]  # tie rule 5: one that begins at `earliest` is in
            if totals[-1] - totals[first] >= self._levels[level].sigma:  # of level + 1
                level, kind = level + 1, "upgrade"
        expect_step_2(service, witness, level, kind)
        self.kinds.append(kind)
        return level

    def _step_3(self, service: Service, eligible: Sequence[Group]) -> dict[str, Number]:
        """The investment. Returns the items that are full at tau, with the room that they had."""
        time, tau = service.time, service.invested_until
        if tau < time:
            raise Rejected(
                f"it invests until a time before its own: {versus(time, tau, 'at least ')}"
            )
        sigma, delta = self._levels[service.level - 1]
        rooms, parts = self._room[service.level - 1], _parts(eligible, time, tau)
        full: dict[str, Number] = {}
        unfilled: dict[int, Part] = {}
        counters: list[Counter] = []
        rising = False  # whether the investment is still growing just before tau
        for item, own in parts.items():
            room = rooms.pop(item) if item in rooms else delta * self._weights[item]
            left = _room_left(room, own, tau)
            counters.append((item, room, left))
            if not rising and left >= 0:  # an item that was full before tau adds nothing there
                rising = any(r.rising(tau) for part in own for r in part.requests)
            if left <= 0:  # tie rule 4
                full[item] = room
                continue
            rooms[item] = left
            for start, span, requests in own:
                unfilled.setdefault(id(start), Part(start, span, [])).requests.extend(requests)
        invested = total(full.values())
        invested += total(accrued(p.requests, p.start, tau, p.span) for p in unfilled.values())
        if invested > sigma:
            raise Rejected(
                f"it invests more than its budget: {versus(sigma, invested, 'at most ')}"
            )
        if invested < sigma and len(full) < len(parts):
            raise Rejected(f"it stops investing too soon: {_shortfall(sigma, invested, counters)}")
        if not rising and tau > time:
            raise Rejected(f"its investment should have ended earlier: {_excess(tau, counters)}")
        self._invested.append(invested)
        if service.investments is not None:
            self._same_investments(service.investments, time, eligible, parts, full)
        return full

    def _same_investments(
        self,
        stated: Investments,
        time: Number,
        eligible: Sequence[Group],
        parts: dict[str, list[Part]],
        full: dict[str, Number],
    ) -> None:
        expect_number("the total of its investments is wrong", self._invested[-1], stated.total)
        ahead = {r.id: g.paid_until for g in eligible if g.paid_until > time for r in g.requests}
        starts = late_starts(stated, self._left)
        expect_times("it misstates what was paid ahead", ahead, starts, requests=True)
        if stated.filled.keys() != full.keys():
            raise Rejected(f"it names the wrong items as filled: {difference(full, stated.filled)}")
        for item, room in full.items():
            _require_filled(item, parts[item], room, time, stated.filled[item])

    def _step_4(self, service: Service, eligible: Sequence[Group], full: dict[str, Number]) -> None:
        """What is served, and the level, pointer and paid delay of what is not."""
        served = [r.id for group in eligible for r in group.requests if r.item in full]
        served.sort(key=self._position.__getitem__)
        expect_served("it should serve just the requests whose counters are full", service, served)
        self._services.append(service)
        number, tau = len(self._services), service.invested_until
        groups = [Group(number, tau, [])]
        for group in eligible:
            left = [request for request in group.requests if request.item not in full]
            if group.paid_until > tau:
                groups.append(Group(number, group.paid_until, left))
            else:
                groups[0].requests.extend(left)
        self._active[: service.level] = [[] for _ in range(service.level)]
        self._active[service.level - 1] = [group for group in groups if group.requests]
        self._left.append([request.id for group in groups for request in group.requests])


def _parts(eligible: Sequence[Group], time: Number, tau: Number) -> dict[str, list[Part]]:
    """For each eligible item, its requests that are not already paid up to tau or beyond."""
    due = [request for group in eligible if group.paid_until <= time for request in group.requests]
    ahead = [(group.paid_until, group.requests) for group in eligible if group.paid_until > time]
    parts: dict[str, list[Part]] = {}
    for start, requests in [(time, due), *ahead]:
        by_item: dict[str, list[Demand]] = defaultdict(list)
        for request in requests:
            by_item[request.item].append(request)
        span, reached = tau - start, start < tau
        for item, own in by_item.items():
            parts.setdefault(item, []).extend([Part(start, span, own)] if reached else [])
    return parts


def _room_left(room: Number, parts: Sequence[Part], tau: Number) -> Number:
    """The room less what accrues until tau. A stand-in may end sooner if the item overflows."""
    left = room
    try:
        for start, span, requests in parts:
            left -= accrued(requests, start, tau, span)
    except Rejected:
        left = room - total(accrued_at_least(part.requests, part.start, tau) for part in parts)
        if left >= 0:
            raise
    return left


def _require_filled(
    item: str, parts: Sequence[Part], room: Number, time: Number, filled: Number
) -> None:
    """`filled` is the earliest time, from `time` on, at which the parts accrue `room`."""
    wrong = f"the counter of {item!r} does not fill at the time that it gives"
    if room == 0:
        expect_number(f"{wrong}, but at once", time, filled)
        return
    begun = [part for part in parts if part.start < filled]
    gained = total(accrued(part.requests, part.start, filled) for part in begun)
    expect_number(f"{wrong}, by what it gains until then", room, gained)
    if not any(request.rising(filled) for part in begun for request in part.requests):
        raise Rejected(f"{wrong}: {nothing_accrues(filled)}")


def _shortfall(sigma: Number, invested: Number, counters: Sequence[Counter]) -> str:
    """An investment ends with its budget or its last counter: the figures of the nearer end."""
    left, figures = _last_counter(counters)
    return (
        f"of its budget, {versus(sigma, invested)}" if nearby(sigma - invested) <= left else figures
    )


def _excess(tau: Number, counters: Sequence[Counter]) -> str:
    """Either every counter was full before tau, or the delay had stopped growing."""
    left, figures = _last_counter(counters)
    return figures if left < 0 else nothing_accrues(tau)


def _last_counter(counters: Sequence[Counter]) -> tuple[Rational, str]:
    """The most room that a counter has left at tau, and that counter's figures."""
    item, room, left = max(counters, key=lambda counter: nearby(counter[2]))
    return nearby(left), f"for the counter of {item!r}, {versus(room, room - left)}"
