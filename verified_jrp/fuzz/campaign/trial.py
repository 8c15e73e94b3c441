"""One instance: run it, solve it offline, and judge the run by every check."""

from __future__ import annotations

from functools import partial
from itertools import islice
from typing import NamedTuple

from invariants.checker import Checker
from invariants.verdicts import Verdict
from verified_jrp.fuzz.broken_assumptions import Unreduced
from verified_jrp.fuzz.campaign.settings import (
    CRASH,
    ENDLESS,
    MOST_SERVICES,
    REFERENCE,
    TOLERANCE,
    Fault,
)
from verified_jrp.model.errors import crash_note
from verified_jrp.model.instance import Instance
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.online.policy import play
from verified_jrp.runs.arithmetic import in_best_arithmetic, settled_problem
from verified_jrp.runs.judging import offline_side


class Trial(NamedTuple):
    """What became of an instance. A run that did not end has a fault and no verdicts."""

    verdicts: tuple[Verdict, ...]
    faults: tuple[Fault, ...]


def try_instance(instance: Instance, variant: type[Algorithm]) -> Trial:
    """A variant is blamed for breaking a lemma only where the paper's algorithm breaks none."""
    trial = _attempt(instance, variant)
    is_variant = variant not in (Algorithm, Unreduced)
    if is_variant and any(fault.check != "rules" for fault in trial.faults):
        for check, note in _attempt(instance, Algorithm).faults[:1]:
            return Trial((), (Fault(REFERENCE, f"the paper's algorithm fails {check}: {note}"),))
    return trial


def _attempt(instance: Instance, variant: type[Algorithm]) -> Trial:
    try:
        verdicts = in_best_arithmetic(instance, partial(_judge, variant), tolerance=TOLERANCE)[0]
    except (Exception, SystemExit) as error:
        return Trial((), (Fault(CRASH, crash_note(error)),))
    if verdicts is None:
        return Trial((), (Fault(ENDLESS, f"it had not ended after {MOST_SERVICES:,} services"),))
    if variant is Unreduced:  # invalid levels are its premise, and all that `rules` would report
        verdicts = tuple(verdict for verdict in verdicts if verdict.id != "rules")
    failed = (verdict for verdict in verdicts if verdict.status == "violated")
    return Trial(verdicts, tuple(Fault(verdict.id, _place(verdict)) for verdict in failed))


def _judge(variant: type[Algorithm], instance: Instance) -> tuple[Verdict, ...] | None:
    """The verdicts that `vjrp run --seconds 0` gives, or None if the run does not end."""
    policy = variant(instance.cost, instance.weights)
    services = list(islice(play(policy, instance), MOST_SERVICES + 1))
    if len(services) > MOST_SERVICES:
        return None
    problem = settled_problem(instance)
    checker = Checker(problem, policy.levels, live=True)
    for service in services:
        checker.observe(service)
    return checker.finish(*offline_side(problem, policy.levels, services, seconds=0))


def _place(verdict: Verdict) -> str:
    numbers = ", ".join(map(str, verdict.services[:6])) + ", ..." * (len(verdict.services) > 6)
    where = f"service{'s' * (len(verdict.services) > 1)} {numbers}" if numbers else ""
    return ": ".join(filter(None, (where, verdict.note)))
