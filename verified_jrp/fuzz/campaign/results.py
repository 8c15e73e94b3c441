"""What a campaign has found. Parts add up to the same whole in any order."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from invariants.numbers import Rational
from verified_jrp.documents.instances import instance_from_json, instance_to_json
from verified_jrp.documents.json_values import loads
from verified_jrp.fuzz.campaign.corpus import Member
from verified_jrp.fuzz.campaign.settings import Example, Scores
from verified_jrp.fuzz.campaign.trial import Trial
from verified_jrp.model.instance import Instance


def pack(instance: Instance) -> str:
    return json.dumps(instance_to_json(instance))


def unpack(text: str) -> Instance:
    return instance_from_json(loads(text))


class Tightest(NamedTuple):
    """Where a check was tightest. One that is not an inequality has just a case at stake."""

    tightness: Rational | None
    example: Example


class Violation(NamedTuple):
    """The smallest generated instance that failed a check, and what it was shrunk to."""

    found: Example
    note: str
    shrunk: Example | None = None


class Refusals(NamedTuple):
    """How many instances the policy did not take, and where and why it first refused one."""

    instances: int
    position: int
    reason: str


@dataclass
class Results:
    """Counts of instances, by arithmetic and by check, and the examples that are kept."""

    arithmetic: Counter[str] = field(default_factory=Counter)
    exercised: Counter[str] = field(default_factory=Counter)
    undecided: Counter[str] = field(default_factory=Counter)
    violated: Counter[str] = field(default_factory=Counter)
    tightest: dict[str, Tightest] = field(default_factory=dict)
    violations: dict[str, Violation] = field(default_factory=dict)
    statements: dict[str, str] = field(default_factory=dict)  # the text of each check that was met
    refusals: Refusals | None = None

    @property
    def instances(self) -> int:
        return self.arithmetic.total()

    def count(self, example: Example, arithmetic: str, trial: Trial) -> None:
        """Take in one instance."""
        self.arithmetic[arithmetic] += 1
        if trial.refusal:
            self._refuse(Refusals(1, example.position, trial.refusal))
        for verdict in trial.verdicts:
            self.statements[verdict.id] = verdict.claim
            if verdict.status == "vacuous":
                continue
            self.exercised[verdict.id] += 1
            if verdict.status == "undecided":
                self.undecided[verdict.id] += 1
            elif arithmetic == "rational":  # where both sides are exact, and about the real delays
                self._keep_tighter(verdict.id, verdict.tightness, example)
        for check, note in trial.faults:
            self.violated[check] += 1
            self._keep_smaller(check, Violation(example, note))

    def add(self, other: Results) -> None:
        self.arithmetic.update(other.arithmetic)
        self.exercised.update(other.exercised)
        self.undecided.update(other.undecided)
        self.violated.update(other.violated)
        self.statements.update(other.statements)
        if other.refusals is not None:
            self._refuse(other.refusals)
        for check, (tightness, example) in other.tightest.items():
            self._keep_tighter(check, tightness, example)
        for check, violation in other.violations.items():
            self._keep_smaller(check, violation)

    def _refuse(self, more: Refusals) -> None:
        if (known := self.refusals) is not None:
            first = min(known, more, key=lambda refusals: refusals.position)
            more = first._replace(instances=known.instances + more.instances)
        self.refusals = more

    def _keep_tighter(self, check: str, tightness: Rational | None, example: Example) -> None:
        known = self.tightest.get(check)
        if known is None:
            better = True
        elif tightness == known.tightness:
            better = example < known.example
        else:
            better = known.tightness is None or (
                tightness is not None and tightness > known.tightness
            )
        if better:
            self.tightest[check] = Tightest(tightness, example)

    def _keep_smaller(self, check: str, violation: Violation) -> None:
        if check not in self.violations or violation.found < self.violations[check].found:
            self.violations[check] = violation


class Harvest(NamedTuple):
    """What a shard gave: its results, digests and best of each niche, and all its scores so far."""

    results: Results
    digests: list[int]
    scores: Scores
    leaders: dict[str, Member]
