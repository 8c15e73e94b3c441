"""Each check can fail: for each one, a forged record that this very check rejects."""

from dataclasses import replace

import pytest

from invariants import CLAIMS, Level, Order, Rational, check
from invariants.optimum.certificate import Evidence
from tests.corrupt import forge, linear, verdict
from tests.stored_verdicts import assert_violations_as_stored
from verified_jrp import run

ONE = linear([(1, 1)], ("a", 0))
TWO = linear([(1, 1)], ("a", 0), ("b", 0))
LIGHT = linear([(1, 1), (2, "1/2")], ("a", 0))  # the optimum orders at level 1
HEAVY = linear([(1, 1), (2, "1/2")], ("a", 0), weights={"a": 10})  # and here at level 2


def chain(*intervals, **more):
    """Services (t, tau) that each point to the last, of which the last serves q1."""
    services = [{"t": t, "tau": tau, "pointer": k, **more} for k, (t, tau) in enumerate(intervals)]
    del services[0]["pointer"]
    services[-1]["served"] = "q1"
    return services


def with_levels(record, *levels):
    return replace(record, levels=tuple(Level(Rational(s), Rational(d)) for s, d in levels))


def with_evidence(record, schedule, certificate):
    return replace(record, optimum=Evidence(schedule, certificate))


FORK = forge(TWO, {"t": 1, "tau": "3/2"}, {"t": 2, "pointer": 1}, {"t": 3, "pointer": 1})
OVERLAP = forge(ONE, *chain((1, 2), (3, 6), (5, 7), (8, 9)))
GREEDY = forge(LIGHT, *chain((1, 2), (3, 100), (101, 102)))
LATE = forge(ONE, {"t": 1000, "served": "q1"})
CHEAP_UPGRADE = forge(
    LIGHT, {"t": 1, "tau": 2}, {"t": 3, "tau": 5, "pointer": 1, "level": 2, "upgrade": True}
)
HONEST = run(ONE).record

FORGED = {
    "rules": forge(ONE, {"t": "1/2", "tau": "3/2", "served": "q1"}),
    "observation-6": forge(TWO, {"t": 1, "served": "q1 q2", "eligible": "q1"}),
    "lemma-7": FORK,
    "observation-8": forge(
        TWO, {"t": 1, "eligible": "q1"}, {"t": 2, "eligible": "q2"}, {"t": 3, "pointer": 2}
    ),
    "lemma-9": FORK,
    "lemma-10": forge(ONE, {"t": 1}, {"t": 2, "pointer": 1}, {"t": 3}, {"t": 4, "pointer": 2}),
    "lemma-12": forge(HEAVY, {"t": 1, "tau": 2, "served": "q1"}),
    "lemma-12/individual": forge(HEAVY, {"t": 1, "tau": 2, "served": "q1"}),
    "lemma-12/delay": forge(TWO, {"t": 1, "served": "q1 q2", "eligible": "q1"}),
    "observation-13": LATE,
    "lemma-14": forge(ONE, {"t": 1, "tau": "2.01", "served": "q1"}),
    "lemma-15": forge(ONE, *chain((1, 2), (3, "3.99"), (5, 6))),
    "lemma-16": forge(ONE, *chain((1, 2), (3, 30))),
    "lemma-16/pairing": FORK,
    "lemma-17": forge(
        LIGHT,
        {"t": 1},
        {"t": 2, "pointer": 1},
        {"t": 3, "pointer": 2, "level": 2, "upgrade": True, "witness": [2]},
        {"t": 4},
        {"t": 5, "pointer": 4, "level": 2, "upgrade": True, "witness": [2]},
    ),
    "lemma-18": CHEAP_UPGRADE,
    "lemma-18/witness": CHEAP_UPGRADE,
    "lemma-19": forge(ONE, *({"t": t, "tau": t + 1} for t in (1, 3, 5, 7))),
    "lemma-19/disjoint": forge(ONE, {"t": 1, "tau": 2}, {"t": 3, "tau": 4, "served": "q1"}),
    "lemma-19/offline-pays": forge(ONE, {"t": "1/2", "served": "q1"}, offline={5: "q1"}),
    "lemma-20": forge(ONE, *chain((1, 2), (3, "3.25"), (5, 6))),
    "lemma-21": forge(ONE, *chain((1, 2), (3, 5), (5, 6))),
    "lemma-22": OVERLAP,
    "lemma-23": OVERLAP,
    "lemma-24": GREEDY,
    "lemma-24/before": forge(ONE, *chain((1, 2), (3, 20), (4, 20), (21, 22)), offline={21: "q1"}),
    "lemma-24/across-low": forge(HEAVY, *chain((1, 2), (3, 6), (7, 8)), offline={4: "q1"}),
    "lemma-24/across-high": forge(LIGHT, *chain((1, 2), (3, 6), (7, 8)), offline={6: "q1"}),
    "lemma-24/after-low": forge(HEAVY, *chain(*((t, t + 1) for t in range(1, 23, 2)))),
    "lemma-24/after-high": forge(LIGHT, *chain(*((t, t + 1) for t in range(1, 11, 2)))),
    "lemma-25": GREEDY,
    "theorem-1": LATE,
    "theorem-1/distortion": with_levels(HONEST, (6, 1)),
    "theorem-2": forge(HEAVY, {"t": 10**4, "served": "q1"}),
    "theorem-3": LATE,
    "optimum": with_evidence(HONEST, HONEST.optimum.schedule, {"q1": Rational(201, 100)}),
}


