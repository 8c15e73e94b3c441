"""Playing any policy on an instance, and the record of what it did."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Protocol, cast, runtime_checkable

from invariants.problem import Level
from invariants.record import Guarantee, Record, Service
from invariants.schedule import Order, Rejected
from verified_jrp.model.instance import Instance, arithmetic_of, has_deadlines
from verified_jrp.model.numbers import Value
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.paper.levels import levels_for
from verified_jrp.online.policy import Maker as Maker
from verified_jrp.online.policy import Policy, feed, make, plain_order
from verified_jrp.online.policy import name_of as name_of
from verified_jrp.runs.arithmetic import settled_problem


@runtime_checkable
class OffersGuarantee(Protocol):
    """A policy that proves its own ratio on each run."""

    def offered_guarantee(self) -> Guarantee:
        """The proof, once the run has finished."""


class Backdated(Rejected):
    """An order is dated before an arrival that the policy had seen. No record can show that."""


def start(maker: Maker, instance: Instance) -> Policy[Order]:
    """A new policy for an instance. `Algorithm` stands for its deadline variant too."""
    if maker is Algorithm and has_deadlines(instance):
        from verified_jrp.online.paper.deadlines import DeadlineAlgorithm

        maker = DeadlineAlgorithm
    policy = make(maker, instance.cost, instance.weights)
    if not type(policy).__module__.startswith("verified_jrp."):
        from verified_jrp.runs.overrides import warn_of_misspelt_overrides

        warn_of_misspelt_overrides(cast(type, type(policy)))
    return policy


def paper_levels(policy: Policy[Order]) -> tuple[Level, ...] | None:
    """The levels of the paper's algorithm or of a variant of it. Any other policy gives None."""
    if isinstance(policy, Algorithm):
        return policy.levels
    from verified_jrp.online.paper.deadlines import DeadlineAlgorithm
    from verified_jrp.online.paper.literal import LiteralAlgorithm

    return policy.levels if isinstance(policy, DeadlineAlgorithm | LiteralAlgorithm) else None


def orders_of(
    policy: Policy[Order], instance: Instance, watch: Callable[[int], None] = lambda seen: None
) -> Iterator[Order]:
    """Feed an instance to a policy, and yield each order as it is made. Raises `Backdated`.

    The paper's algorithm and its variants give services, and any other policy plain orders. Before
    each arrival and each order, `watch` is told how many requests the policy has seen.
    """
    is_paper = paper_levels(policy) is not None
    position = {request.id: index for index, request in enumerate(instance.requests)}
    requests = sorted(instance.requests, key=lambda request: request.arrival)
    for seen, request in enumerate([*requests, None]):
        watch(seen)
        for made in feed(policy, request):
            watch(seen)
            order = made if is_paper else plain_order(made)
            if not is_paper and seen and order.time < requests[seen - 1].arrival:
                raise Backdated("it dates an order before an arrival that it has seen")
            served = sorted(order.served, key=lambda name: position.get(name, -1))
            yield replace(order, served=tuple(served))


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


def certified_by(record: Record[Order], instance: Instance) -> Value | None:
    """The lower bound on the real OPT that the record's guarantee gives, if that is valid."""
    if record.guarantee is None:
        return None
    from invariants.guarantees import certified_bound

    bound = certified_bound(record)
    if bound is None or arithmetic_of(instance) != "enclosure":
        return bound
    from verified_jrp.model.enclosures import real_lower_bound

    return real_lower_bound(instance, bound)


def with_final_kinds(made: Iterable[Service]) -> tuple[Service, ...]:
    """A service that was made as a tail is normal if a later one points to it."""
    services = tuple(made)
    targets = {service.pointer for service in services}
    return tuple(
        replace(service, kind="normal") if service.kind == "tail" and number in targets else service
        for number, service in enumerate(services, 1)
    )
