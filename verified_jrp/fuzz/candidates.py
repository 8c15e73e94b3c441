"""Instances in a form that is easy to vary, and their ratio."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from invariants.algebraic.limits import TooComplex
from invariants.numbers import ONE, ZERO, Rational, nearby
from invariants.problem import Level
from invariants.schedule import Order, Rejected, bill
from verified_jrp.model.costs import Cost
from verified_jrp.model.delays import Delay
from verified_jrp.model.errors import InputError
from verified_jrp.model.instance import Instance, Request, arithmetic_of, as_problem
from verified_jrp.offline import solve
from verified_jrp.offline.dynamic_program import STEPS, exact_optimum
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.paper.levels import levels_for
from verified_jrp.online.policy import Policy
from verified_jrp.runs import playing
from verified_jrp.runs.playing import Maker, orders_of

_QUICK_STEPS = 3000


class Stretch(NamedTuple):
    """From the wait `start` until the next stretch, a delay rises at this slope."""

    start: Rational
    slope: Rational


class Entry(NamedTuple):
    """A request. Its first stretch starts at 0, and its last has a positive slope."""

    item: int
    arrival: Rational
    stretches: tuple[Stretch, ...]

    def slope(self, wait: Rational) -> Rational:
        return max(stretch for stretch in self.stretches if stretch.start <= wait).slope

    def rise(self, begin: Rational, end: Rational) -> Rational:
        """How much the delay grows between these two waits."""
        waits = [begin, *(start for start, _ in self.stretches if begin < start < end), end]
        return sum((self.slope(one) * (next - one) for one, next in pairwise(waits)), ZERO)

    def delay(self) -> Delay:
        corners = [(ZERO, ZERO)]
        for (start, slope), (end, _) in pairwise(self.stretches):
            corners.append((end, corners[-1][1] + slope * (end - start)))
        return Delay.points(corners, self.stretches[-1].slope)


@dataclass(frozen=True)
class Candidate:
    """Levels, the weights of items 0, 1, ..., and requests.

    The levels are valid. With `any_cost` they are only the lines of a concave cost, steepest first.
    """

    levels: tuple[Level, ...]
    weights: tuple[Rational, ...]
    entries: tuple[Entry, ...]
    any_cost: bool = False

    @property
    def size(self) -> int:
        return len(self.levels) + sum(1 + len(entry.stretches) for entry in self.entries)

    def instance(self) -> Instance:
        """Items are named i1, i2, ... in the order in which they are first requested."""
        entries = sorted(self.entries, key=lambda entry: entry.arrival)
        items = dict.fromkeys(entry.item for entry in entries)
        names = {item: f"i{number}" for number, item in enumerate(items, 1)}
        requests = [Request(names[entry.item], entry.arrival, entry.delay()) for entry in entries]
        weights = {name: self.weights[item] for item, name in names.items()}
        return Instance(Cost.levels(self.levels), requests, weights)


BLANK = Candidate((Level(ONE, ONE),), (ONE,), (Entry(0, ZERO, (Stretch(ZERO, ONE),)),))


def candidate_of(instance: Instance, any_cost: bool = False) -> Candidate:
    """An instance's requests, under the algorithm's levels, or with `any_cost` under its cost."""
    if arithmetic_of(instance) != "rational":
        raise InputError("a search needs piecewise-linear delays and costs, with rational corners")
    if not instance.requests:
        raise InputError("a search needs at least one request to start from")
    items, entries = list(instance.weights), []
    for request in instance.requests:
        if request.delay is None:
            raise InputError("a search needs requests with delays, not with deadlines")
        stretches = tuple(
            Stretch(nearby(start), request.delay.times * sum(map(nearby, coefficients[1:]), ZERO))
            for start, coefficients in request.delay.shape.pieces
        )
        entries.append(Entry(items.index(request.item), nearby(request.arrival), stretches))
    levels = instance.cost.lines
    in_order = all(0 < a.sigma < b.sigma and a.delta > b.delta for a, b in pairwise(levels))
    if not (any_cost and in_order and levels[0].sigma):
        levels = levels_for(instance.cost, instance.weights)
    return Candidate(levels, tuple(instance.weights.values()), tuple(entries), any_cost)


def size_of(instance: Instance, orders: Sequence[Order]) -> int:
    """The levels, requests, stretches and services in all."""
    stretches = (len(r.delay.shape.pieces) for r in instance.requests if r.delay is not None)
    return len(instance.cost.lines) + len(instance.requests) + sum(stretches) + len(orders)


def is_quick(instance: Instance) -> bool:
    """Whether the exact optimum takes little time. The moves go nowhere else."""
    return (
        len(instance.requests) <= 6 or exact_optimum(as_problem(instance), _QUICK_STEPS) is not None
    )


class Refused(InputError):
    """A policy does not take instances of this kind, and says so before it runs."""


def started(maker: Maker | str, instance: Instance) -> Policy[Order]:
    """A new policy for an instance, given as a class or by a bundled one's name."""
    try:
        if isinstance(maker, str):
            from verified_jrp.runs.bundled import bundled

            maker = bundled(maker, instance)
        policy = playing.start(maker, instance)
        for request in instance.requests:
            policy.require_suitable(request)
    except TooComplex:
        raise
    except InputError as error:
        raise Refused(str(error)) from None
    return policy


class Rated(NamedTuple):
    """A policy's services on an instance and an offline schedule, both priced exactly."""

    instance: Instance
    services: tuple[Order, ...]
    online: Rational
    schedule: tuple[Order, ...]
    offline: Rational
    policy: Policy[Order]

    @property
    def ratio(self) -> Rational:
        """No schedule costs less than OPT, so the policy's true ratio is at least this."""
        return self.online / self.offline


def rate(
    instance: Instance, max_services: int, seconds: float = 0, maker: Maker | str = Algorithm
) -> Rated:
    """Run the real policy. The schedule is optimal for up to 10 requests, in any `seconds`.

    Raises `Rejected` if the policy's orders are not a feasible online schedule.
    """
    policy, problem = started(maker, instance), as_problem(instance)
    policy.max_services = max_services
    services = tuple(orders_of(policy, instance))
    if any(later.time < earlier.time for earlier, later in pairwise(services)):
        raise Rejected("an order is dated before the previous one")
    found = exact_optimum(problem, STEPS if len(problem.requests) <= 10 else _QUICK_STEPS)
    schedule = found[1] if found else solve(problem, seconds=seconds).evidence.schedule
    online, offline = (nearby(bill(problem, orders).total) for orders in (services, schedule))
    return Rated(instance, services, online, schedule, offline, policy)
