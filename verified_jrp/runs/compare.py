"""Run every policy on one instance, price them all by the same code, and bound the optimum."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from math import floor, inf
from typing import TypeAlias, TypeVar

from invariants.algebraic.limits import TooComplex
from invariants.numbers import ONE, ZERO, Number, Rational, nearby, total
from invariants.optimum.certificate import Evidence, lower_bound
from invariants.schedule import Order, Rejected, bill
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError, LimitError, nearest, quote
from verified_jrp.model.instance import Instance, arithmetic_of, has_deadlines
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.model.numbers import Interval, RationalLike, Value
from verified_jrp.model.numbers import exact as exact_number
from verified_jrp.offline import solve
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.paper.deadlines import DeadlineAlgorithm
from verified_jrp.online.peers import ablations
from verified_jrp.online.peers.primal_dual import PrimalDual
from verified_jrp.online.peers.rules_of_thumb import EachItem, Periodic, ServeAll, read_period
from verified_jrp.online.policy import Policy, feed
from verified_jrp.runs import DEFAULT_SECONDS, Progress
from verified_jrp.runs.arithmetic import (
    in_best_arithmetic,
    ratio,
    settled_problem,
    true_bounds,
    true_cost,
)
from verified_jrp.runs.comparison import Comparison, Outcome

T = TypeVar("T")
Maker: TypeAlias = Callable[[Cost, Mapping[str, Rational]], Policy[Order]]

# Each policy's name, and the policy for requests with delays and for requests with deadlines.
POLICIES: dict[str, tuple[Maker, Maker]] = {
    "paper": (Algorithm, DeadlineAlgorithm),
    "never-upgrade": (ablations.NeverUpgrade, ablations.NeverUpgradeOnDeadlines),
    "always-upgrade": (ablations.AlwaysUpgrade, ablations.AlwaysUpgradeOnDeadlines),
    "primal-dual": (PrimalDual, PrimalDual),
    "serve-all": (ServeAll, ServeAll),
    "each-item": (EachItem, EachItem),
}
PERIODIC = "periodic"
PATIENCE = 30.0  # seconds


def compare(
    instance: Instance,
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
    names bundled policies that are not to run. A policy is given up on once it has taken `patience`
    seconds more than 3 times the paper's. The other arguments are those of `run`.
    """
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
            bench.allowance = patience + 3 * (time.process_time() - started)
    length = given or _period_in_hindsight(instance, outcomes["serve-all"])
    outcomes[PERIODIC] = bench.trial(PERIODIC, partial(_periodic, length))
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
    allowance: float = inf  # the seconds of CPU for one policy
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
        policy = make(instance.cost, instance.weights)
        policy.max_services = self.limits.services
        orders = tuple(order for order in self._orders(name, policy, instance) if order.served)
        settled_problem(instance)
        return Outcome(
            name=name,
            orders=orders,
            cost=true_cost(instance, orders),
            mean_wait=_mean_wait(instance, orders),
            arithmetic=arithmetic_of(instance),
            certified=_certified(instance, policy, orders),
        )

    def _orders(self, name: str, policy: Policy[Order], instance: Instance) -> Iterator[Order]:
        """Feed the policy. An order dated before an arrival that it had seen would be hindsight."""
        requests = sorted(instance.requests, key=lambda request: request.arrival)
        end = time.process_time() + self.allowance
        for seen, request in enumerate([*requests, None]):
            if request is None:
                self.progress(f"{name}, after the last arrival", 0, 0)
            else:
                self.progress(name, seen, len(requests))
            for order in feed(policy, request):
                if time.process_time() > end:
                    raise LimitError(
                        f"it had not finished after {self.allowance:.0f} s; --patience gives more"
                    )
                when = exact_number(order.time)
                if seen and when < requests[seen - 1].arrival:
                    raise Rejected("it dates an order before an arrival that it has seen")
                yield Order(when, tuple(order.served))


def _bundled(skip: Collection[str]) -> Collection[str]:
    known, names = (*POLICIES, PERIODIC), [skip] if isinstance(skip, str) else list(skip)
    for name in names:
        if name not in known:
            closest = nearest(str(name), known)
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
        if policy.__name__ in (*POLICIES, PERIODIC, *named):
            raise InputError(f"two policies are called {quote(policy.__name__)}")
        named[policy.__name__] = policy
    return named


def _mean_wait(instance: Instance, orders: Sequence[Order]) -> Number:
    served = total(order.time * len(order.served) for order in orders)
    arrived = total(request.arrival for request in instance.requests)
    return (served - arrived) / max(1, len(instance.requests))


def _certified(
    instance: Instance, policy: Policy[Order], orders: tuple[Order, ...]
) -> Value | None:
    """The lower bound that the primal-dual policy's b_q prove, which must show its ratio of 3."""
    if not isinstance(policy, PrimalDual):
        return None
    problem = settled_problem(instance)
    lower = lower_bound(problem, Evidence(orders, policy.shares))
    if bill(problem, orders).total > 3 * lower:
        raise Rejected("it costs more than 3 times the lower bound that its certificate proves")
    return true_bounds(instance, lower, orders)[0]


def _period_in_hindsight(instance: Instance, serve_all: Outcome) -> Rational | None:
    """The median time between serve-all's orders, to two digits. It is not tuned to cost least.

    With deadlines it is the shortest time that a request may wait: no deadline then comes first.
    """
    requests = instance.requests
    if has_deadlines(instance):
        windows = (r.deadline - r.arrival for r in requests if r.deadline is not None)
        return min((nearby(window) for window in windows if window > 0), default=ONE)
    if not serve_all.orders:
        return None if requests else ONE
    times = [min(r.arrival for r in requests), *(order.time for order in serve_all.orders)]
    gaps = sorted(nearby(later) - nearby(earlier) for earlier, later in pairwise(times))
    return _two_digits(median) if (median := gaps[len(gaps) // 2]) > ZERO else ONE


def _two_digits(number: Rational) -> Rational:
    bits = number.numerator.bit_length() - number.denominator.bit_length()
    unit = Rational(10) ** (bits * 30103 // 100000 - 3)
    while number >= 100 * unit:
        unit *= 10
    return floor(number / unit + Rational(1, 2)) * unit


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