@pytest.mark.parametrize("id", FORGED)
def test_the_check_rejects_its_forged_record(id):
    verdicts = check(FORGED[id])
    assert id in [verdict.id for verdict in verdicts if verdict.status == "violated"]
    assert_violations_as_stored("lemmas", id, verdicts)


def test_each_of_the_papers_checks_has_a_forged_record():
    assert {id for id in CLAIMS if not id.startswith("sharper/")} == set(FORGED)


def test_a_violation_gives_both_sides_and_those_at_fault():
    found = verdict(FORGED["lemma-14"], "lemma-14")
    assert (found.left, found.right) == (Rational(301, 100), 3)
    assert (found.services, found.requests) == ((1,), ("q1",))
    assert verdict(FORK, "lemma-9").services == (1, 2, 3)


def test_a_held_check_gives_its_tightest_case():
    found = verdict(run(HEAVY).record, "lemma-14")
    assert (found.status, found.left, found.right) == ("held", 5, 6)
    assert found.tightness == Rational(5, 6)


@pytest.mark.parametrize(
    ("id", "record"),
    [
        ("observation-6", forge(TWO, {"t": 1, "served": "q1"})),
        ("observation-8", forge(ONE, {"t": 1, "served": "q1", "triggering": ""})),
        ("lemma-16/pairing", forge(ONE, *chain((1, "3/2"), (3, 4)))),
        ("lemma-16/pairing", forge(LIGHT, {"t": 1, "tau": 2}, {"t": 3, "pointer": 1, "level": 2})),
        ("theorem-1/distortion", with_levels(HONEST, (1, 0))),
        ("rules", with_levels(HONEST, (1, 1), (5, 0))),
        ("rules", replace(HONEST, services=())),
        ("optimum", with_evidence(HONEST, (), HONEST.optimum.certificate)),
        (
            "optimum",
            with_evidence(HONEST, (Order(Rational(-1), ("q1",)),), HONEST.optimum.certificate),
        ),
    ],
)
def test_the_other_ways_to_fail(id, record, request):
    assert verdict(record, id).status == "violated"
    assert_violations_as_stored("lemmas", request.node.callspec.id, check(record))


def test_a_check_whose_premise_never_arose_is_vacuous():
    vacuous = {v.id for v in check(HONEST) if v.status == "vacuous"}
    assert {"lemma-7", "lemma-10", "lemma-15", "lemma-17", "lemma-24/before"} <= vacuous
    assert verdict(run(HEAVY).record, "theorem-1").status == "vacuous"


def test_a_claim_between_the_bounds_on_the_optimum_is_undecided():
    loose = with_evidence(HONEST, HONEST.optimum.schedule, {"q1": Rational(1, 2)})
    assert verdict(loose, "lemma-19").status == "undecided"
    assert verdict(loose, "theorem-3").status == "held"
    assert verdict(replace(HONEST, optimum=None), "lemma-19/offline-pays").status == "undecided"


def test_a_run_that_leaves_a_request_unserved_meets_no_theorem():
    statuses = {v.id: v.status for v in check(replace(HONEST, services=()))}
    assert {statuses[f"theorem-{k}"] for k in (1, 2, 3)} == {"undecided"}


def test_an_impossible_service_leaves_the_lemmas_undecided():
    [service] = HONEST.services
    verdicts = check(replace(HONEST, services=(replace(service, level=2),)))
    statuses = {v.id: v.status for v in verdicts if v.id != "optimum"}
    assert statuses.pop("rules") == "violated"
    assert set(statuses.values()) == {"undecided"}
