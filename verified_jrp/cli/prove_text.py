"""What `vjrp prove` says to a reader: exactly what was proved, and for which family."""

from __future__ import annotations

from textwrap import fill

from invariants.numbers import total
from invariants.verdicts import Status
from verified_jrp.explore.proving.families import twins
from verified_jrp.explore.proving.prover import Counterexample, Proof
from verified_jrp.explore.proving.supremum import NEAR
from verified_jrp.files.disk import label
from verified_jrp.model.delays import Delay
from verified_jrp.model.instance import Instance
from verified_jrp.report.summary import verdicts
from verified_jrp.report.text import counted, rounded, table

SCHEDULE = (
    "OPT is exact in every region. A check that speaks of an offline schedule, such as an inner "
    "step of Lemma 19 or 24, was made against one optimal schedule under the levels, not against "
    "every schedule."
)
DETERMINISTIC = (
    "This holds only if the variant is deterministic: its decisions must depend on the instance "
    "alone. A second run in each region agreed and used no known source of chance, but that is a "
    "test, and no proof."
)


def describe(proof: Proof, saved: str | None) -> str:
    parts = [_headline(proof), _family(proof)]
    if proof.complete:
        parts += _statements(proof)
    if proof.complete and not proof.policy.__module__.startswith("verified_jrp."):
        parts.append(_wrapped(DETERMINISTIC))
    if proof.counterexample is not None:
        parts += _counterexample(proof.counterexample)
    if saved is not None:
        what = "instance of the worst ratio" if proof.counterexample is None else "counterexample"
        parts.append(f"The {what} is saved as {label(saved)}.")
    return "\n\n".join(parts)


def _headline(proof: Proof) -> str:
    regions = counted(proof.findings.regions, "region")
    if proof.proved:
        return f"PROVED for all real arrival times of this family, ties included, in {regions}."
    return f"NOT PROVED, after {regions}: {proof.reason}."


def _family(proof: Proof) -> str:
    family = proof.family
    lines = ", ".join(f"{sigma} + {delta} x" for sigma, delta in family.cost.lines)
    rows = [
        (request.id, request.item, str(family.weights[request.item]), _delay(request.delay))
        for request in family.requests
        if request.delay is not None
    ]
    text = f"An order of weight x costs the least of {lines}.\n"
    text += table(("request", "item", "weight", "delay"), rows, right=[2])
    if twins(family, proof.policy, proof.claims):
        text += "\nNeighbours with the same item and delay are numbered in order of arrival."
    return text


def _delay(delay: Delay) -> str:
    slopes = [
        (start, total(coefficients[1:]) * delay.times) for start, coefficients in delay.shape.pieces
    ]
    later = (f"{slope} from wait {start}" for start, slope in slopes[1:])
    return ", ".join([f"rate {slopes[0][1]}", *later])


def _statements(proof: Proof) -> list[str]:
    def having(status: Status) -> list[str]:
        return [check for check in proof.checks if proof.status(check) == status]

    rows = [(check, f"{proof.held_in(check):,}") for check in having("held")]
    parts = [table(("proved", "regions in which its premise arose"), rows, right=[1])]
    if vacuous := having("vacuous"):
        parts.append(_wrapped(f"Vacuous in every region, so not tested: {', '.join(vacuous)}."))
    if undecided := having("undecided"):
        parts.append(_wrapped(f"Undecided in some region, so not proved: {', '.join(undecided)}."))
    upgrades = f"Regions with an upgrade: {proof.findings.with_upgrade:,}."
    return [*parts, _wrapped(f"{upgrades} {SCHEDULE}"), *_worst(proof)]


def _worst(proof: Proof) -> list[str]:
    worst, instance = proof.findings.worst, proof.worst_instance
    if worst is None or instance is None:
        return []
    ratio = f"{worst.ratio} ({rounded(worst.ratio)})"
    if worst.attained:
        return [f"The worst ratio is {ratio}, at {_arrivals(instance)}."]
    return [
        f"The ratio comes arbitrarily close to {ratio}, and stays below it.\n"
        f"It is within {rounded(NEAR)} of that at {_arrivals(instance)}."
    ]


def _counterexample(counterexample: Counterexample) -> list[str]:
    where = f"An ordinary run confirms the counterexample, at {_arrivals(counterexample.instance)}."
    return [where, verdicts(counterexample.verdicts)]


def _arrivals(instance: Instance) -> str:
    return "the arrival times " + ", ".join(str(request.arrival) for request in instance.requests)


def _wrapped(text: str) -> str:
    return fill(text, 100, break_on_hyphens=False)
