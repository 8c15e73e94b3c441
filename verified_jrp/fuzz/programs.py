"""Testing a program in any language against the reference, on one instance."""

from __future__ import annotations

from invariants.numbers import ZERO, Rational
from invariants.verdicts import Verdict
from verified_jrp.documents.json_values import dumps, loads
from verified_jrp.documents.programs import instance_for_program, reported_services
from verified_jrp.model.costs import Cost
from verified_jrp.model.instance import Instance, has_deadlines
from verified_jrp.online.paper.levels import levels_for
from verified_jrp.runs.agreement import judge_agreement


def for_programs(instance: Instance) -> Instance | None:
    """The instance with its levels as its cost. A program is given no formulas and no deadlines."""
    shapes = (request.delay.shape for request in instance.requests if request.delay is not None)
    if has_deadlines(instance) or any(shape.source is not None for shape in shapes):
        return None
    cost = Cost.levels(levels_for(instance.cost, instance.weights))
    return Instance(cost, instance.requests, instance.weights)


def program_input(instance: Instance) -> str:
    """The text for the program's standard input. The instance comes from `for_programs`."""
    return dumps(instance_for_program(instance))


def judge_output(instance: Instance, text: str, within: Rational | None = None) -> Verdict:
    """The verdict of `reference` on what the program printed. Nonsense raises `InputError`.

    With `within`, "held" stands for "agrees within R", and "undecided" for too close to call.
    """
    services = reported_services(loads(text))
    return judge_agreement(instance, instance.cost.lines, services, within or ZERO)
