"""Runs every check over a run, live or from its record."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from dataclasses import replace

from invariants import lemmas as lemmas
from invariants.claims import REGISTER, Claim, Needs
from invariants.deadlines import DEADLINE_LEMMAS, DeadlineLedger, DeadlineRules
from invariants.ledger import Ledger
from invariants.numbers import ZERO, Number
from invariants.optimum.certificate import Evidence
from invariants.optimum.offline import Offline, read_evidence
from invariants.problem import Demand, Level, Problem
from invariants.ratio import sharper as sharper
from invariants.record import Kind, Record, Service
from invariants.rules import Rules, require, require_levels
from invariants.schedule import Rejected
from invariants.verdicts import Finding, Tally, Verdict, at_most


def _place(claim: Claim) -> tuple[int, int]:
    """Lemmas and observations by number, then the theorems, then this project's own claims."""
    match = re.match(r"(\w+)-(\d+)", claim.id)
    return (2, 0) if match is None else (int(match[1] == "theorem"), int(match[2]))


def _claims(lemmas: Iterable[Claim]) -> dict[str, str]:
    return {
        "rules": "The record is exactly what the algorithm prescribes.",
        **{claim.id: claim.text for claim in lemmas},
        "optimum": "The offline schedule is feasible, and the lower bound's certificate is valid.",
    }


_LEMMAS = sorted(REGISTER.values(), key=_place)

CLAIMS: dict[str, str] = _claims(_LEMMAS)
DEADLINE_CLAIMS: dict[str, str] = _claims(DEADLINE_LEMMAS)


class Checker:
    """Judges one run, service by service.

    It must be told of a request, in the problem or through `arrive`, before any service at or after
    its arrival. In a `live` run a service comes as a tail even if it later turns normal.
    """

    def __init__(self, problem: Problem, levels: Sequence[Level], *, live: bool = False) -> None:
        deadlines = problem.has_deadlines
        self.ledger = (DeadlineLedger if deadlines else Ledger)(problem, levels)
        self._rules = DeadlineRules(problem, levels) if deadlines else Rules(problem, levels)
        self._lemmas = DEADLINE_LEMMAS if deadlines else _LEMMAS
        self._live = live
        self._stated_kinds: list[Kind] = []
        self._tallies = {id: Tally(id, text) for id, text in _claims(self._lemmas).items()}
        self.unreadable = ""  # why the ledger could not take a service, if it could not
        self._follow_rules(lambda: require_levels(problem, levels), ())
        for request in problem.requests:
            self.arrive(request)

    @property
    def violated(self) -> list[str]:
        """The ids of the checks that have failed so far."""
        return [id for id, tally in self._tallies.items() if tally.violated]

    def arrive(self, request: Demand) -> None:
        self.ledger.arrive(request)
        self._rules.arrive(request)

    def observe(self, service: Service) -> None:
        self._stated_kinds.append(service.kind)
        number = len(self._stated_kinds)
        self._follow_rules(lambda: self._rules.judge(service), [number])
        if self.unreadable:
            return
        try:
            entry = self.ledger.add(service)
        except Rejected as error:
            self.unreadable = f"service {number} is impossible: {error}"
            self._tallies["rules"].add([_failure(error, [number])])
            return
        for claim in self._lemmas:
            if claim.on_service and self._knows(claim.needs):
                self._tallies[claim.id].add(claim.on_service(self.ledger, entry))

    def stop(self) -> tuple[Verdict, ...]:
        """The verdicts of a run that was cut short. What has not failed is undecided."""
        return tuple(tally.verdict("the run was stopped") for tally in self._tallies.values())

    def finish(
        self,
        optimum: Evidence | None = None,
        optimum_at_levels: Evidence | None = None,
        trusted: tuple[Number, Number] = (ZERO, ZERO),
    ) -> tuple[Verdict, ...]:
        """The verdicts of a whole run. It may be asked again, with better evidence about OPT.

        The arguments are those of `read_evidence`.
        """
        self._follow_rules(self._rules.finish, ())
        self._final_kinds()
        problem = replace(self.ledger.problem, requests=tuple(self.ledger.requests.values()))
        evidence = optimum, optimum_at_levels
        offline, findings = judge_evidence(problem, self.ledger.levels, evidence, trusted)
        tallies = self._tallies | {"optimum": copy(self._tallies["optimum"])}
        tallies["optimum"].add(findings)
        unfinished = {}
        for claim in self._lemmas:
            if not self._knows(claim.needs):
                unfinished[claim.id] = self.unreadable or f"the record lacks {claim.needs}"
            if claim.on_run and self._knows(claim.run_needs or claim.needs):
                tallies[claim.id] = copy(tallies[claim.id])
                tallies[claim.id].add(claim.on_run(self.ledger, offline))
        return tuple(tally.verdict(unfinished.get(id, "")) for id, tally in tallies.items())

    def _knows(self, needs: Needs) -> bool:
        if self.unreadable:
            return False
        if needs == "details":
            return self.ledger.has_details
        return needs == "services" or self.ledger.has_pointers

    def _follow_rules(self, step: Callable[[], None], services: Sequence[int]) -> None:
        """After one wrong decision nothing further is prescribed, so `rules` ends there."""
        tally = self._tallies["rules"]
        if not tally.violated:
            try:
                step()
                tally.add([Finding(True)] if services else [])
            except Rejected as error:
                tally.add([_failure(error, services)])

    def _final_kinds(self) -> None:
        if self._tallies["rules"].violated:
            return
        kinds = zip(self._stated_kinds, self._rules.kinds, strict=True)
        for number, (stated, kind) in enumerate(kinds, 1):
            if stated != kind and not (self._live and stated == "tail"):
                finding = Finding(False, services=[number], note=f"its kind should be {kind}")
                self._tallies["rules"].add([finding])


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
            require(upper is None or lower <= upper, "a lower bound is above a schedule's cost")
    except Rejected as error:
        return Offline(), [_failure(error, ())]
    lower, upper = offline.under_cost
    return offline, [] if upper is None else [at_most(lower, upper)]


def check(record: Record) -> tuple[Verdict, ...]:
    """Judge a record: one verdict for each of `CLAIMS`, in that order. Nothing is solved or run.

    A record with deadlines gets one for each of `DEADLINE_CLAIMS` instead.
    """
    checker = Checker(record.instance, record.levels)
    for service in record.services:
        checker.observe(service)
    return checker.finish(record.optimum, record.optimum_at_levels)


def _failure(error: Rejected, services: Iterable[int]) -> Finding:
    return Finding(False, services=services, requests=error.requests, note=str(error))
