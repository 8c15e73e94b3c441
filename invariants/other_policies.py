"""The checks of a policy that is not the paper's: its schedule, and any guarantee that it gives."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import pairwise

from invariants.guarantees import judge_guarantee
from invariants.numbers import ZERO, Number
from invariants.optimum.certificate import Evidence
from invariants.optimum.verdict import OPTIMUM_CLAIM, judge_evidence
from invariants.record import Record
from invariants.schedule import Order, Rejected, bill
from invariants.user_claims import UserClaim, judge_claims
from invariants.verdicts import Finding, Tally, Verdict
from invariants.view import RunView

POLICY_CLAIMS = {
    "feasible": "The orders come in time order, and serve each request once and in time.",
    "optimum": OPTIMUM_CLAIM,
}


class ScheduleChecker:
    """Judges the whole record of such a policy."""

    def __init__(self, record: Record[Order], claims: Iterable[UserClaim] = ()) -> None:
        self._record, self._claims = record, tuple(claims)
        self._feasible = _verdict("feasible", [_feasibility(record)])
        self._guarantee = judge_guarantee(record, self._feasible.status == "held")

    def finish(
        self,
        optimum: Evidence | None = None,
        optimum_at_levels: Evidence | None = None,
        trusted: tuple[Number, Number] = (ZERO, ZERO),
    ) -> tuple[Verdict, ...]:
        """As `Checker.finish`."""
        problem, levels = self._record.instance, self._record.levels
        offline, findings = judge_evidence(problem, levels, (optimum, optimum_at_levels), trusted)
        verdicts = self._feasible, *self._guarantee, _verdict("optimum", findings)
        view = RunView(problem, levels, self._record.services, offline.under_cost)
        return *verdicts, *judge_claims(self._claims, view, [verdict.id for verdict in verdicts])


def not_online(number: int, why: str, claims: Collection[UserClaim]) -> tuple[Verdict, ...]:
    """The verdicts of a run that was stopped at an order which no online policy could make."""
    feasible = _verdict("feasible", [Finding(False, services=[number], note=why)])
    return feasible, *judge_claims(claims, "the run was stopped", POLICY_CLAIMS)


def _feasibility(record: Record[Order]) -> Finding:
    for number, (earlier, later) in enumerate(pairwise(record.services), 2):
        if later.time < earlier.time:
            return Finding(False, services=[number], note="it is dated before the previous order")
    try:
        bill(record.instance, record.services)
    except Rejected as error:
        return Finding(False, requests=error.requests, note=str(error))
    return Finding(True)


def _verdict(id: str, findings: Iterable[Finding]) -> Verdict:
    tally = Tally(id, POLICY_CLAIMS[id])
    tally.add(findings)
    return tally.verdict()
