"""Judging the guarantee that a policy offers: its certificate, and what its theorem then claims."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

from invariants.bucket import theorems
from invariants.levels import distortion, objection
from invariants.numbers import Number, total
from invariants.optimum.certificate import Evidence, lower_bound
from invariants.record import Guarantee, Record
from invariants.schedule import Order, Rejected, bill
from invariants.verdicts import Finding, Tally, Verdict, at_most

# A check gets a feasible record, its guarantee, and the sum of the certificate. The first line of
# its docstring is its claim.
Check: TypeAlias = Callable[[Record[Order], Guarantee, Number], Iterable[Finding]]


def primal_dual_ratio(record: Record[Order], _: Guarantee, shares: Number) -> Iterator[Finding]:
    """The primal-dual policy's cost is at most 3 times its certificate's sum."""
    yield at_most(bill(record.instance, record.services).total, shares * 3)


# Each theorem has the name of the bundled policy that offers it.
THEOREMS: dict[str, dict[str, Check]] = {
    "bucket": {"bucket-count": theorems.bucket_count, "bucket-ratio": theorems.bucket_ratio},
    "guarded": {
        "guard-ratio": theorems.guard_ratio,
        "guard-overhead": theorems.guard_overhead,
        "guard-follows": theorems.guard_follows,
    },
    "primal-dual": {"primal-dual-ratio": primal_dual_ratio},
}
_AT_LEVELS = "bucket", "guarded"  # their certificates are about the levels, and not the cost

GUARANTEE_CLAIMS = {
    "certificate": "The policy's own numbers b_q are a valid certificate of a lower bound on OPT.",
    **{
        id: (check.__doc__ or id).partition("\n")[0]
        for checks in THEOREMS.values()
        for id, check in checks.items()
    },
}


def judge_guarantee(record: Record[Order], feasible: bool) -> tuple[Verdict, ...]:
    """The verdicts on a record's guarantee. There are none if it neither has nor owes one."""
    guarantee = record.guarantee
    if guarantee is None and record.policy not in THEOREMS:
        return ()
    certificate = _verdict("certificate", _certificate(record))
    if guarantee is None:
        return (certificate,)
    shares = total(guarantee.certificate.values())
    verdicts = [certificate]
    for id, check in THEOREMS.get(guarantee.theorem, {}).items():
        if feasible:
            findings = check(record, guarantee, shares) if record.instance.requests else ()
        else:
            findings = [Finding(None, note="the schedule is not feasible")]
        verdicts.append(_verdict(id, findings))
    return tuple(verdicts)


def certified_bound(record: Record[Order]) -> Number | None:
    """The lower bound on OPT that the record's guarantee gives, provided that it is valid."""
    if (guarantee := record.guarantee) is None:
        return None
    shares = total(guarantee.certificate.values())
    if guarantee.theorem in _AT_LEVELS:
        return shares / distortion(record.levels, record.instance)
    return shares


def _certificate(record: Record[Order]) -> Iterator[Finding]:
    guarantee, problem = record.guarantee, record.instance
    if guarantee is None or record.policy in THEOREMS.keys() - {guarantee.theorem}:
        raise Rejected(f"a run of {record.policy} must come with the guarantee of that name")
    if guarantee.theorem not in THEOREMS:
        raise Rejected(f"no theorem is called {guarantee.theorem!r}")
    if guarantee.theorem in _AT_LEVELS:
        if reason := objection(record.levels, problem):
            raise Rejected(reason)
        problem = replace(problem, lines=record.levels)
    lower_bound(problem, Evidence((), guarantee.certificate))
    if problem.requests:
        yield Finding(True)


def _verdict(id: str, findings: Iterable[Finding]) -> Verdict:
    tally = Tally(id, GUARANTEE_CLAIMS[id])
    try:
        tally.add(findings)
    except Rejected as error:
        tally.add([Finding(False, requests=error.requests, note=str(error))])
    return tally.verdict()
