"""The regions are a partition that tells the truth about each point, and no less is a proof."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from invariants import CLAIMS, Rational
from invariants.numbers import nearby
from verified_jrp import Algorithm, Cost, Delay, InputError, Instance, Request, run
from verified_jrp.explore.proving import prover
from verified_jrp.explore.proving.families import all_arrivals, arriving_at, default_family, probes
from verified_jrp.explore.proving.forms import HalfSpace, Linear, Trace
from verified_jrp.explore.proving.judging import judge
from verified_jrp.explore.proving.prover import hunt, prove
from verified_jrp.explore.proving.regions import remainders
from verified_jrp.explore.proving.solver import Solver
from verified_jrp.explore.proving.supremum import NEAR, raised
from verified_jrp.fuzz.mutants import MUTANTS

pytest.importorskip("z3")

BENT = Instance(
    Cost.points([(0, 1), (1, 2), (9, 3)]),
    [Request("a", 0, Delay.points([(1, 2), (3, 2)], 1)), Request("b", 0, Delay.linear(2))],
    {"a": 6},
)


def regions_of(family, policy):
    solver, cells = Solver(len(family.requests)), [all_arrivals(family, policy)]
    while cells:
        cell = cells.pop()
        trace = Trace(cell.point, cell.halves)
        yield trace, judge(arriving_at(family, trace.unknowns()), policy, trace.peeking)
        cells += remainders(solver, cell, trace, lambda: None)


def outline(services, value=lambda time: time):
    return [(value(s.time), value(s.invested_until), s.level, s.served) for s in services]


@pytest.mark.parametrize(
    ("family", "samples"),
    [
        pytest.param(default_family(2), 100, id="two"),
        pytest.param(BENT, 60, id="bent"),
        pytest.param(default_family(3), 300, id="three", marks=pytest.mark.slow),
    ],
)
def test_each_point_is_in_one_region_which_predicts_its_run(family, samples):
    regions = list(regions_of(family, Algorithm))
    worst = prove(family, seconds=600).findings.worst
    draw, seen = random.Random(0), set()
    for _ in range(samples):
        first, *rest = (
            Rational(draw.randint(-14, 14), draw.choice([1, 2, 3])) for _ in family.requests
        )
        point = first, *sorted(rest)
        [(trace, judgement)] = [
            (trace, judgement)
            for trace, judgement in regions
            if all(half.holds_at(point) for half in trace.region())
        ]
        seen.add(trace)

        def value(number, trace=trace, point=point):
            return trace.linear(number).at(point)

        result = run(arriving_at(family, point))
        assert outline(judgement.services, value) == outline(result.services)
        assert [value(cost) for cost in judgement.costs] == [result.total, result.lower]
        assert result.ratio <= worst.ratio
        ordinary = judge(arriving_at(family, point), Algorithm).verdicts
        assert [(v.status, v.cases) for v in judgement.verdicts] == [
            (v.status, v.cases) for v in ordinary
        ]
    assert len(seen) >= 10


def test_a_proof_says_what_held_and_what_was_vacuous():
    proof = prove(default_family(2), seconds=600)
    assert proof.proved and proof.reason is None
    assert proof.findings.with_upgrade == proof.findings.regions == proof.held_in("rules")
    assert 0 < proof.held_in("lemma-19/disjoint") < proof.findings.regions
    assert (proof.status("lemma-18"), proof.status("lemma-17")) == ("held", "vacuous")
    assert run(proof.worst_instance).ratio == proof.findings.worst.ratio == Rational(21, 4)


def test_a_supremum_that_is_not_attained_is_approached():
    def linear(slope, constant):
        return Linear((Rational(slope),), Rational(constant))

    region = [HalfSpace(linear(1, 0), strict=False), HalfSpace(linear(-1, 1), strict=True)]
    solver, online, offline = Solver(1), linear(5, 1), linear(1, 1)
    worst = raised(None, solver, region, online, offline)
    assert (worst.ratio, worst.attained) == (3, False)
    assert 3 - NEAR <= online.at(worst.point) / offline.at(worst.point) < 3
    closed = [half._replace(strict=False) for half in region]
    assert raised(worst, solver, closed, online, offline) == (3, True, (1,))
    assert raised(worst, solver, closed, linear(0, 2), offline) is worst


class WrongAtOneGap(Algorithm):
    """Overspends only if two requests arrive exactly 355/113 apart."""

    def admit(self, requests):
        self.arrivals = [*getattr(self, "arrivals", []), requests[0].arrival]
        super().admit(requests)

    def budget(self, level):
        wrong = self.arrivals[-1] - self.arrivals[0] == Rational(355, 113)
        return super().budget(level) * (3 if wrong else 1)


def test_a_mistake_at_a_single_gap_is_found():
    proof = prove(default_family(2), WrongAtOneGap, seconds=600)
    first, second = (request.arrival for request in proof.counterexample.instance.requests)
    assert abs(first - second) == Rational(355, 113)
    assert not proof.proved and proof.counterexample.breaks_a_lemma


class TrustsIds(Algorithm):
    """Overspends only if q2 arrives before q1."""

    def budget(self, level):
        return super().budget(level) * (1 if next(iter(self._position)) == "q1" else 3)


def test_a_variant_meets_twins_in_both_orders():
    family = Instance(Cost.levels([(1, 1)]), [Request("a", 0, Delay.linear(1))] * 2, {"a": 3})
    first, second = prove(family, TrustsIds, seconds=600).counterexample.instance.requests
    assert second.arrival < first.arrival


class ImpossibleFifth(Algorithm):
    def next_order(self, until, inclusive):
        service = super().next_order(until, inclusive)
        wrong = service and len(self.services) == 5
        return replace(service, invested_until=service.time - 1) if wrong else service


def test_there_is_no_worst_ratio_unless_every_region_has_one():
    proof = prove(default_family(2), ImpossibleFifth, seconds=600)
    assert proof.complete and proof.findings.worst is not None
    assert not proof.proved and proof.worst_instance is None


class Peeks(Algorithm):
    def invest_from(self, cohort, time):
        nearby(time)
        return super().invest_from(cohort, time)


class Crashes(Algorithm):
    def invest_from(self, cohort, time):
        return time.numerator


class TellsFormsApart(Algorithm):
    def admit(self, requests):
        self.factor = 1 if isinstance(requests[0].arrival, Rational) else 3
        super().admit(requests)

    def budget(self, level):
        return super().budget(level) * self.factor


@pytest.mark.parametrize(
    ("policy", "reason"),
    [(Peeks, "approximate value"), (Crashes, "numerator"), (TellsFormsApart, "does not show")],
)
def test_code_that_forms_cannot_vouch_for_is_neither_proved_nor_refuted(policy, reason):
    proof = prove(default_family(1), policy, seconds=600)
    assert not proof.proved and proof.counterexample is None
    assert reason in proof.reason


def test_a_cover_that_is_cut_short_decides_nothing():
    proof = prove(default_family(3), seconds=600, enough=lambda findings: True)
    assert proof.findings.regions > 0 and not proof.proved and proof.worst_instance is None
    assert {proof.status(check) for check in CLAIMS} == {"undecided"}


def test_an_undecided_check_is_not_proved():
    proof = prove(default_family(1), seconds=600)
    proof.findings.statuses += Counter([("lemma-24", "undecided")])
    assert proof.complete and not proof.proved


def test_a_variant_that_breaks_only_the_rules_has_its_lemmas_proved():
    proof = prove(probes(2)[1], MUTANTS["lowest-level-first"].algorithm, seconds=600)
    assert proof.complete and not proof.proved
    assert (proof.status("rules"), proof.status("lemma-24")) == ("violated", "held")


@pytest.mark.slow
def test_workers_find_what_one_process_does(monkeypatch):
    monkeypatch.setattr(prover, "ALONE", 1)
    alone, shared = (prove(BENT, seconds=600, workers=workers) for workers in (1, 2))
    assert shared.proved and shared.findings.regions == alone.findings.regions > prover.BATCH
    assert shared.findings.statuses == alone.findings.statuses
    assert shared.findings.worst[:2] == alone.findings.worst[:2]


@pytest.mark.slow
@pytest.mark.parametrize("name", MUTANTS)
def test_every_mutant_has_a_counterexample(name):
    counterexample = hunt(probes(3), MUTANTS[name], seconds=600).counterexample
    result = run(counterexample.instance, policy=MUTANTS[name].algorithm)
    assert {v.id for v in counterexample.verdicts} <= {v.id for v in result.violations}
    assert not run(counterexample.instance).violations
    assert counterexample.breaks_a_lemma or MUTANTS[name].harmless


@pytest.mark.parametrize(
    ("requests", "message"),
    [
        ([], "no requests"),
        ([Request("a", 0, deadline=1)], "deadlines"),
        ([Request("a", 0, Delay.linear(1))] * 26, "--requests"),
    ],
)
def test_families_that_cannot_be_proved_are_refused(requests, message):
    with pytest.raises(InputError, match=message):
        prove(Instance(Cost.levels([(1, 1)]), requests), seconds=1)


@pytest.mark.slow
def test_curved_delays_and_costs_are_refused():
    square = Request("a", 0, Delay.expression("t**2"))
    with pytest.raises(InputError, match="delays must be piecewise linear"):
        prove(Instance(Cost.levels([(1, 1)]), [square]), seconds=1)
    with pytest.raises(InputError, match="cost must be piecewise linear"):
        prove(Instance(Cost.expression("sqrt(x)"), BENT.requests), seconds=1)
