"""Whole verdicts: on real runs, on records that lack keys, and on a run that is judged live."""

from copy import copy
from dataclasses import replace
from pathlib import Path

import pytest

from invariants import CLAIMS, Finding, Rational, Service, Verdict, check
from invariants.algebraic.numbers import square_root
from invariants.checker import Checker
from invariants.claims import REGISTER
from invariants.problem import Piece, Rejected
from invariants.rules import Rules
from invariants.verdicts import Tally, at_most
from tests.any_schedule import prepaying_record
from tests.corrupt import changed, forge, linear
from tests.stored_verdicts import assert_as_stored
from verified_jrp import load_instance, run

INSTANCES = Path(__file__).parents[2] / "proofs_notes" / "instances"
NAMES = ["alternating", "dip", "five-units", "paid-in-time", "two-chains", "two-upgrades"]
REAL = {name: run(load_instance(INSTANCES / f"{name}.json")).record for name in NAMES}
REAL["prepaying"] = prepaying_record()
CHAIN = run(linear([(1, 1)], ("a", 0), weights={"a": 3})).record  # primary, normal and tail


def by_id(verdicts):
    return {verdict.id: verdict for verdict in verdicts}


@pytest.mark.parametrize("name", REAL)
def test_a_real_run(name):
    verdicts = check(REAL[name])
    assert "violated" not in {verdict.status for verdict in verdicts}
    assert {verdict.id: verdict.claim for verdict in verdicts} == CLAIMS and all(CLAIMS.values())
    assert_as_stored("real-runs", name, [v for v in verdicts if v.status != "vacuous"])


@pytest.mark.parametrize(
    ("kept", "decided"),
    [
        ((), ""),
        (
            ("pointer",),
            "lemma-7 lemma-9 lemma-10 lemma-21 lemma-23 sharper/chains sharper/witnesses",
        ),
    ],
)
def test_what_is_decided_without_the_details(kept, decided):
    keys = ("level", "kind", "invested_until", *kept)
    bare = [Service(s.time, s.served, **{k: getattr(s, k) for k in keys}) for s in CHAIN.services]
    verdicts = check(replace(CHAIN, services=tuple(bare)))
    always = "rules optimum theorem-1 theorem-1/distortion theorem-2 theorem-3"
    always += " sharper/ratio sharper/distortion sharper/services"
    assert {v.id for v in verdicts if v.status != "undecided"} == set(f"{always} {decided}".split())
    assert by_id(verdicts)["lemma-14"].note == "the record lacks details"
    cut = by_id(check(replace(CHAIN, services=tuple(bare[:-1]))))
    assert cut["observation-6"].status == "violated"


def test_without_a_schedule_only_a_claim_that_is_at_stake_is_undecided():
    verdicts = check(replace(CHAIN, optimum=None))
    assert_as_stored("real-runs", "no schedule", [v for v in verdicts if v.status == "undecided"])
    empty = check(replace(run(linear([(1, 1)])).record, optimum=None))
    assert {verdict.status for verdict in empty} == {"vacuous"}


def watching(record, **options):
    checker = Checker(record.instance, record.levels, **options)
    for service in record.services:
        checker.observe(service)
    return checker


def test_only_a_live_run_may_call_a_normal_service_a_tail():
    early, wrong = changed(CHAIN, 2, kind="tail"), changed(CHAIN, 3, kind="normal")
    statuses = [
        checker.finish()[0].status
        for checker in (watching(early, live=True), watching(early), watching(wrong, live=True))
    ]
    assert statuses == ["held", "violated", "violated"]


def test_finishing_again_with_better_evidence_starts_afresh():
    checker = watching(CHAIN)
    assert by_id(checker.finish())["lemma-19"].status == "undecided"
    late = replace(CHAIN.optimum, schedule=(replace(CHAIN.optimum.schedule[0], time=Rational(9)),))
    assert checker.finish(late) == check(replace(CHAIN, optimum=late))
    assert checker.finish(CHAIN.optimum) == check(CHAIN)


def test_requests_that_arrive_one_by_one_count_as_the_instance():
    checker = Checker(replace(CHAIN.instance, requests=()), CHAIN.levels)
    checker.arrive(*CHAIN.instance.requests)
    for service in CHAIN.services:
        checker.observe(service)
    assert checker.finish(CHAIN.optimum) == check(CHAIN)


