"""What a campaign reports: the object that `vjrp fuzz --json` prints, and the files it names."""

from __future__ import annotations

import os
import re
from typing import TypedDict

from invariants import CLAIMS
from verified_jrp.fuzz.campaign.loop import Campaign
from verified_jrp.fuzz.campaign.results import Results

FORMAT = 1


class CheckRow(TypedDict):
    id: str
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


class Summary(TypedDict):
    format: int
    folder: str
    seed: str
    mutant: str | None
    policy: str | None
    drop: str | None
    seconds: int
    instances: int
    distinct: int
    arithmetic: dict[str, int]
    checks: list[CheckRow]
    violations: list[ViolationRow]


def summarise(campaign: Campaign, folder: str, distinct: int) -> Summary:
    settings, results = campaign.settings, campaign.results
    return Summary(
        format=FORMAT,
        folder=folder,
        seed=str(settings.seed),
        mutant=settings.mutant,
        policy=settings.policy,
        drop=settings.drop,
        seconds=round(campaign.seconds),
        instances=results.instances,
        distinct=distinct,
        arithmetic={k: results.arithmetic[k] for k in ("rational", "algebraic", "enclosure")},
        checks=[_check_row(results, check) for check in CLAIMS],
        violations=[_violation_row(campaign, folder, check) for check in failed(results)],
    )


def failed(results: Results) -> list[str]:
    """What was violated: the lemmas in their order, then other faults, and `rules` last."""
    order = {check: place for place, check in enumerate(CLAIMS)}
    return sorted(results.violations, key=lambda c: (c == "rules", order.get(c, len(order)), c))


def instance_files(results: Results) -> dict[str, str]:
    """The packed instance for each file inside the folder."""
    files = {_file("tightest", c): case.example.instance for c, case in results.tightest.items()}
    for check, (found, _, shrunk) in results.violations.items():
        files[_file("violations", check)] = (shrunk or found).instance
    return files


def _check_row(results: Results, check: str) -> CheckRow:
    case = results.tightest.get(check)
    return CheckRow(
        id=check,
        exercised=results.exercised[check],
        undecided=results.undecided[check],
        violated=results.violated[check],
        tightness=None if case is None or case.tightness is None else str(case.tightness),
        tightest=None if case is None else _file("tightest", check),
    )


def _violation_row(campaign: Campaign, folder: str, check: str) -> ViolationRow:
    found, note, shrunk = campaign.results.violations[check]
    file = os.path.join(folder, _file("violations", check))
    return ViolationRow(
        check=check,
        count=campaign.results.violated[check],
        requests=(shrunk or found).requests,
        shrunk=shrunk is not None,
        note=note,
        file=file,
        replay=campaign.settings.replay(check, file, (shrunk or found).instance),
    )


def _file(kind: str, check: str) -> str:
    return f"{kind}/{re.sub('[^a-z0-9]', '-', check)}.json"
