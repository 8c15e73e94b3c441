"""The deadline variant that Section 1.1 sketches, as proofs_notes/deadlines.md reads it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from heapq import heappush
from typing import NamedTuple

from invariants.numbers import ZERO, Number, Rational
from invariants.problem import Level
from invariants.record import Investments, Kind, Selection, Service
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError, quote
from verified_jrp.model.instance import Request
from verified_jrp.model.numbers import RationalLike
from verified_jrp.online.next_order import is_due
from verified_jrp.online.paper.levels import levels_for
from verified_jrp.online.paper.witnesses import NormalServices
from verified_jrp.online.policy import Policy


class Waiting(NamedTuple):
    """An active request. These sort in deadline order: by deadline, and then as they arrived."""

    deadline: Number
    position: int
    request: Request


class Queue(NamedTuple):
    """The active requests with one pointer, and so one level. The first is the most urgent."""

    level: int
    pointer: int | None
    waiting: list[Waiting]


class DeadlineAlgorithm(Policy[Service]):
    """A deadline triggers a service, which buys items in deadline order until its budget is spent.

    >>> from verified_jrp import Cost, Request
    >>> algorithm = DeadlineAlgorithm(Cost.levels([(2, 1)]), {"a": 1, "b": 1, "c": 1})
    >>> for item, deadline in ("a", 5), ("b", 9), ("c", 7):
    ...     _ = algorithm.arrive(Request(item, 0, deadline=deadline))
    >>> [(str(service.time), service.served) for service in algorithm.finish()]
    [('5', ('q1', 'q3')), ('9', ('q2',))]

    As in `Algorithm`, a service is returned with its kind so far. It costs O(E log E) operations.
    """

    def __init__(self, cost: Cost, weights: Mapping[str, RationalLike]) -> None:
        super().__init__(cost, weights)
        self.levels = self.choose_levels()
        self.services: list[Service] = []
        self._newcomers = Queue(1, None, [])  # a heap; the other queues are sorted
        self._leftovers: list[Queue] = []
        self._counters: dict[tuple[int, str], Rational] = {}
        self._normal = [NormalServices() for _ in self.levels]
        self._spent: list[Number] = []
        self._arrived = 0

    def require_suitable(self, request: Request) -> None:
        if request.deadline is None:
            raise InputError(
                f"request {quote(request.id)} has a delay; this policy needs a deadline"
            )

    def admit(self, requests: list[Request]) -> None:
        for request in requests:
            assert request.deadline is not None
            self._arrived += 1
            heappush(self._newcomers.waiting, Waiting(request.deadline, self._arrived, request))

    def next_order(self, until: Number | None, inclusive: bool) -> Service | None:
        urgent = min(self._queues(len(self.levels)), key=lambda q: q.waiting[0], default=None)
        if urgent is None or not is_due(urgent.waiting[0].deadline, until, inclusive):
            return None
        self.services.append(self._make_service(self._on_deadline(urgent)))
        return self.services[-1]

    def choose_levels(self) -> tuple[Level, ...]:
        """The levels (sigma_l, delta_l) that stand for the cost."""
        return levels_for(self.cost, self.weights)

    def should_upgrade(self, level: int, witness_cost: Number) -> bool:
        """Whether what the witnesses spent on items pays for the shared cost of the next level."""
        return witness_cost >= self.levels[level].sigma

    def _on_deadline(self, urgent: Queue) -> Service:
        """Steps 1 and 2: the service's pointer and level follow from the request that is due."""
        level, pointer, (time, _, trigger) = urgent.level, urgent.pointer, urgent.waiting[0]
        kind: Kind = "primary" if pointer is None else "tail"
        witness: Sequence[int] = ()
        if pointer is not None:
            self._point_to(pointer)
            if level < len(self.levels):
                witness, spent = self._witnesses(level)
                if self.should_upgrade(level, spent):
                    level, kind = level + 1, "upgrade"
        left_by = tuple(q.pointer for q in self._queues(level) if q.pointer is not None)
        newcomers = tuple(waiting.request.id for waiting in self._newcomers.waiting)
        return Service(
            time,
            served=(),
            level=level,
            kind=kind,
            invested_until=time,
            pointer=pointer,
            triggering=Selection(plus=(trigger.id,)),
            eligible=Selection(left_by, newcomers),
            witness=witness,
        )

    def _make_service(self, service: Service) -> Service:
        """Steps 3 and 4: buy and serve. What is left takes the service's level and points to it."""
        level = service.level
        eligible = sorted(waiting for queue in self._queues(level) for waiting in queue.waiting)
        tau, spent, bought = self._buy(eligible, level)
        self._spent.append(spent)
        left = [waiting for waiting in eligible if waiting.request.item not in bought]
        self._newcomers = Queue(1, None, [])
        self._leftovers = [queue for queue in self._leftovers if queue.level > level]
        self._leftovers.append(Queue(level, len(self.services) + 1, left))
        served = sorted((w.position, w.request.id) for w in eligible if w.request.item in bought)
        return replace(
            service,
            served=tuple(name for _, name in served),
            invested_until=tau,
            investments=Investments(spent, bought),
        )

    def _buy(
        self, eligible: Sequence[Waiting], level: int
    ) -> tuple[Number, Rational, dict[str, Number]]:
        """The last deadline reached, the amount spent, and each item bought with its deadline.

        An item that lacks more than a whole budget, as no unit item does, gets an instalment.
        """
        sigma, delta = self.levels[level - 1]
        tau, spent = eligible[0].deadline, ZERO
        bought: dict[str, Number] = {}
        for deadline, _, request in eligible:
            if spent >= sigma:
                break
            if request.item in bought:
                continue
            tau, counter = deadline, self._counters.pop((level, request.item), ZERO)
            lacking = delta * self.weights[request.item] - counter
            if lacking <= sigma:
                spent += lacking
                bought[request.item] = deadline
            else:
                self._counters[level, request.item] = counter + sigma - spent
                spent = sigma
        return tau, spent, bought

    def _queues(self, level: int) -> list[Queue]:
        """The queues of at most this level that hold a request."""
        return [q for q in (*self._leftovers, self._newcomers) if q.waiting and q.level <= level]

    def _point_to(self, number: int) -> None:
        """A tail counts as normal from Step 1 on, so it can be a witness in Step 2."""
        target = self.services[number - 1]
        if target.kind == "tail":
            self.services[number - 1] = replace(target, kind="normal")
            self._normal[target.level - 1].add(number, target.time, self._spent[number - 1])

    def _witnesses(self, level: int) -> tuple[Sequence[int], Number]:
        """This level's normal services since the earliest eligible arrival, and their spending."""
        earliest = min(w.request.arrival for queue in self._queues(level) for w in queue.waiting)
        window = self._normal[level - 1].since(earliest)
        spent = self._normal[level - 1].cost(window)
        assert spent is not None, "the window is this level's own"
        return window, spent
