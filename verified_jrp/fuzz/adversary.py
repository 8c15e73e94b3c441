"""An adaptive adversary: a Hypothesis state machine that plays against the online API.

It sees each service before it picks the next arrival. It can also look ahead, as the algorithm is
deterministic, so it can place a request exactly on the next trigger or inside an investment.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import ClassVar, cast

from hypothesis import reject
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from invariants.numbers import ZERO, Number, Rational
from invariants.other_policies import not_online
from invariants.record import Service
from invariants.schedule import Order
from invariants.user_claims import UserClaim
from verified_jrp.fuzz.candidates import Refused, started
from verified_jrp.fuzz.strategies import delays, instances
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError
from verified_jrp.model.instance import Instance, Request
from verified_jrp.model.numbers import exact
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.runs.bundled import bundled
from verified_jrp.runs.judging import judge_record
from verified_jrp.runs.monitor import Monitor, Violation
from verified_jrp.runs.playing import Backdated, Maker, orders_of, paper_levels, record_of

MOST_REQUESTS = 10  # the optimum of so many is always found exactly
MOST_SERVICES = 2000

_ITEMS = st.integers(0, 5)
_DELAYS = delays("linear", "piecewise")
_WAITS = st.sampled_from([Rational(wait) for wait in ("1", "2", "1/2", "3", "1/3", "7", "40")])
_SHARES = st.sampled_from([Rational(share) for share in ("1", "1/2", "1/8", "7/8")])


class Adversary(RuleBasedStateMachine):
    """Raises `Violation` at the first service that breaks a claim, or at the end of the game.

    `Adversary.TestCase` is a test of the paper's algorithm. In a subclass, set `algorithm` to any
    `Policy` or to a bundled one's name, and `claims` to your own. A variant of the algorithm needs
    `ignore = ("rules",)`. A game's instance is `instance`.
    """

    algorithm: ClassVar[Maker | str] = Algorithm
    claims: ClassVar[Sequence[UserClaim]] = ()
    ignore: ClassVar[tuple[str, ...]] = ()

    def __init__(self) -> None:
        super().__init__()
        self._requests: list[Request] = []
        self._services: list[Order] = []
        self._observed = 0
        self._now: Number = ZERO
        self._sound = False  # the last move was made and judged, so the game can be finished

    @property
    def instance(self) -> Instance:
        return Instance(self._cost, self._requests, self._weights)

    @initialize(opening=instances(max_requests=1))
    def open(self, opening: Instance) -> None:
        self._cost: Cost = opening.cost
        self._weights: Mapping[str, Rational] = opening.weights
        maker = type(self).algorithm
        self._maker = bundled(maker, opening) if isinstance(maker, str) else maker
        try:
            self._policy = started(self._maker, opening)
        except Refused:
            reject()
        self._policy.max_services = MOST_SERVICES
        self._monitor = None  # only services can be judged one by one
        if paper_levels(self._policy) is not None:
            self._monitor = Monitor(self._cost, self._weights, ignore=self.ignore)
        self._arrive(opening.requests[0].item, opening.requests[0].delay)

    @precondition(lambda self: len(self._requests) < MOST_REQUESTS)
    @rule(item=_ITEMS, delay=_DELAYS)
    def request(self, item: int, delay: Delay) -> None:
        """Any item is wanted now. Just after `wait_for_trigger`, that meets tie rule 1."""
        items = list(self._weights)
        self._arrive(items[item % len(items)], delay)

    @precondition(lambda self: len(self._requests) < MOST_REQUESTS and self._services)
    @rule(delay=_DELAYS)
    def request_again(self, delay: Delay) -> None:
        """The item that was served last is wanted again, or else the first one wanted."""
        served = [name for service in self._services for name in service.served]
        wanted = next((r for r in self._requests if r.id in served[-1:]), self._requests[0])
        self._arrive(wanted.item, delay)

    @rule(wait=_WAITS)
    def wait(self, wait: Rational) -> None:
        self._advance(self._now + wait)

    @rule(count=st.integers(1, 4))
    def wait_for_trigger(self, count: int) -> None:
        """Go to the very instant of a coming service, where requests may still arrive."""
        if coming := self._coming(count):
            self._advance(coming.time)

    @rule(count=st.integers(1, 4), share=_SHARES)
    def wait_for_investment(self, count: int, share: Rational) -> None:
        """Go into a coming service's investment interval, or to its very end.

        A plain order has no such interval, so go part of the way to it.
        """
        if isinstance(coming := self._coming(count), Service):
            self._advance(coming.time + (coming.invested_until - coming.time) * share)
        elif coming:
            self._advance(self._now + (coming.time - self._now) * share)

    @invariant()
    def every_claim_holds_so_far(self) -> None:
        self._sound = False
        if self._monitor is not None:
            self._monitor.observe(cast("list[Service]", self._services[self._observed :]))
        self._observed, self._sound = len(self._services), True

    def teardown(self) -> None:
        """The claims about the whole run and its optimum."""
        if self._sound:
            self._take(self._policy.finish())
            self.every_claim_holds_so_far()
            verdicts = () if self._monitor is None else self._monitor.finish(seconds=0)
            if self.claims or self._monitor is None:
                record = record_of(self._policy, self.instance, self._services)
                verdicts += judge_record(record, 0, self.claims)[len(verdicts) :]
            failed = [v for v in verdicts if v.status == "violated" and v.id not in self.ignore]
            if failed:
                raise Violation(tuple(failed))

    def _arrive(self, item: str, delay: Delay | None) -> None:
        self._sound = False
        request = Request(item, self._now, delay, id=f"q{len(self._requests) + 1}")
        try:
            self._policy.require_suitable(request)
        except InputError:
            reject()
        self._take(self._policy.arrive(request))
        self._requests.append(request)
        if self._monitor is not None:
            self._monitor.arrive(request)

    def _advance(self, time: Number) -> None:
        self._now, self._sound = max(time, self._now), False
        self._take(self._policy.advance(self._now))

    def _take(self, orders: Iterable[Order]) -> None:
        for order in orders:
            if self._monitor is None:
                order = Order(exact(order.time), tuple(order.served))
                if self._requests and order.time < self._requests[-1].arrival:
                    why = "it dates an order before an arrival that it has seen"
                    raise Violation(not_online(len(self._services) + 1, why, ()))
            self._services.append(order)

    def _coming(self, count: int) -> Order | None:
        """The service that is `count` from now if nothing more arrives, or else the last one."""
        self._sound = False
        twin, made = started(self._maker, self.instance), len(self._services)
        coming: list[Order] = []
        with suppress(Backdated):  # the game itself will show that
            coming.extend(islice(orders_of(twin, self.instance), made, made + count))
        return coming[-1] if coming else None
