"""Judging a record, with fresh bounds on the optimum where its own fall short."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from invariants.checker import checker_of
from invariants.numbers import Number
from invariants.optimum.certificate import Evidence
from invariants.optimum.offline import WANTS_BOUNDS
from invariants.problem import Level, Problem
from invariants.record import Record
from invariants.schedule import Order, Rejected, bill
from invariants.user_claims import UserClaim
from invariants.verdicts import Verdict
from verified_jrp.offline import solve
from verified_jrp.runs import DEFAULT_SECONDS


class OfflineSide(NamedTuple):
    """The arguments of `Checker.finish`: evidence and lower bounds, under f and under g."""

    optimum: Evidence
    optimum_at_levels: Evidence | None
    trusted: tuple[Number, Number]


def offline_side(
    problem: Problem, levels: tuple[Level, ...], orders: Sequence[Order], seconds: float
) -> OfflineSide:
    """Bound OPT under the cost and, where they differ from it, under the levels."""
    try:
        bill(problem, orders)
    except Rejected:
        orders = ()
    if levels == problem.lines:
        optimum = solve(problem, seconds=seconds, hint=orders)
        return OfflineSide(optimum.evidence, None, (optimum.lower, optimum.lower))
    optimum = solve(problem, seconds=seconds * 2 / 3, hint=orders)
    schedule = optimum.evidence.schedule
    at_levels = solve(replace(problem, lines=levels), seconds=seconds / 3, hint=schedule)
    return OfflineSide(optimum.evidence, at_levels.evidence, (optimum.lower, at_levels.lower))


def offline_side_of(record: Record[Order], seconds: float) -> OfflineSide:
    """Only the paper's lemmas speak of OPT under the levels, so other policies do without it."""
    levels = record.levels if record.policy is None else record.instance.lines
    return offline_side(record.instance, levels, record.services, seconds)


def judge_record(
    record: Record[Order], seconds: float = DEFAULT_SECONDS, claims: Iterable[UserClaim] = ()
) -> tuple[Verdict, ...]:
    """As `invariants.check`, but OPT is bounded afresh if the record's evidence falls short."""
    checker = checker_of(record, claims)
    verdicts = checker.finish(record.optimum, record.optimum_at_levels)
    if not any(verdict.note == WANTS_BOUNDS for verdict in verdicts):
        return verdicts
    rejected = {v.id: v for v in verdicts if v.status == "violated"}
    afresh = checker.finish(*offline_side_of(record, seconds))
    return tuple(rejected.get(verdict.id, verdict) for verdict in afresh)
