"""Run every policy on one instance, price them all by the same code, and bound the optimum."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from typing import TypeVar

from invariants.algebraic.limits import TooComplex
from invariants.guarantees import judge_guarantee
from invariants.numbers import Number, Rational, total
from invariants.record import Record
from invariants.schedule import Order, Rejected
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError, LimitError, nearest, quote
from verified_jrp.model.instance import Instance, arithmetic_of, has_deadlines
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.model.numbers import Interval, RationalLike, Value
from verified_jrp.offline import solve
from verified_jrp.online.peers.rules_of_thumb import Periodic, read_period
from verified_jrp.online.policy import Maker, Policy
from verified_jrp.runs import DEFAULT_SECONDS, Progress
from verified_jrp.runs.arguments import InstanceLike, as_instance, as_seconds
from verified_jrp.runs.arithmetic import (
    in_best_arithmetic,
    ratio,
    settled_problem,
    true_bounds,
    true_cost,
)
from verified_jrp.runs.bundled import NAMES, PERIODIC, POLICIES, period_in_hindsight
from verified_jrp.runs.comparison import Comparison, Outcome
from verified_jrp.runs.playing import certified_by, orders_of, record_of, start

T = TypeVar("T")
PATIENCE = 30.0  # seconds
_LEAST_PACE = (
    0.0005  # the seconds that a policy may take for each request, however quick the paper's
)


def compare(
    instance: InstanceLike,
    policies: Iterable[type[Policy[Order]]] = (),
    *,
    period: RationalLike | None = None,
    skip: Collection[str] = (),
    patience: float = PATIENCE,
    seconds: float = DEFAULT_SECONDS,
    tolerance: RationalLike | None = None,
    exact: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
) -> Comparison:
    """Price the bundled policies, and then your own `policies`, against the optimum.

    Each of yours is made as `policy(cost, weights)` and listed under its class's name. `period` is
    the time between the periodic policy's reviews; without it, one is chosen in hindsight. `skip`
    names bundled policies that are not to run. A policy is given up on once it is `patience`
    seconds behind a pace 3 times as slow as the paper's. The other arguments are those of `run`.
    """
    instance, seconds = as_instance(instance), as_seconds(seconds)
    given = None if period is None else read_period(period)
    own = _by_name(policies)
    bench = _Bench(
        instance, _bundled(skip), tolerance, exact, limits, progress or (lambda *_: None)
    )
    bench.in_best_arithmetic(lambda prepared: None)  # what every policy would refuse
    deadlines = has_deadlines(instance)
    started = time.process_time()
    outcomes: dict[str, Outcome] = {}
    for name, pair in POLICIES.items():
        outcomes[name] = bench.trial(name, pair[deadlines])
        if name == "paper":
            each = (time.process_time() - started) / max(1, len(instance.requests))
            bench.patience, bench.pace = patience, max(3 * each, _LEAST_PACE)
    length = given or period_in_hindsight(instance, outcomes["serve-all"].orders)
    outcomes[PERIODIC] = bench.trial(PERIODIC, partial(_periodic, length))
    outcomes = {name: outcomes[name] for name in NAMES}
    outcomes.update((name, bench.trial(name, policy)) for name, policy in own.items())
    lower, upper = bench.optimum(outcomes.values(), seconds)
    paper = outcomes["paper"].cost
    return Comparison(
        policies=tuple(_measured(outcome, paper, lower, upper) for outcome in outcomes.values()),
        lower=lower,
        upper=upper,
        period=None if outcomes[PERIODIC].cost is None else length,
        hindsight=given is None,
        notices=tuple(bench.notices),
    )


@dataclass
class _Bench:
    """Each policy, and the optimum, gets the most exact arithmetic that it can finish in."""

    instance: Instance
    skip: Collection[str]
    tolerance: RationalLike | None
    exact: bool
    limits: Limits
    progress: Progress
    patience: float = inf  # the seconds of CPU for one policy,
    pace: float = 0  # and the further seconds for each request that it has seen
    notices: list[str] = field(default_factory=list)

    def in_best_arithmetic(self, job: Callable[[Instance], T], name: str = "") -> T:
        result, _, notices = in_best_arithmetic(
            self.instance, job, tolerance=self.tolerance, exact=self.exact
        )
        self.notices += (f"{name}: {notice}" for notice in notices)
        return result

    def trial(self, name: str, make: Maker) -> Outcome:
        if name in self.skip:
            return Outcome(name=name, reason="it was skipped")
        try:
            return self.in_best_arithmetic(partial(self._priced, name, make), name)
        except (InputError, Rejected) as error:
            return Outcome(name=name, reason=str(error), rejected=isinstance(error, Rejected))

    def optimum(self, outcomes: Iterable[Outcome], seconds: float) -> tuple[Value, Value]:
        """The search starts from the cheapest schedule that has only rational times."""
        priced = [(o.cost, o.orders) for o in outcomes if isinstance(o.cost, Rational)]
        usable = [p for p in priced if all(isinstance(order.time, Rational) for order in p[1])]
        hint = min(usable, key=lambda pair: pair[0])[1] if usable else ()

        def bound(instance: Instance) -> tuple[Value, Value]:
            found = solve(settled_problem(instance), seconds=seconds, hint=hint)
            return true_bounds(instance, found.lower, found.evidence.schedule)

        self.progress("bounding the optimum", 0, 0)
        return self.in_best_arithmetic(bound, "the optimum")

    def _priced(self, name: str, make: Maker, instance: Instance) -> Outcome:
        policy = start(make, instance)
        policy.max_services = self.limits.services
        services = list(orders_of(policy, instance, self._watch(name, len(instance.requests))))
        self.progress(f"{name}, pricing", 0, 0)
        record = record_of(policy, instance, services, name)
        orders = tuple(
            Order(service.time, service.served) for service in services if service.served
        )
        cost = true_cost(instance, orders)
        _require_guarantee(record)
        return Outcome(
            name=name,
            orders=orders,
            cost=cost,
            mean_wait=_mean_wait(instance, orders),
            arithmetic=arithmetic_of(instance),
            certified=certified_by(record, instance),
        )

    def _watch(self, name: str, requests: int) -> Callable[[int], None]:
        """Show a policy's progress, and give up on it as soon as it has fallen too far behind."""
        started = time.process_time()

        def watch(seen: int) -> None:
            self.progress(name, seen, requests)
            if (taken := time.process_time() - started) > self.patience + self.pace * seen:
                raise LimitError(
                    f"it had seen {seen:,} of the {requests:,} requests after {taken:.0f} s; "
                    "--patience gives more"
                )

        return watch