def test_evidence_under_the_levels_is_judged_too():
    false = replace(CHAIN.optimum, schedule=())
    assert by_id(check(replace(CHAIN, optimum_at_levels=false)))["optimum"].status == "violated"


def test_after_an_impossible_service_no_other_is_read():
    checker = watching(changed(changed(CHAIN, 1, level=7), 2, level=8))
    assert checker.unreadable == "service 1 is impossible: there is no level 7"


def test_a_service_that_only_the_ledger_refuses_violates_the_rules(monkeypatch):
    monkeypatch.setattr(Rules, "judge", lambda rules, service: None)
    found = watching(changed(CHAIN, 2, level=7)).stop()[0]
    assert (found.status, found.services, found.note) == ("violated", (2,), "there is no level 7")


def test_a_stopped_run_keeps_its_violations_and_decides_nothing_else():
    def mine(run):
        yield from ()

    checker = watching(forge(linear([(1, 1)], ("a", 0)), {"t": 2}), claims=[mine])
    assert checker.violated == ["rules", "observation-13"]
    others = [v for v in checker.stop() if v.id not in checker.violated]
    assert {(v.status, v.note) for v in others} == {("undecided", "the run was stopped")}
    assert others[-1].id == "mine"


def test_no_claim_is_decided_on_a_delay_that_is_not_certified():
    [request] = CHAIN.instance.requests
    pieces = Piece(Rational(0), (Rational(0), Rational(1))), Piece(Rational(11, 2), ())
    short = replace(request, rate=None, pieces=pieces)
    record = replace(CHAIN, instance=replace(CHAIN.instance, requests=(short,)))
    verdicts = by_id(check(record))
    assert (verdicts["rules"].status, verdicts["rules"].services) == ("violated", (3,))
    assert verdicts["theorem-3"].status == "undecided"


@pytest.mark.parametrize("hook", ["on_service", "on_run"])
def test_a_claim_that_reads_an_uncertified_delay_rejects_the_record(hook, monkeypatch):
    def reading(*arguments):
        yield Finding(True)
        raise Rejected("too far", ["q1"])

    monkeypatch.setattr(REGISTER["observation-6"], hook, reading)
    rules, claim = (by_id(check(CHAIN))[id] for id in ("rules", "observation-6"))
    assert (rules.status, rules.requests, rules.note) == ("violated", ("q1",), "too far")
    assert rules.services == ((1,) if hook == "on_service" else ())
    assert (claim.status, claim.note) == ("undecided", "too far")


@pytest.mark.parametrize(
    "sides", [(Rational(1), None), (None, Rational(1)), (Rational(1), Rational(0))]
)
def test_tightness_needs_two_sides_and_a_positive_bound(sides):
    assert Verdict("id", "text", "held", 1, *sides).tightness is None


def test_the_sides_of_a_case_may_be_irrational():
    root = square_root(Rational(2))
    assert at_most(root, 2)[:3] == (True, root, 2)


HALF, TIGHT, UNKNOWN = at_most(1, 2, [1]), at_most(2, 2, [2]), Finding(None, services=[3])
BROKEN, WORSE = at_most(3, 2, [4]), at_most(9, 2, [5])


@pytest.mark.parametrize(
    ("findings", "status", "shown"),
    [
        ([HALF, TIGHT, HALF, at_most(1, 1, [6])], "held", 2),
        ([Finding(True, services=[6]), at_most(0, 1, [7]), at_most(0, 0, [8])], "held", 7),
        ([Finding(True, services=[6]), at_most(-3, 2, [7])], "held", 6),
        ([TIGHT, UNKNOWN, TIGHT], "undecided", 3),
        ([Finding(None, Rational(9), Rational(1)), BROKEN, WORSE, TIGHT], "violated", 4),
    ],
)
def test_a_tally_shows_the_first_violation_or_else_the_worst_case(findings, status, shown):
    tally = Tally("id", "text")
    tally.add(findings)
    for found in (tally.verdict(), copy(tally).verdict()):
        assert (found.id, found.claim) == ("id", "text")
        assert (found.status, found.cases, found.services) == (status, len(findings), (shown,))
    cut = tally.verdict("why")
    assert (cut.id, cut.claim, cut.cases) == ("id", "text", len(findings))
    assert cut.status == ("violated" if status == "violated" else "undecided")
