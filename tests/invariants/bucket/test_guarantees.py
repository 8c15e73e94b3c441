"""Each check of a policy's guarantee holds on real runs, and fails on one corruption."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invariants import Order, Rational, check
from invariants.guarantees import GUARANTEE_CLAIMS
from invariants.problem import Level
from tests.corrupt import linear
from tests.literal_bucket import bucket_plans
from verified_jrp import Bucket, Cost, Delay, Guarded, Instance, Interval, Request, Subset, run
from verified_jrp.online.peers.rules_of_thumb import EachItem

PAIR = linear([(9, 3)], ("a", 0), ("b", 20))


def statuses(verdicts):
    return {verdict.id: verdict.status for verdict in verdicts}


@settings(max_examples=30)
@given(bucket_plans(7), st.sampled_from([Bucket, Guarded, Guarded.around(EachItem, "3/2")]))
def test_every_check_holds_and_the_bound_is_below_the_optimum(plan, policy):
    result = run(plan.instance(), policy=policy)
    assert set(statuses(result.checks).values()) <= {"held", "vacuous"}
    assert 0 < result.certified <= result.lower


def guarantee(**changes):
    return lambda record: replace(record, guarantee=replace(record.guarantee, **changes))


def shares(factor):
    return guarantee(certificate={"q1": 9 * factor, "q2": 9 * factor})


def figures(k, failed_tests):
    return guarantee(figures={"k": Rational(k), "failed_tests": Rational(failed_tests)})


def orders(*times):
    return tuple(Order(Rational(time), (f"q{n}",)) for n, time in enumerate(times, 1))


def services(*times):
    return lambda record: replace(record, services=orders(*times))


def both(first, second):
    return lambda record: second(first(record))


def padded(record):
    return replace(record, services=(*record.services, Order(Rational(99), ())))


CORRUPTIONS = [
    ("bucket", shares(Rational(4, 3) + Rational(1, 10**30)), {"certificate"}),
    ("bucket", lambda record: replace(record, guarantee=None), {"certificate"}),
    ("bucket", both(guarantee(theorem="guarded"), figures(8, 1)), {"certificate"}),
    ("bucket", both(guarantee(theorem="mine"), lambda r: replace(r, policy="X")), {"certificate"}),
    ("bucket", guarantee(certificate={"q1": Rational(12)}), {"certificate"}),
    ("bucket", lambda r: replace(r, levels=(Level(Rational(10), Rational(3)),)), {"certificate"}),
    ("bucket", padded, {"bucket-count"}),
    ("bucket", services(9, "205.71"), {"bucket-ratio"}),
    ("bucket", services(9, "205.7"), set()),
    ("bucket", guarantee(certificate={}), {"bucket-ratio"}),
    ("guarded", shares(Rational(1, 1000)), set()),
    ("guarded", both(shares(Rational(1, 1000)), figures(1, 0)), {"guard-ratio"}),
    ("guarded", both(services(12, 200), figures(8, 1)), {"guard-overhead"}),
    ("guarded", services(12, 33), {"guard-follows"}),
    ("guarded", guarantee(heuristic=()), {"guard-follows"}),
    ("guarded", both(guarantee(heuristic=orders(12, 0)), figures(8, 1)), {"guard-overhead"}),
    ("guarded", figures(0, 0), {"guard-ratio", "guard-overhead"}),
    ("guarded", guarantee(figures={}), {"guard-ratio", "guard-overhead", "guard-follows"}),
    ("primal-dual", shares(Rational(1, 2)), {"primal-dual-ratio"}),
]


@pytest.mark.parametrize(("policy", "corrupt", "violated"), CORRUPTIONS)
def test_a_corruption_violates_just_its_checks(policy, corrupt, violated):
    verdicts = check(corrupt(run(PAIR, policy=policy, check=False).record))
    assert {verdict.id for verdict in verdicts if verdict.status == "violated"} == violated


def test_every_check_has_a_corruption():
    assert set().union(*(violated for _, _, violated in CORRUPTIONS)) == set(GUARANTEE_CLAIMS)


def test_an_infeasible_schedule_leaves_the_ratio_undecided():
    found = statuses(check(services(9)(run(PAIR, policy="bucket", check=False).record)))
    assert (found["feasible"], found["bucket-ratio"]) == ("violated", "undecided")


def test_a_false_certificate_certifies_nothing():
    class Late(Bucket):
        def _capacity(self, level):
            return Rational(100)

    assert run(PAIR, policy=Late).certified is None


def test_the_bound_is_divided_by_the_distortion():
    result = run(linear([(2, 3)], ("a", 0), ("b", 0)), policy="bucket")
    assert result.distortion > 1
    assert result.certified * result.distortion == sum(result.record.guarantee.certificate.values())


@pytest.mark.parametrize("policy", [Bucket, Subset, Guarded.around(Subset, 1)])
@pytest.mark.parametrize(
    ("delay", "cost", "arithmetic"),
    [("t**2", "2 + x", "algebraic"), ("exp(t) - 1", "3*sqrt(x)", "enclosure")],
)
def test_formulas_are_taken_too(policy, delay, cost, arithmetic):
    requests = [Request(item, time, Delay.expression(delay)) for time, item in enumerate("abca")]
    result = run(Instance(Cost.expression(cost), requests), policy=policy, tolerance="1e-2")
    assert (result.arithmetic, result.violations) == (arithmetic, ())
    assert isinstance(result.total, Interval) == (arithmetic == "enclosure")
    assert policy is Subset or 0 < result.certified <= result.upper
