"""The main job: run a policy on an instance, price it, bound OPT and check every claim."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, TypeAlias, cast, overload

from invariants.levels import distortion
from invariants.numbers import Number, total
from invariants.problem import price
from invariants.record import Record, Service
from invariants.schedule import Order, Rejected, bill
from verified_jrp.model.errors import InputError
from verified_jrp.model.instance import Instance, arithmetic_of, as_problem
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.model.numbers import RationalLike, Value
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.policy import Policy
from verified_jrp.runs import DEFAULT_SECONDS, Progress
from verified_jrp.runs.arguments import InstanceLike, as_instance, as_seconds
from verified_jrp.runs.arithmetic import (
    in_best_arithmetic,
    ratio,
    tolerance_used,
    true_bounds,
    true_cost,
    true_distortion,
)
from verified_jrp.runs.playing import (
    Backdated,
    Maker,
    certified_by,
    name_of,
    orders_of,
    paper_levels,
    record_of,
    start,
)
from verified_jrp.runs.result import Result

if TYPE_CHECKING:
    from invariants.checker import Checker
    from invariants.other_policies import ScheduleChecker
    from invariants.user_claims import UserClaim
    from verified_jrp.online.paper.deadlines import DeadlineAlgorithm

Variant: TypeAlias = "type[Algorithm] | type[DeadlineAlgorithm]"


@overload
def run(
    instance: InstanceLike,
    *,
    check: bool = ...,
    policy: Variant = ...,
    claims: Iterable[UserClaim] = ...,
    seconds: float = ...,
    tolerance: RationalLike | None = ...,
    exact: bool = ...,
    limits: Limits = ...,
    progress: Progress | None = ...,
) -> Result[Service]: ...
@overload
def run(
    instance: InstanceLike,
    *,
    check: bool = ...,
    policy: Maker | str,
    claims: Iterable[UserClaim] = ...,
    seconds: float = ...,
    tolerance: RationalLike | None = ...,
    exact: bool = ...,
    limits: Limits = ...,
    progress: Progress | None = ...,
) -> Result[Order]: ...
def run(
    instance: InstanceLike,
    *,
    check: bool = True,
    policy: Maker | str = Algorithm,
    claims: Iterable[UserClaim] = (),
    seconds: float = DEFAULT_SECONDS,
    tolerance: RationalLike | None = None,
    exact: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
) -> Result[Order]:
    """Run the paper's algorithm, or another `policy`, on an instance or on a log's instance.

    With `check`, the checkers follow the run live, and up to about `seconds` go to bounding the
    optimum. The paper's algorithm is stopped at a service that breaks a claim. A variant of it runs
    to its end and gets a verdict on every lemma. Requests with deadlines go to the deadline
    variant, which has checks of its own. Any other `Policy`, or a bundled one given by its name, is
    judged as a schedule. Your own `claims` are judged after those checks.

    `tolerance` is that of stand-ins for expressions, and `exact` refuses to use any. `progress` is
    called with a stage's name, the requests done, and their number.
    """
    own = (claims,) if callable(claims) else tuple(claims)
    if own and not check:
        raise InputError("claims are checks, so they cannot be given to an unchecked run")
    job = _Job(policy, own, as_seconds(seconds), limits, progress or (lambda *_: None))
    result, _, notices = in_best_arithmetic(
        as_instance(instance),
        job.checked if check else job.unchecked,
        tolerance=tolerance,
        exact=exact,
    )
    return replace(result, notices=notices + result.notices)


@dataclass(frozen=True)
class _Job:
    policy: Maker | str
    claims: tuple[UserClaim, ...]
    seconds: float
    limits: Limits
    progress: Progress

    def unchecked(self, instance: Instance) -> Result[Order]:
        policy = self._start(instance)
        try:
            return self._priced(policy, instance, list(self._orders(policy, instance, "running")))
        except Backdated as error:
            raise InputError(f"the policy is not online: {error}") from None

    def checked(self, instance: Instance) -> Result[Order]:
        from invariants.checker import Checker

        policy = self._start(instance)
        if (levels := paper_levels(policy)) is None:
            return self._checked_as_schedule(policy, instance)
        is_paper = type(policy).__module__.startswith("verified_jrp.online.paper.")
        checker = Checker(as_problem(instance), levels, live=True, claims=self.claims)
        services = []
        for service in self._orders(policy, instance, "running and checking"):
            services.append(service)
            checker.observe(cast(Service, service))
            if is_paper and checker.violated:
                return replace(self._priced(policy, instance, services), checks=checker.stop())
        return self._against_optimum(self._priced(policy, instance, services), checker)

    def _checked_as_schedule(self, policy: Policy[Order], instance: Instance) -> Result[Order]:
        from invariants.other_policies import ScheduleChecker, not_online

        orders: list[Order] = []
        try:
            orders.extend(self._orders(policy, instance, "running"))
        except Backdated as error:
            checks = not_online(len(orders) + 1, str(error), self.claims)
            return replace(self._priced(policy, instance, orders), checks=checks)
        result = self._priced(policy, instance, orders)
        self.progress("checking", 0, 0)
        result = self._against_optimum(result, ScheduleChecker(result.record, self.claims))
        is_void = any(verdict.id == "certificate" for verdict in result.violations)
        return replace(result, certified=None) if is_void else result

    def _against_optimum(
        self, result: Result[Order], checker: Checker | ScheduleChecker
    ) -> Result[Order]:
        from verified_jrp.runs.judging import offline_side_of

        self.progress("bounding the optimum", 0, 0)
        side = offline_side_of(result.record, self.seconds)
        self.progress("checking against the optimum", 0, 0)
        lower, upper = true_bounds(result.instance, side.trusted[0], side.optimum.schedule)
        return replace(
            result,
            record=replace(
                result.record, optimum=side.optimum, optimum_at_levels=side.optimum_at_levels
            ),
            checks=checker.finish(*side),
            lower=lower,
            upper=upper,
            ratio=None if result.total is None else ratio(result.total, lower, upper),
            _trusted_lower=side.trusted[0],
        )

    def _start(self, instance: Instance) -> Policy[Order]:
        if isinstance(maker := self.policy, str):
            from verified_jrp.runs.bundled import bundled

            maker = bundled(maker, instance)
        policy = start(maker, instance)
        policy.max_services = self.limits.services
        return policy

    def _orders(self, policy: Policy[Order], instance: Instance, stage: str) -> Iterator[Order]:
        done = 0
        for order in orders_of(policy, instance):
            done += len(order.served)
            self.progress(stage, done, len(instance.requests))
            yield order

    def _priced(
        self, policy: Policy[Order], instance: Instance, orders: list[Order]
    ) -> Result[Order]:
        name = self.policy if isinstance(self.policy, str) else name_of(self.policy)
        self.progress("pricing", 0, 0)
        return priced(instance, record_of(policy, instance, orders, name))


def priced(instance: Instance, record: Record[Order]) -> Result[Order]:
    """The result without verdicts. Services that leave a request unserved have no cost."""
    problem, levels = record.instance, record.levels
    result = Result(
        instance=instance,
        record=record,
        arithmetic=arithmetic_of(instance),
        tolerance=tolerance_used(instance),
        distortion=true_distortion(instance, distortion(levels, problem)),
    )
    try:
        parts = bill(problem, record.services)
    except Rejected:
        return result

    def cost(ordering: Number | None) -> Value:
        if result.arithmetic == "enclosure":
            return true_cost(instance, record.services, ordering)
        return parts.total if ordering is None else ordering + parts.delay

    if record.policy is not None:
        return replace(result, total=cost(None), certified=certified_by(record, instance))
    item = {request.id: request.item for request in instance.requests}
    ordering = total(
        price([levels[service.level - 1]], problem.weight(item[name] for name in service.served))
        for service in cast("Record[Service]", record).services
    )
    return replace(result, total=cost(None), at_levels=cost(ordering))
