"""What a campaign reports: the object that `vjrp fuzz --json` prints, and the files it names."""

from __future__ import annotations

import os
import re
from typing import TypedDict
from zlib import crc32

from invariants import CLAIMS
from verified_jrp.fuzz.campaign.loop import Campaign
from verified_jrp.fuzz.campaign.results import Results
from verified_jrp.fuzz.campaign.subject import Subject

FORMAT = 1  # of the summary, which has only ever gained keys


class CheckRow(TypedDict):
    id: str
    claim: str
    exercised: int
    undecided: int
    violated: int
    tightness: str | None
    tightest: str | None  # a file, inside the folder


class ViolationRow(TypedDict):
    check: str
    count: int
    requests: int
    shrunk: bool
    note: str
    file: str
    replay: str


class EarlierRow(TypedDict):
    instances: int
    code: str


class Summary(TypedDict):
    format: int
    folder: str
    seed: str
    mutant: str | None
    policy: str | None
    drop: str | None
    claims: list[str]
    program: str | None
    within: str | None
    seconds: int
    instances: int
    distinct: int
    refused: int
    refusal: str | None
    arithmetic: dict[str, int]
    checks: list[CheckRow]
    violations: list[ViolationRow]
    earlier: list[EarlierRow]


def summarise(campaign: Campaign, folder: str, distinct: int) -> Summary:
    settings, results = campaign.settings, campaign.results
    subject, refusals = campaign.subject, results.refusals
    others = sorted(results.statements.keys() - subject.checks.keys() - subject.claims.keys())
    checks = subject.checks | {id: results.statements[id] for id in others} | subject.claims
    return Summary(
        format=FORMAT,
        folder=folder,
        seed=str(settings.seed),
        mutant=settings.mutant,
        policy=settings.policy,
        drop=settings.drop,
        claims=list(settings.claims),
        program=settings.program,
        within=settings.within,
        seconds=round(campaign.seconds),
        instances=results.instances,
        distinct=distinct,
        refused=refusals.instances if refusals else 0,
        refusal=refusals.reason if refusals else None,
        arithmetic={k: results.arithmetic[k] for k in ("rational", "algebraic", "enclosure")},
        checks=[_check_row(results, *check) for check in checks.items()],
        violations=[_violation_row(subject, results, folder, check) for check in failed(results)],
        earlier=[EarlierRow(instances=count, code=code) for count, code in campaign.earlier],
    )


def failed(results: Results) -> list[str]:
    """What was violated: the lemmas in their order, then other faults, and `rules` last."""
    order = {check: place for place, check in enumerate(CLAIMS)}
    return sorted(results.violations, key=lambda c: (c == "rules", order.get(c, len(order)), c))


def instance_files(campaign: Campaign) -> dict[str, str]:
    """The JSON of each instance file inside the folder."""
    results, as_given = campaign.results, campaign.subject.as_given
    files = {_file("tightest", c): case.example.instance for c, case in results.tightest.items()}
    for check, (found, _, shrunk) in results.violations.items():
        files[_file("violations", check)] = (shrunk or found).instance
    return {name: as_given(instance) for name, instance in files.items()}


def _check_row(results: Results, check: str, claim: str) -> CheckRow:
    case = results.tightest.get(check)
    return CheckRow(
        id=check,
        claim=claim,
        exercised=results.exercised[check],
        undecided=results.undecided[check],
        violated=results.violated[check],
        tightness=None if case is None or case.tightness is None else str(case.tightness),
        tightest=None if case is None else _file("tightest", check),
    )


def _violation_row(subject: Subject, results: Results, folder: str, check: str) -> ViolationRow:
    found, note, shrunk = results.violations[check]
    file = os.path.join(folder, _file("violations", check))
    return ViolationRow(
        check=check,
        count=results.violated[check],
        requests=(shrunk or found).requests,
        shrunk=shrunk is not None,
        note=note,
        file=file,
        replay=subject.replay(check, file, (shrunk or found).instance),
    )


def _file(kind: str, check: str) -> str:
    """A claim's name keeps its underscores. One with other letters must not meet another's."""
    name = re.sub("[^a-z0-9_]", "-", check)
    if not re.fullmatch("[a-z0-9_/-]{1,100}", check):
        name = f"{name[:100]}-{crc32(check.encode()):08x}"
    return f"{kind}/{name}.json"