def _bundled(skip: Collection[str]) -> Collection[str]:
    names = [skip] if isinstance(skip, str) else list(skip)
    for name in names:
        if name not in NAMES:
            closest = nearest(str(name), NAMES)
            raise InputError(f"--skip: no policy is called {quote(name)}; try {closest!r}")
    return names


def _periodic(period: Rational | None, cost: Cost, weights: Mapping[str, Rational]) -> Periodic:
    if period is None:
        raise InputError("its default period comes from serve-all's orders; --period sets one")
    return Periodic(cost, weights, period)


def _by_name(policies: Iterable[type[Policy[Order]]]) -> dict[str, Maker]:
    named: dict[str, Maker] = {}
    for policy in policies:
        if not isinstance(policy, type) or not issubclass(policy, Policy):
            raise InputError(f"{quote(policy)} is not a subclass of verified_jrp.Policy")
        if missing := sorted(policy.__abstractmethods__):
            raise InputError(f"the policy {quote(policy.__name__)} lacks {' and '.join(missing)}")
        if policy.__name__ in (*NAMES, *named):
            raise InputError(f"two policies are called {quote(policy.__name__)}")
        named[policy.__name__] = policy
    return named


def _mean_wait(instance: Instance, orders: Sequence[Order]) -> Number:
    served = total(order.time * len(order.served) for order in orders)
    arrived = total(request.arrival for request in instance.requests)
    return (served - arrived) / max(1, len(instance.requests))


def _require_guarantee(record: Record[Order]) -> None:
    for verdict in judge_guarantee(record, feasible=True):
        if verdict.status == "violated":
            raise Rejected(
                f"its check {verdict.id} is violated: {verdict.note or verdict.claim[:-1]}"
            )


def _measured(outcome: Outcome, paper: Value | None, lower: Value, upper: Value) -> Outcome:
    """The outcome with its ratio and its saving, as far as those can be told."""
    if outcome.cost is None:
        return outcome
    with suppress(LimitError):
        outcome = replace(outcome, ratio=ratio(outcome.cost, lower, upper))
    with suppress(LimitError, TooComplex):
        if paper is not None and outcome.cost is not None:
            outcome = replace(outcome, saving=_saving(ratio(outcome.cost, paper, paper)))
    return outcome


def _saving(share: Value) -> Value | None:
    if isinstance(share, Interval):
        return Interval(1 - share.high, 1 - share.low) if share.high < 1 else None
    return 1 - share if share < 1 else None
