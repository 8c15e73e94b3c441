"""Playing any policy on an instance, and the record of what it did."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Protocol, TypeAlias, runtime_checkable

from invariants.numbers import Rational
from invariants.problem import Level
from invariants.record import Guarantee, Record, Service
from invariants.schedule import Order, Rejected
from verified_jrp.model.costs import Cost
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.instance import Instance, has_deadlines
from verified_jrp.model.numbers import exact
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.paper.levels import levels_for
from verified_jrp.online.policy import Policy, feed, play
from verified_jrp.runs.arithmetic import settled_problem

Maker: TypeAlias = Callable[[Cost, Mapping[str, Rational]], Policy[Order]]


@runtime_checkable
class OffersGuarantee(Protocol):
    """A policy that proves its own ratio on each run."""

    def offered_guarantee(self) -> Guarantee:
        """The proof, once the run has finished."""


class Backdated(Rejected):
    """An order is dated before an arrival that the policy had seen. No record can show that."""


def name_of(maker: Maker) -> str:
    return str(getattr(maker, "__name__", None) or getattr(maker, "func", type(maker)).__name__)


def start(maker: Maker, instance: Instance) -> Policy[Order]:
    """A new policy for an instance. `Algorithm` stands for its deadline variant too."""
    if maker is Algorithm and has_deadlines(instance):
        from verified_jrp.online.paper.deadlines import DeadlineAlgorithm

        maker = DeadlineAlgorithm
    if not callable(maker) or (isinstance(maker, type) and not issubclass(maker, Policy)):
        raise InputError(f"the policy must be a subclass of Policy or a name, not {quote(maker)}")
    if missing := sorted(getattr(maker, "__abstractmethods__", ())):
        raise InputError(f"the policy {quote(name_of(maker))} lacks {' and '.join(missing)}")
    policy = maker(instance.cost, instance.weights)
    if not isinstance(policy, Policy):
        raise InputError(f"{quote(name_of(maker))} must make a Policy, not {quote(policy)}")
    return policy


def paper_levels(policy: Policy[Order]) -> tuple[Level, ...] | None:
    """The levels of the paper's algorithm or of a variant of it. Any other policy gives None."""
    if isinstance(policy, Algorithm):
        return policy.levels
    from verified_jrp.online.paper.deadlines import DeadlineAlgorithm

    return policy.levels if isinstance(policy, DeadlineAlgorithm) else None


def orders_of(policy: Policy[Order], instance: Instance) -> Iterator[Order]:
    """Feed an instance to a policy, and yield each order as it is made. Raises `Backdated`.

    The paper's algorithm and its variants give services, and any other policy plain orders.
    """
    if paper_levels(policy) is not None:
        yield from play(policy, instance)
        return
    position = {request.id: index for index, request in enumerate(instance.requests)}
    requests = sorted(instance.requests, key=lambda request: request.arrival)
    for seen, request in enumerate([*requests, None]):
        for order in feed(policy, request):
            if not isinstance(order, Order) or not all(isinstance(q, str) for q in order.served):
                raise InputError(f"a policy must return Order(time, ids), not {quote(order)}")
            with at("an order's time"):
                time = exact(order.time)
            if seen and time < requests[seen - 1].arrival:
                raise Backdated("it dates an order before an arrival that it has seen")
            yield Order(time, tuple(sorted(order.served, key=lambda q: position.get(q, -1))))


def record_of(
    policy: Policy[Order], instance: Instance, orders: Sequence[Order], name: str = ""
) -> Record[Order]:
    """The record of a run, without evidence about the optimum."""
    problem = settled_problem(instance)
    if (levels := paper_levels(policy)) is not None:
        return Record(
            problem, levels, with_final_kinds(s for s in orders if isinstance(s, Service))
        )
    return Record(
        problem,
        levels_for(instance.cost, instance.weights),
        tuple(orders),
        policy=name or type(policy).__name__,
        guarantee=policy.offered_guarantee() if isinstance(policy, OffersGuarantee) else None,
    )


def with_final_kinds(made: Iterable[Service]) -> tuple[Service, ...]:
    """A service that was made as a tail is normal if a later one points to it."""
    services = tuple(made)
    targets = {service.pointer for service in services}
    return tuple(
        replace(service, kind="normal") if service.kind == "tail" and number in targets else service
        for number, service in enumerate(services, 1)
    )
