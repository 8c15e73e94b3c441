"""The main job: run the algorithm on an instance, price it, bound OPT and check every claim."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from invariants.levels import distortion
from invariants.numbers import total
from invariants.problem import Level, Problem, price
from invariants.record import Record, Service
from invariants.schedule import Rejected
from verified_jrp.model.instance import Instance, arithmetic_of, as_problem, has_deadlines
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits
from verified_jrp.model.numbers import RationalLike
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.policy import play
from verified_jrp.runs import DEFAULT_SECONDS
from verified_jrp.runs.arithmetic import (
    in_best_arithmetic,
    ratio,
    settled_problem,
    tolerance_used,
    true_bounds,
    true_cost,
    true_distortion,
)
from verified_jrp.runs.result import Result

if TYPE_CHECKING:
    from verified_jrp.online.paper.deadlines import DeadlineAlgorithm

Progress = Callable[[str, int, int], None]


def run(
    instance: Instance,
    *,
    check: bool = True,
    policy: type[Algorithm] | type[DeadlineAlgorithm] = Algorithm,
    seconds: float = DEFAULT_SECONDS,
    tolerance: RationalLike | None = None,
    exact: bool = False,
    limits: Limits = DEFAULT_LIMITS,
    progress: Progress | None = None,
) -> Result:
    """Run the paper's algorithm, or the variant `policy`, on an instance.

    With `check`, the checkers follow the run live, and up to about `seconds` go to bounding the
    optimum. The paper's algorithm is stopped at a service that breaks a claim. A variant breaks
    `rules` by design, so it runs to its end and gets a verdict on every lemma. Requests with
    deadlines go to the deadline variant of the algorithm, which has checks of its own.

    `tolerance` is that of stand-ins for expressions, and `exact` refuses to use any. `progress` is
    called with a stage's name, the requests done, and their number.
    """
    is_paper = policy is Algorithm
    if has_deadlines(instance):
        from verified_jrp.online.paper.deadlines import DeadlineAlgorithm

        policy = DeadlineAlgorithm if is_paper else policy
        is_paper = policy is DeadlineAlgorithm
    job = _Job(policy, is_paper, seconds, limits, progress or (lambda stage, done, out_of: None))
    result, _, notices = in_best_arithmetic(
        instance, job.checked if check else job.unchecked, tolerance=tolerance, exact=exact
    )
    return replace(result, notices=notices)


def with_final_kinds(services: Sequence[Service]) -> tuple[Service, ...]:
    """A service that was made as a tail is normal if a later one points to it."""
    targets = {service.pointer for service in services}
    return tuple(
        replace(service, kind="normal") if service.kind == "tail" and number in targets else service
        for number, service in enumerate(services, 1)
    )


@dataclass(frozen=True)
class _Job:
    policy: type[Algorithm] | type[DeadlineAlgorithm]
    stops_at_violation: bool
    seconds: float
    limits: Limits
    progress: Progress

    def unchecked(self, instance: Instance) -> Result:
        levels, stream = self._start(instance, "running")
        services = list(stream)
        return _priced(instance, settled_problem(instance), levels, services)

    def checked(self, instance: Instance) -> Result:
        from invariants.checker import Checker
        from verified_jrp.runs.judging import offline_side

        levels, stream = self._start(instance, "running and checking")
        checker = Checker(as_problem(instance), levels, live=True)
        services = []
        for service in stream:
            services.append(service)
            checker.observe(service)
            if self.stops_at_violation and checker.violated:
                result = _priced(instance, settled_problem(instance), levels, services)
                return replace(result, checks=checker.stop())
        result = _priced(instance, settled_problem(instance), levels, services)
        self.progress("bounding the optimum", 0, 0)
        side = offline_side(result.record.instance, levels, services, self.seconds)
        self.progress("checking against the optimum", 0, 0)
        lower, upper = true_bounds(instance, side.trusted[0], side.optimum.schedule)
        return replace(
            result,
            record=replace(
                result.record, optimum=side.optimum, optimum_at_levels=side.optimum_at_levels
            ),
            checks=checker.finish(*side),
            lower=lower,
            upper=upper,
            ratio=None if result.total is None else ratio(result.total, lower, upper),
        )

    def _start(self, instance: Instance, stage: str) -> tuple[tuple[Level, ...], Iterator[Service]]:
        policy = self.policy(instance.cost, instance.weights)
        policy.max_services = self.limits.services

        def stream() -> Iterator[Service]:
            done = 0
            for service in play(policy, instance):
                done += len(service.served)
                self.progress(stage, done, len(instance.requests))
                yield service

        return policy.levels, stream()


def _priced(
    instance: Instance, problem: Problem, levels: tuple[Level, ...], services: Sequence[Service]
) -> Result:
    """The result without verdicts. Services that leave a request unserved have no cost."""
    result = Result(
        instance=instance,
        record=Record(problem, levels, with_final_kinds(services)),
        arithmetic=arithmetic_of(instance),
        tolerance=tolerance_used(instance),
        distortion=true_distortion(instance, distortion(levels, problem)),
    )
    try:
        cost = true_cost(instance, services)
    except Rejected:
        return result
    item = {request.id: request.item for request in instance.requests}
    ordering = total(
        price([levels[service.level - 1]], problem.weight(item[name] for name in service.served))
        for service in services
    )
    return replace(result, total=cost, at_levels=true_cost(instance, services, ordering))
