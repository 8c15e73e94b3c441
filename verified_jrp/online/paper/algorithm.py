"""Algorithms 1 and 2 of the paper. Each decision is a method, so that a variant can replace one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from invariants.numbers import ZERO, Number, Rational, total
from invariants.problem import Level
from invariants.record import Kind, Service, Window
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError, TooManyServices, quote
from verified_jrp.model.instance import Request
from verified_jrp.model.numbers import RationalLike, unrounded
from verified_jrp.online.paper.cohorts import Cohort, describe, newcomers, owing, regroup, split
from verified_jrp.online.paper.counters import Counters
from verified_jrp.online.paper.investment import invest
from verified_jrp.online.paper.levels import fewest_services, levels_for
from verified_jrp.online.paper.triggers import Backlog, Trigger
from verified_jrp.online.paper.witnesses import NormalServices
from verified_jrp.online.policy import Policy


class Algorithm(Policy[Service]):
    """The online algorithm of Chen, Khatkar and Umboh, with weights and with rules for ties.

    >>> from verified_jrp import Cost, Delay, Request
    >>> algorithm = Algorithm(Cost.levels([(2, 1)]), {"bolt": 1})
    >>> algorithm.arrive(Request("bolt", 0, Delay.linear(1)))
    []
    >>> [(str(service.time), service.served) for service in algorithm.advance(5)]
    [('2', ('q1',))]

    A service is returned with its kind so far: a tail turns normal once another points to it.
    `services` holds them all with their current kinds; service number k is `services[k - 1]`.
    """

    def __init__(self, cost: Cost, weights: Mapping[str, RationalLike]) -> None:
        super().__init__(cost, weights)
        self.levels = self.choose_levels()
        self.services: list[Service] = []
        self._backlog = Backlog(self.levels)
        numbers = range(1, len(self.levels) + 1)
        self._counters = {level: Counters(partial(self._full_at, level)) for level in numbers}
        self._normal = {level: NormalServices() for level in numbers}
        self._invested: list[Number] = []
        self._position: dict[str, int] = {}
        self._items_seen: set[str] = set()
        self._weight_seen = ZERO

    def require_suitable(self, request: Request) -> None:
        if request.delay is None:
            raise InputError(f"request {quote(request.id)} has a deadline, but needs a delay here")

    def admit(self, requests: list[Request]) -> None:
        self._backlog.add(newcomers(requests))
        for request in requests:
            self._position[request.id] = len(self._position)
        self._foresee_services({request.item for request in requests} - self._items_seen)

    def next_order(self, until: Number | None, inclusive: bool) -> Service | None:
        trigger = self._backlog.next_trigger(until)
        if trigger is None or (not inclusive and trigger.time == until):
            return None
        self.services.append(self._on_trigger(trigger))
        return self.services[-1]

    def _on_trigger(self, trigger: Trigger) -> Service:
        """Algorithm 1: the service's pointer (Step 1) and its level (Step 2)."""
        time, level = trigger.time, self.choose_level(trigger.levels)
        eligible = self.eligible_requests(level)
        triggering = self.triggering_requests(eligible, level, time)
        pointer = self.choose_pointer(triggering)
        kind: Kind = "primary" if pointer is None else "tail"
        witness: Sequence[int] = ()
        if pointer is not None:
            self._point_to(pointer)
            if level < len(self.levels):
                witness = self.witness_set(eligible, level)
                if self.should_upgrade(level, self._witness_cost(witness, level)):
                    level, kind = level + 1, "upgrade"
                    eligible = self.eligible_requests(level)
        begun = Service(
            time,
            served=(),
            level=level,
            kind=kind,
            invested_until=time,
            pointer=pointer,
            triggering=describe(triggering),
            eligible=describe(eligible),
            witness=witness,
        )
        return self._make_service(begun, eligible)

    def _make_service(self, service: Service, eligible: list[Cohort]) -> Service:
        """Algorithm 2: pay, invest and serve (Step 3), and then update (Step 4)."""
        time, level, number = service.time, service.level, len(self.services) + 1
        self._backlog.remove(eligible, time)
        unpaid = [(c, unrounded(self.invest_from(c, time), "invest_from")) for c in eligible]
        budget = unrounded(self.budget(level), "the budget")
        tau, investments = invest(time, unpaid, budget, self._counters[level])
        self._invested.append(investments.total)

        filled = set(investments.filled)
        served: list[str] = []
        left: list[Cohort] = []
        for cohort in eligible:
            taken, rest = split(cohort, filled)
            served += (request.id for request in taken)
            if rest is not None:
                left.append(self.update_requests(rest, number, level, tau))
        for cohort in regroup(left, number):
            self._backlog.add(cohort)
        for item in investments.filled:
            self.reset_counter(level, item)
        served.sort(key=self._position.__getitem__)
        return replace(service, served=tuple(served), invested_until=tau, investments=investments)

    # The decisions, in the order in which a service makes them.

    def choose_levels(self) -> tuple[Level, ...]:
        """The levels (sigma_l, delta_l) that stand for the cost."""
        return levels_for(self.cost, self.weights)

    def choose_level(self, triggered: Sequence[int]) -> int:
        """Of the levels that trigger at once, the highest goes (tie rule 3)."""
        return max(triggered)

    def eligible_requests(self, level: int) -> list[Cohort]:
        """E: the active requests of at most this level."""
        return self._backlog.up_to(level)

    def triggering_requests(
        self, eligible: Sequence[Cohort], level: int, time: Number
    ) -> list[Cohort]:
        """The eligible requests of exactly this level whose residual delay is positive."""
        parts = (owing(cohort, time) for cohort in eligible if cohort.level == level)
        return [part for part in parts if part is not None]

    def choose_pointer(self, triggering: Sequence[Cohort]) -> int | None:
        """The pointer that is not NULL, if there is one.

        This follows the prose of Step 1. The pseudocode takes an arbitrary request's pointer, and
        is then not constant-competitive: see proofs_notes/errata.md.
        """
        return next((cohort.pointer for cohort in triggering if cohort.pointer is not None), None)

    def witness_set(self, eligible: Sequence[Cohort], level: int) -> Sequence[int]:
        """W (Definition 5): this level's normal services since the earliest eligible arrival.

        One at that very time counts (tie rule 5). A service stands for all of its intervals.
        """
        earliest = min(request.arrival for cohort in eligible for request in cohort.requests)
        return self._normal[level].since(earliest)

    def should_upgrade(self, level: int, witness_cost: Number) -> bool:
        """Whether c(W) pays for the shared cost of the next level."""
        return witness_cost >= self._line(level + 1).sigma

    def invest_from(self, cohort: Cohort, time: Number) -> Number:
        """Where the investment in a cohort begins. Delay that was paid ahead is not paid again."""
        return max(time, cohort.paid_until)

    def budget(self, level: int) -> Number:
        """The most that one service invests: sigma_l."""
        return self._line(level).sigma

    def threshold(self, level: int, item: str) -> Rational:
        """The value at which counter(l, i) is full: delta_l, times the weight (Theorem 2)."""
        return self._line(level).delta * self.weights[item]

    def update_requests(self, cohort: Cohort, service: int, level: int, tau: Number) -> Cohort:
        """Requests left unserved take the service's level, point to it, and are paid up to tau."""
        return cohort.updated(level=level, pointer=service, paid_until=max(tau, cohort.paid_until))

    def reset_counter(self, level: int, item: str) -> None:
        """The counter of an item that was served starts again from 0."""
        self._counters[level].reset(item)

    # Bookkeeping and limits.

    def _line(self, level: int) -> Level:
        return self.levels[level - 1]

    def _full_at(self, level: int, item: str) -> Number:
        return unrounded(self.threshold(level, item), "the threshold")

    def _point_to(self, number: int) -> None:
        """A tail counts as normal from Step 1 on, so it can be a witness in Step 2."""
        target = self.services[number - 1]
        if target.kind == "tail":
            self.services[number - 1] = replace(target, kind="normal")
            self._normal[target.level].add(number, target.time, self._invested[number - 1])

    def _witness_cost(self, witness: Sequence[int], level: int) -> Number:
        """c(W): from running totals, unless a variant has put the set together itself."""
        cost = self._normal[level].cost(witness) if isinstance(witness, Window) else None
        return total(self._invested[number - 1] for number in witness) if cost is None else cost

    def _foresee_services(self, new_items: set[str]) -> None:
        if not new_items:
            return
        self._items_seen |= new_items
        self._weight_seen += sum(self.weights[item] for item in new_items)
        if fewest_services(self.levels, self._weight_seen) > self.max_services:
            raise TooManyServices(
                f"items this heavy need more than {self.max_services:,} services under these "
                "levels; --max-services raises the limit"
            )
