"""An adaptive adversary: a Hypothesis state machine that plays against the online API.

It sees each service before it picks the next arrival. It can also look ahead, as the algorithm is
deterministic, so it can place a request exactly on the next trigger or inside an investment.
"""

from __future__ import annotations

from collections.abc import Mapping
from itertools import islice
from typing import ClassVar

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from invariants.numbers import ZERO, Number, Rational
from invariants.record import Service
from verified_jrp.fuzz.strategies import delays, instances
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.instance import Instance, Request
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.policy import play
from verified_jrp.runs.monitor import Monitor, Violation

MOST_REQUESTS = 10  # the optimum of so many is always found exactly
MOST_SERVICES = 2000

_ITEMS = st.integers(0, 5)
_DELAYS = delays("linear", "piecewise")
_WAITS = st.sampled_from([Rational(wait) for wait in ("1", "2", "1/2", "3", "1/3", "7", "40")])
_SHARES = st.sampled_from([Rational(share) for share in ("1", "1/2", "1/8", "7/8")])


class Adversary(RuleBasedStateMachine):
    """Raises `Violation` at the first service that breaks a claim, or at the end of the game.

    `Adversary.TestCase` is a test of the paper's algorithm. For a variant, set `algorithm` in a
    subclass, and `ignore = ("rules",)`. A game's instance is `instance`.
    """

    algorithm: ClassVar[type[Algorithm]] = Algorithm
    ignore: ClassVar[tuple[str, ...]] = ()

    def __init__(self) -> None:
        super().__init__()
        self._requests: list[Request] = []
        self._services: list[Service] = []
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
        self._policy = self.algorithm(self._cost, self._weights)
        self._policy.max_services = MOST_SERVICES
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
        """Go into a coming service's investment interval, or to its very end."""
        if coming := self._coming(count):
            self._advance(coming.time + (coming.invested_until - coming.time) * share)

    @invariant()
    def every_claim_holds_so_far(self) -> None:
        self._sound = False
        self._monitor.observe(self._services[self._observed :])
        self._observed, self._sound = len(self._services), True

    def teardown(self) -> None:
        """The claims about the whole run and its optimum."""
        if self._sound:
            self._services += self._policy.finish()
            self.every_claim_holds_so_far()
            verdicts = self._monitor.finish(seconds=0)
            failed = [v for v in verdicts if v.status == "violated" and v.id not in self.ignore]
            if failed:
                raise Violation(tuple(failed))

    def _arrive(self, item: str, delay: Delay | None) -> None:
        self._sound = False
        request = Request(item, self._now, delay, id=f"q{len(self._requests) + 1}")
        self._requests.append(request)
        self._services += self._policy.arrive(request)
        self._monitor.arrive(request)

    def _advance(self, time: Number) -> None:
        self._now, self._sound = time, False
        self._services += self._policy.advance(time)

    def _coming(self, count: int) -> Service | None:
        """The service that is `count` from now if nothing more arrives, or else the last one."""
        self._sound = False
        twin = self.algorithm(self._cost, self._weights)
        made = len(self._services)
        coming = list(islice(play(twin, self.instance), made, made + count))
        return coming[-1] if coming else None
