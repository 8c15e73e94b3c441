"""Proving the checks for every choice of arrival times in a family, or refuting one."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

from invariants.checker import CLAIMS
from invariants.user_claims import UserClaim, describe
from invariants.verdicts import Status, Verdict
from verified_jrp.explore.proving.families import all_arrivals, arriving_at, require_provable
from verified_jrp.explore.proving.judging import judge
from verified_jrp.explore.proving.survey import Findings, Surveyor
from verified_jrp.explore.proving.workers import BATCH, can_be_sent, in_workers
from verified_jrp.fuzz.mutants import Mutant
from verified_jrp.model.instance import Instance
from verified_jrp.online.paper.algorithm import Algorithm

ALONE = 200  # the regions that are done before any worker is started
PROBED = 150  # the regions of each family that a hunt looks at
INTERRUPTED = "interrupted"


class Counterexample(NamedTuple):
    """An instance with rational times, and the checks that an ordinary run on it violates."""

    instance: Instance
    verdicts: tuple[Verdict, ...]

    @property
    def breaks_a_lemma(self) -> bool:
        return any(verdict.id != "rules" for verdict in self.verdicts)


@dataclass(frozen=True)
class Proof:
    """An attempt at a proof. `complete` says that its regions cover every choice of times."""

    family: Instance
    policy: type[Algorithm]
    findings: Findings
    complete: bool
    counterexample: Counterexample | None
    claims: tuple[UserClaim, ...] = ()

    @property
    def checks(self) -> list[str]:
        return [*CLAIMS, *describe(self.claims)]

    @property
    def proved(self) -> bool:
        return all(self.status(check) in ("held", "vacuous") for check in self.checks)

    @property
    def reason(self) -> str | None:
        """Why it is not proved."""
        if self.counterexample is not None:
            checks = ", ".join(verdict.id for verdict in self.counterexample.verdicts)
            return f"there is a counterexample to {checks}"
        return None if self.proved else self.findings.obstacle or "some checks are undecided"

    @property
    def worst_instance(self) -> Instance | None:
        """At or near the worst ratio of the whole family, if every region of it has a ratio."""
        worst, priced = self.findings.worst, self.status("theorem-2") == "held"
        return arriving_at(self.family, worst.point) if priced and worst else None

    def status(self, check: str) -> Status:
        """A check has held, or is vacuous, only if that is so for the whole family."""
        if self.counterexample and any(v.id == check for v in self.counterexample.verdicts):
            return "violated"
        statuses = self.findings.statuses
        if not self.complete or statuses[check, "undecided"] or statuses[check, "violated"]:
            return "undecided"
        return "held" if self.held_in(check) else "vacuous"

    def held_in(self, check: str) -> int:
        """The regions in which a check's premise arose, and it held."""
        return self.findings.statuses[check, "held"]


def prove(
    family: Instance,
    policy: type[Algorithm] = Algorithm,
    *,
    seconds: float,
    workers: int = 1,
    claims: tuple[UserClaim, ...] = (),
    enough: Callable[[Findings], bool] = lambda findings: False,
) -> Proof:
    """Try to prove every check for all real arrival times. The family's own times are ignored.

    It stops at a violation of any check but `rules`, after `seconds`, at Ctrl-C, or once `enough`,
    which sees the findings as they grow, says so.
    """
    require_provable(family)
    findings, complete = Findings(), False
    try:
        with closing(_batches(family, policy, time.time() + seconds, workers, claims)) as batches:
            for batch in batches:
                findings.add(batch)
                if findings.must_stop or enough(findings):
                    break
            else:
                complete = True
    except KeyboardInterrupt:
        findings.obstacle = INTERRUPTED
    counterexample = _replay(family, policy, claims, findings)
    if findings.violations and counterexample is None:
        findings.obstacle = "a violation on linear forms does not show on rational times"
    return Proof(
        family, policy, findings, complete and not findings.obstacle, counterexample, claims
    )


def hunt(families: Iterable[Instance], mutant: Mutant, *, seconds: float) -> Proof | None:
    """Look at a few regions of each family for a counterexample, and to a lemma if there is one.

    One to `rules` is enough for a mutant that is known to break no lemma.
    """

    def enough(findings: Findings) -> bool:
        return findings.regions >= PROBED or bool(mutant.harmless and findings.violations)

    deadline, fallback = time.time() + seconds, None
    for family in families:
        attempt = prove(family, mutant.algorithm, seconds=deadline - time.time(), enough=enough)
        if attempt.findings.obstacle == INTERRUPTED:
            return fallback or attempt
        if attempt.counterexample is not None:
            if attempt.counterexample.breaks_a_lemma or mutant.harmless:
                return attempt
            fallback = fallback or attempt
    return fallback


def _batches(
    family: Instance,
    policy: type[Algorithm],
    deadline: float,
    workers: int,
    claims: tuple[UserClaim, ...],
) -> Generator[Findings, None, None]:
    surveyor = Surveyor(family, policy, deadline, claims)
    cells, done = [all_arrivals(family, policy, claims)], 0
    alone = workers == 1 or not can_be_sent(policy, claims)
    while cells and (alone or done < ALONE):
        findings, cells = surveyor.survey(cells, BATCH)
        done += findings.regions
        yield findings
    if cells:
        yield from in_workers(family, policy, deadline, cells, workers, claims)


def _replay(
    family: Instance, policy: type[Algorithm], claims: tuple[UserClaim, ...], findings: Findings
) -> Counterexample | None:
    """Confirm a violation by an ordinary run, that of a lemma if there is one."""
    for check in sorted(findings.violations, key=lambda check: check == "rules")[:1]:
        instance = arriving_at(family, findings.violations[check])
        judgement = judge(instance, policy, claims=claims)
        if check in judgement.violated:
            violated = (verdict for verdict in judgement.verdicts if verdict.status == "violated")
            return Counterexample(instance, tuple(violated))
    return None
