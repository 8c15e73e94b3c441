"""The record of another policy: its schedule, and each bound of a guarantee at its edge."""

from dataclasses import replace

import pytest

from invariants import ClaimError, Evidence, Level, Order, Rational, Record, at_most, check
from invariants.checker import view_of
from invariants.guarantees import GUARANTEE_CLAIMS
from invariants.other_policies import POLICY_CLAIMS, not_online
from invariants.record import Guarantee
from tests.corrupt import TINY, linear, verdict
from verified_jrp.model.instance import as_problem

PROBLEM = as_problem(linear([(9, 3)], ("a", 0), ("b", 20)))  # each order costs 12 and P is 15


def orders(*times):
    return tuple(Order(Rational(time), (f"q{n}",)) for n, time in enumerate(times, 1))


def record(policy="mine", times=(0, 20), share=12, heuristic=(0, 20), problem=PROBLEM, **figures):
    shares = {request.id: Rational(share) for request in problem.requests}
    numbers = {"k": 1, "failed_tests": 0} | figures
    guarantee = Guarantee(policy, shares, numbers, orders(*heuristic)) if policy != "mine" else None
    return Record(problem, problem.lines, orders(*times), policy=policy, guarantee=guarantee)


def summary(found):
    return found.status, found.services, found.requests, found.note


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ((20, 20), ("held", (), (), "")),
        ((21, 20), ("violated", (2,), (), "it is dated before the previous order")),
        ((0, 19), ("violated", (), ("q2",), "request 'q2' is served before it arrives")),
    ],
)
def test_a_schedule_is_in_time_order_and_feasible(times, expected):
    assert summary(verdict(record(times=times), "feasible")) == expected


def test_every_verdict_has_its_claim():
    texts = POLICY_CLAIMS | GUARANTEE_CLAIMS
    assert all(found.claim == texts[found.id] for found in check(record("guarded")))
    assert texts["bucket-count"] == "The bucket rule makes at most one service for each request."


def test_an_order_that_no_online_policy_could_make_stops_the_run():
    def mine(run):
        yield from ()

    def optimum(run):
        yield from ()

    feasible, claim = not_online(3, "why", [mine])
    assert (feasible.id, *summary(feasible)) == ("feasible", "violated", (3,), (), "why")
    assert summary(claim) == ("undecided", (), (), "the run was stopped")
    with pytest.raises(ClaimError, match="two checks"):
        not_online(3, "why", [optimum])


def test_a_users_claim_sees_the_schedule_and_its_optimum():
    def ratio(run):
        yield at_most(run.total, run.optimum)

    def feasible(run):
        yield from ()

    evidence = Evidence(orders(0, 20), {"q1": Rational(12), "q2": Rational(12)})
    found = check(replace(record(times=(1, 20)), optimum=evidence), [ratio])[-1]
    assert (found.status, found.left, found.right) == ("violated", 25, 24)
    with pytest.raises(ClaimError, match="two checks"):
        check(record(), [feasible])
    with pytest.raises(AttributeError, match="have only"):
        _ = view_of(record()).services[0].level


DEARER = (Level(Rational(11), Rational(3)),)
FREE_TO_CHOOSE = replace(PROBLEM, given_as_levels=False)


@pytest.mark.parametrize(
    ("id", "made", "left", "right"),
    [
        ("primal-dual-ratio", record("primal-dual"), 24, 3 * 24),
        ("guard-ratio", record("guarded", share=10, k=2), 24, 2 * 20 + 243 + 15),
        (
            "bucket-ratio",
            replace(record("bucket", share=10, problem=FREE_TO_CHOOSE), levels=DEARER),
            28,
            243,
        ),
    ],
)
def test_the_two_sides_of_a_guarantee(id, made, left, right):
    found = verdict(made, id)
    assert (found.status, found.left, found.right) == ("held", left, right)


@pytest.mark.parametrize(("share", "status"), [(14, "held"), (14 + TINY, "violated")])
def test_the_bucket_rules_certificate_is_about_the_levels(share, status):
    made = replace(record("bucket", share=share, problem=FREE_TO_CHOOSE), levels=DEARER)
    assert verdict(made, "certificate").status == status


OTHER_TIMES = "violated", (), ("q2",), "the heuristic serves these at other times"


@pytest.mark.parametrize(
    ("id", "made", "expected"),
    [
        ("guard-follows", record("guarded"), ("held", (), (), "")),
        ("guard-follows", record("guarded", heuristic=(0, 21)), OTHER_TIMES),
        ("guard-follows", record("guarded", times=(0, 21)), OTHER_TIMES),
        ("guard-follows", record("guarded", failed_tests=-1), ("vacuous", (), (), "")),
        (
            "guard-ratio",
            record("guarded", k=0),
            ("violated", (), (), "the guard's K must be positive"),
        ),
        (
            "guard-ratio",
            record("guarded", (0,)),
            ("undecided", (), (), "the schedule is not feasible"),
        ),
        (
            "guard-overhead",
            record("guarded", heuristic=(0, 19)),
            ("violated", (), ("q2",), "request 'q2' is served before it arrives"),
        ),
    ],
)
def test_a_guards_verdicts_say_why(id, made, expected):
    assert summary(verdict(made, id)) == expected


BUCKET = record("bucket")
NO_FIGURES = replace(BUCKET, policy="guarded", guarantee=Guarantee("guarded", {}))


@pytest.mark.parametrize(
    ("id", "made", "note"),
    [
        ("certificate", replace(BUCKET, guarantee=None), "a run of bucket must come with the"),
        ("certificate", record("unheard-of"), "no theorem is called 'unheard-of'"),
        ("certificate", replace(BUCKET, levels=DEARER), "valid levels must be used as they are"),
        ("guard-ratio", NO_FIGURES, "the guarantee lacks the figure 'k'"),
    ],
)
def test_a_guarantee_that_cannot_be_read_is_violated(id, made, note):
    found = verdict(made, id)
    assert found.status == "violated" and found.note.startswith(note)


def test_without_requests_a_guarantee_is_vacuous():
    verdicts = check(record("bucket", times=(), problem=replace(PROBLEM, requests=())))
    assert {found.status for found in verdicts if found.id != "feasible"} == {"vacuous"}
