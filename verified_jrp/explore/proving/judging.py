"""One run of the real algorithm under the real checkers, on any kind of number."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import NamedTuple

from invariants.checker import Checker
from invariants.numbers import ZERO, Number
from invariants.optimum.certificate import Evidence
from invariants.problem import Problem
from invariants.record import Service
from invariants.user_claims import UserClaim
from invariants.verdicts import Verdict
from verified_jrp.explore.proving.solver import Undecided
from verified_jrp.model.instance import Instance, as_problem
from verified_jrp.offline.dynamic_program import exact_optimum
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.policy import play


class Judgement(NamedTuple):
    """`costs` are `total` and OPT under the instance's cost.

    They are None if a lemma failed, or if a service was impossible.
    """

    services: tuple[Service, ...]
    verdicts: tuple[Verdict, ...]
    costs: tuple[Number, Number] | None

    @property
    def violated(self) -> list[str]:
        return [verdict.id for verdict in self.verdicts if verdict.status == "violated"]


def judge(
    instance: Instance,
    policy: type[Algorithm],
    checking: Callable[[], AbstractContextManager[None]] = nullcontext,
    claims: Sequence[UserClaim] = (),
) -> Judgement:
    """Run to the end, or to the first service that breaks a claim other than `rules`.

    OPT is exact, and the schedule that the checkers get is the dynamic program's optimal one.
    `checking` is entered around the checkers' work, and not around the policy's or the program's.
    """
    problem, algorithm = as_problem(instance), policy(instance.cost, instance.weights)
    checker = Checker(problem, algorithm.levels, live=True, claims=claims)
    services: list[Service] = []
    for service in play(algorithm, instance):
        services.append(service)
        with checking():
            checker.observe(service)
        if set(checker.violated) - {"rules"}:
            return Judgement(tuple(services), checker.stop(), None)
    optimum, evidence = at_levels = _optimum(problem)
    if algorithm.levels != problem.lines:
        at_levels = _optimum(replace(problem, lines=algorithm.levels))
    with checking():
        verdicts = checker.finish(evidence, at_levels[1], (optimum, at_levels[0]))
    judgement = Judgement(tuple(services), verdicts, None)
    if checker.unreadable or set(judgement.violated) - {"rules"}:
        return judgement
    return judgement._replace(costs=(checker.ledger.cost(), optimum))


def _optimum(problem: Problem) -> tuple[Number, Evidence]:
    found = exact_optimum(problem)
    if found is None:
        raise Undecided("the family is too large for the optimum to be found exactly")
    return found[0], Evidence(found[1], {request.id: ZERO for request in problem.requests})
