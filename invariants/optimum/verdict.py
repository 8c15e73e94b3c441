"""The `optimum` check: whether the evidence about the offline optimum is valid."""

from __future__ import annotations

from collections.abc import Sequence

from invariants.numbers import Number
from invariants.optimum.certificate import Evidence
from invariants.optimum.offline import Offline, read_evidence
from invariants.problem import Level, Problem
from invariants.schedule import Rejected
from invariants.verdicts import Finding, at_most

OPTIMUM_CLAIM = "The offline schedule is feasible, and the lower bound's certificate is valid."


def judge_evidence(
    problem: Problem,
    levels: Sequence[Level],
    evidence: tuple[Evidence | None, Evidence | None],
    trusted: tuple[Number, Number],
) -> tuple[Offline, list[Finding]]:
    """The offline side, and what the `optimum` check finds. Rejected evidence shows nothing."""
    try:
        offline = read_evidence(problem, levels, evidence, trusted)
        for lower, upper in (offline.under_cost, offline.under_levels):
            if upper is not None and lower > upper:
                raise Rejected("a lower bound is above a schedule's cost")
    except Rejected as error:
        return Offline(), [Finding(False, requests=error.requests, note=str(error))]
    lower, upper = offline.under_cost
    return offline, [] if upper is None else [at_most(lower, upper)]
