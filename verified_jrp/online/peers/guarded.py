"""The guard, which gives any policy a bounded ratio. See proofs_notes/bucket-rule.md."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from heapq import heappop, heappush
from itertools import count

from invariants.numbers import ZERO, Number, Rational
from invariants.problem import price
from invariants.record import Guarantee
from invariants.schedule import Order, Rejected
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError, LimitError, at, quote
from verified_jrp.model.instance import Request, weight_range
from verified_jrp.model.numbers import RationalLike, rational
from verified_jrp.online.curves import NOTHING, Curve
from verified_jrp.online.next_order import earliest, is_due, require_delay
from verified_jrp.online.peers.bucket import Bucket
from verified_jrp.online.peers.subset import Subset
from verified_jrp.online.policy import Maker, Policy, make, name_of, plain_order, require_maker

DEFAULT_K = 8


class Guarded(Policy[Order]):
    """Follow a heuristic while it costs at most K times a lower bound, and else the bucket rule.

    Under valid levels the cost is at most K + 13.15 times OPT, whatever the heuristic does. Both
    are simulated, each as if it alone served. `stepped_in` lists the times of the tests that
    failed. If there are none, the schedule is the heuristic's.

    >>> from verified_jrp import Cost, Delay, Request
    >>> guard = Guarded(Cost.levels([(9, 3)]), {"bolt": 1}, Subset, k=8)
    >>> guard.arrive(Request("bolt", 0, Delay.linear(1)))
    []
    >>> [str(order.time) for order in guard.finish()], guard.stepped_in
    (['12'], [])
    """

    def __init__(
        self,
        cost: Cost,
        weights: Mapping[str, RationalLike],
        heuristic: Maker = Subset,
        k: RationalLike = DEFAULT_K,
    ) -> None:
        super().__init__(cost, weights)
        self.k = read_k(k)
        self.stepped_in: list[Number] = []
        self._lines = cost.lines_between(*weight_range(self.weights))
        self._rule = Bucket(cost, self.weights)
        self.levels = self._rule.levels
        self._heuristic = _Simulation(make(heuristic, cost, self.weights), self._price_of)
        self._waiting: dict[str, Request] = {}
        self._served_by_heuristic: dict[str, None] = {}  # of the requests that wait here
        self._served_by_rule: dict[str, None] = {}
        self._delay = NOTHING  # of the requests that wait here, since the last test
        self._items: set[str] = set()
        self._weight = ZERO
        self._now: Number = ZERO  # the last arrival or test
        self._tests = 0

    @classmethod
    def around(cls, heuristic: Maker = Subset, k: RationalLike = DEFAULT_K) -> type[Guarded]:
        """A policy class, for `run` and `compare`, that guards this heuristic with this K."""
        require_maker(heuristic)
        factor = read_k(k)

        def __init__(self: Guarded, cost: Cost, weights: Mapping[str, RationalLike]) -> None:
            cls.__init__(self, cost, weights, heuristic, factor)

        return type(f"Guarded({name_of(heuristic)}, {factor})", (cls,), {"__init__": __init__})

    def offered_guarantee(self) -> Guarantee:
        """The proof of this run's ratio, once it has finished: the simulated rule's certificate."""
        figures: dict[str, Number] = {"k": self.k, "failed_tests": Rational(len(self.stepped_in))}
        if self.stepped_in:
            figures["first_failed_test"] = self.stepped_in[0]
        certificate = self._rule.offered_guarantee().certificate
        return Guarantee("guarded", certificate, figures, tuple(self._heuristic.orders))

    def require_suitable(self, request: Request) -> None:
        require_delay(request)
        self._heuristic.policy.require_suitable(request)

    def admit(self, requests: list[Request]) -> None:
        self._now = requests[0].arrival
        delay = Curve.of_requests(requests)
        self._rule.admit(requests)
        self._heuristic.admit(requests, delay)
        self._delay = self._delay.plus(delay)
        self._waiting.update((request.id, request) for request in requests)
        new = {request.item for request in requests} - self._items
        self._items |= new
        self._weight += sum(self.weights[item] for item in new)

    def next_order(self, until: Number | None, inclusive: bool) -> Order | None:
        self._heuristic.policy.max_services = self.max_services
        self._heuristic.look_ahead(until, inclusive, self._now)
        while (time := self._next_test(until, inclusive)) is not None:
            self._note(self._served_by_heuristic, self._heuristic.serve(time))
            if self._passes(time):
                served = self._serve(self._served_by_heuristic, time)
            else:
                self.stepped_in.append(time)
                served = self._serve(self._served_by_rule, time)
            if served:
                return Order(time, served)
        return None

    def _next_test(self, until: Number | None, inclusive: bool) -> Number | None:
        """Run the rule up to the next test, if one is due, and return its time.

        A test comes with each order of a simulation, and once the delay since the last is P(t).
        """
        time = self._heuristic.next_time()
        if self._waiting:
            overdue = self._delay.raised(-self._price_of_all())
            time = earliest(time, overdue.first_zero(self._now, earliest(time, until)))
        if time is not None and is_due(time, until, inclusive):
            until, inclusive = time, True
        else:
            time = None
        while (service := self._rule.next_order(until, inclusive)) is not None:
            if service.served:
                self._note(self._served_by_rule, service.served)
                return service.time
        return time

    def _passes(self, time: Number) -> bool:
        """The test: H(t) <= K max(B(t), P(t))."""
        return self._heuristic.cost(time) <= self.k * max(
            self._rule._gained(time), self._price_of_all()
        )

    def _serve(self, names: Iterable[str], time: Number) -> tuple[str, ...]:
        """End a test by serving these requests, and count the delay afresh."""
        self._tests += 1
        if self._tests > self.max_services + 2 * len(self._ids):
            raise LimitError(
                f"the guard needs more than {self.max_services:,} tests; "
                "--max-services raises the limit"
            )
        served = tuple(names)
        for name in served:
            self._served_by_heuristic.pop(name, None)
            self._served_by_rule.pop(name, None)
        left = self._delay.minus(Curve.of_requests(map(self._waiting.pop, served)))
        self._delay, self._now = left.raised(-left.at(time)), time
        return served

    def _note(self, served_there: dict[str, None], names: Iterable[str]) -> None:
        served_there.update((name, None) for name in names if name in self._waiting)

    def _price_of_all(self) -> Rational:
        """P(t): the price of one order of all the items requested so far."""
        return price(self._lines, self._weight)

    def _price_of(self, requests: Iterable[Request]) -> Rational:
        items = {request.item for request in requests}
        return price(self._lines, sum((self.weights[item] for item in items), ZERO))


class _Simulation:
    """The heuristic as if it alone served: its orders so far, and what it has cost."""

    def __init__(
        self, policy: Policy[Order], price_of: Callable[[Iterable[Request]], Rational]
    ) -> None:
        self.policy = policy
        self.orders: list[Order] = []
        self._price_of = price_of
        self._unordered: dict[str, Request] = {}
        self._coming: list[tuple[Number, int, list[Request]]] = []  # orders, by their times
        self._tickets = count()
        self._paid: Number = ZERO
        self._delay = NOTHING

    def admit(self, requests: list[Request], delay: Curve) -> None:
        for request in requests:
            self.policy.arrive(request)
            self._unordered[request.id] = request
        self._delay = self._delay.plus(delay)

    def look_ahead(self, until: Number | None, inclusive: bool, now: Number) -> None:
        """Collect its orders before the next arrival. They may not be dated before `now`."""
        policy = self.policy
        made = policy.finish() if until is None else policy.advance(until, inclusive=inclusive)
        for order in map(plain_order, made):
            requests = [self._take(name) for name in order.served]
            if requests:
                if order.time < now:
                    raise Rejected(
                        "the guarded policy dates an order before a time that has passed"
                    )
                heappush(self._coming, (order.time, next(self._tickets), requests))

    def next_time(self) -> Number | None:
        return self._coming[0][0] if self._coming else None

    def serve(self, time: Number) -> list[str]:
        """Place its orders of this instant, and return their requests."""
        served: list[str] = []
        while self._coming and self._coming[0][0] == time:
            requests = heappop(self._coming)[2]
            delay = Curve.of_requests(requests)
            self._paid += delay.at(time) + self._price_of(requests)
            self._delay = self._delay.minus(delay)
            self.orders.append(Order(time, tuple(request.id for request in requests)))
            served += self.orders[-1].served
        return served

    def cost(self, time: Number) -> Number:
        """H(t): its prices and delays up to and including this time."""
        return self._paid + self._delay.at(time)

    def _take(self, name: str) -> Request:
        if name not in self._unordered:
            raise Rejected(
                f"the guarded policy serves request {quote(name)} twice, or before it arrives"
            )
        return self._unordered.pop(name)


def read_k(k: RationalLike) -> Rational:
    with at("the guard's K"):
        if (factor := rational(k)) <= 0:
            raise InputError(f"must be positive, not {quote(factor)}")
    return factor
