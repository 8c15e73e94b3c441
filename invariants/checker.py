"""Runs every check over a run, live or from its record."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import cast

from invariants import lemmas as lemmas
from invariants.claims import REGISTER, Claim, Needs
from invariants.deadlines import DEADLINE_LEMMAS, DeadlineLedger, DeadlineRules
from invariants.ledger import Ledger
from invariants.numbers import ZERO, Number
from invariants.optimum.certificate import Evidence
from invariants.optimum.offline import Bounds
from invariants.optimum.verdict import OPTIMUM_CLAIM, judge_evidence
from invariants.other_policies import ScheduleChecker
from invariants.problem import Demand, Level, Problem
from invariants.ratio import sharper as sharper
from invariants.record import Record, Service
from invariants.rules import Rules, require_levels
from invariants.schedule import Order, Rejected, bill
from invariants.user_claims import UserClaim, judge_claims
from invariants.verdicts import Finding, Tally, Verdict
from invariants.view import RunView


def _place(claim: Claim) -> tuple[int, int]:
    """Lemmas and observations by number, then the theorems, then this project's own claims."""
    match = re.match(r"(\w+)-(\d+)", claim.id)
    return (2, 0) if match is None else (int(match[1] == "theorem"), int(match[2]))


def _claims(lemmas: Iterable[Claim]) -> dict[str, str]:
    return {
        "rules": "The record is exactly what the algorithm prescribes.",
        **{claim.id: claim.text for claim in lemmas},
        "optimum": OPTIMUM_CLAIM,
    }


_LEMMAS = sorted(REGISTER.values(), key=_place)

CLAIMS: dict[str, str] = _claims(_LEMMAS)
DEADLINE_CLAIMS: dict[str, str] = _claims(DEADLINE_LEMMAS)


class Checker:
    """Judges one run, service by service.

    It must be told of a request, in the problem or through `arrive`, before any service at or after
    its arrival. In a `live` run a service comes as a tail even if it later turns normal. The
    user's `claims` are judged at the end, and their verdicts come last.
    """

    def __init__(
        self,
        problem: Problem,
        levels: Sequence[Level],
        *,
        live: bool = False,
        claims: Iterable[UserClaim] = (),
    ) -> None:
        deadlines = problem.has_deadlines
        self._claims = tuple(claims)
        self.ledger = (DeadlineLedger if deadlines else Ledger)(problem, levels)
        self._rules = DeadlineRules(problem, levels) if deadlines else Rules(problem, levels)
        self._lemmas = DEADLINE_LEMMAS if deadlines else _LEMMAS
        self._live = self.ledger.live = live
        self._services: list[Service] = []
        self._tallies = {id: Tally(id, text) for id, text in _claims(self._lemmas).items()}
        self.unreadable = ""  # why the ledger could not take a service, if it could not
        self._cut_short: dict[str, str] = {}  # the claims that read a delay where it is not known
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
        self._services.append(service)
        number = len(self._services)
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
                try:
                    self._tallies[claim.id].add(claim.on_service(self.ledger, entry))
                except Rejected as error:
                    self._give_up(claim, error, [number])

    def stop(self) -> tuple[Verdict, ...]:
        """The verdicts of a run that was cut short. What has not failed is undecided."""
        why = "the run was stopped"
        own = judge_claims(self._claims, why, self._tallies)
        return (*(tally.verdict(why) for tally in self._tallies.values()), *own)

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
                try:
                    tallies[claim.id].add(claim.on_run(self.ledger, offline))
                except Rejected as error:
                    self._give_up(claim, error, ())
        unfinished |= self._cut_short
        view = RunView(problem, self.ledger.levels, self._services, offline.under_cost, self.ledger)
        own = judge_claims(self._claims, self.unreadable or view, tallies)
        return (*(tally.verdict(unfinished.get(id, "")) for id, tally in tallies.items()), *own)

    def _give_up(self, claim: Claim, error: Rejected, services: Sequence[int]) -> None:
        """The record does not hold what the claim must read. That is the record's fault."""
        self._cut_short[claim.id] = str(error)
        self._tallies["rules"].add([_failure(error, services)])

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
        kinds = zip((service.kind for service in self._services), self._rules.kinds, strict=True)
        for number, (stated, kind) in enumerate(kinds, 1):
            if stated != kind and not (self._live and stated == "tail"):
                note = f"its kind is wrong: expected {kind}, found {stated}"
                self._tallies["rules"].add([Finding(False, services=[number], note=note)])


def checker_of(
    record: Record[Order], claims: Iterable[UserClaim] = ()
) -> Checker | ScheduleChecker:
    """The checker that suits a record, once it has seen all of the record's services."""
    if record.policy is not None:
        return ScheduleChecker(record, claims)
    checker = Checker(record.instance, record.levels, claims=claims)
    for service in cast("Record[Service]", record).services:
        checker.observe(service)
    return checker


def view_of(record: Record[Order], trusted_lower: Number = ZERO) -> RunView:
    """The view of a record, with a lower bound on OPT that the caller vouches for."""
    problem, evidence = record.instance, record.optimum
    upper = None if evidence is None else bill(problem, evidence.schedule).total
    ledger = None if record.policy is not None else ledger_of(cast("Record[Service]", record))
    return RunView(problem, record.levels, record.services, Bounds(trusted_lower, upper), ledger)


def ledger_of(record: Record) -> Ledger:
    """The ledger of a record's services up to the first impossible one."""
    problem = record.instance
    ledger = (DeadlineLedger if problem.has_deadlines else Ledger)(problem, record.levels)
    for request in problem.requests:
        ledger.arrive(request)
    with suppress(Rejected):
        for service in record.services:
            ledger.add(service)
    return ledger


def check(record: Record[Order], claims: Iterable[UserClaim] = ()) -> tuple[Verdict, ...]:
    """Judge a record: one verdict for each of `CLAIMS`, in that order. Nothing is solved or run.

    A record with deadlines gets one for each of `DEADLINE_CLAIMS` instead, and that of another
    policy is judged as a schedule. Verdicts on your own `claims` follow.
    """
    return checker_of(record, claims).finish(record.optimum, record.optimum_at_levels)


def _failure(error: Rejected, services: Iterable[int]) -> Finding:
    return Finding(False, services=services, requests=error.requests, note=str(error))
