import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings

from invariants.schedule import bill
from tests.corrupt import linear
from tests.literal import Request as Twin
from tests.literal_bucket import bucket_plans, literal_bucket
from verified_jrp import Cost, Delay, InputError, Instance, Request, load_instance, run
from verified_jrp.model.instance import as_problem
from verified_jrp.online.peers.bucket import Bucket
from verified_jrp.online.policy import play

CASES = Path(__file__).parents[3] / "bucket_cases"


def played(instance):
    policy = Bucket(instance.cost, instance.weights)
    return list(play(policy, instance)), policy


def rows(services):
    return [(s.time, s.level, s.kind, set(s.served), set(s.taken)) for s in services]


@pytest.mark.parametrize("name", ["due-after-full", "ghost", "two-levels"])
def test_the_worked_cases(name):
    instance = load_instance(CASES / f"{name}.json")
    expected = json.loads((CASES / f"{name}.expected.json").read_text())
    services, policy = played(instance)
    assert rows(services) == [
        (Fraction(s["time"]), s["level"], s["kind"], set(s["served"]), set(s["taken"]))
        for s in expected["services"]
    ]
    assert {name: str(b) for name, b in policy.offered_guarantee().certificate.items()} == expected[
        "certificate"
    ]
    assert str(bill(as_problem(instance), services).total) == expected["cost"]["total"]


def require_agreement(plan):
    services, policy = played(plan.instance())
    levels = [tuple(Fraction(str(number)) for number in level) for level in policy.levels]
    expected, ended = literal_bucket(plan, levels)
    assert rows(services) == expected
    shares = {row.id: Twin(*row).delay(ended[row.id]) for row in plan.rows}
    assert policy.offered_guarantee().certificate == shares
    assert policy._gained(policy._now) == sum(shares.values())


@settings(max_examples=60)
@given(bucket_plans())
def test_it_agrees_with_the_literal_twin(plan):
    require_agreement(plan)


@pytest.mark.slow
@settings(max_examples=300)
@given(bucket_plans(max_requests=16))
def test_it_agrees_with_the_literal_twin_on_more(plan):
    require_agreement(plan)


@pytest.mark.parametrize("levels", [[(1, 1)], [(10, 8), (25, 3), (60, 1)], [(1, 1), (4, 0)]])
def test_an_item_of_any_weight_takes_one_service(levels):
    instance = Instance(Cost.levels(levels), [Request("a", 0, Delay.linear(1))], {"a": 10**30})
    assert [service.served for service in played(instance)[0]] == [("q1",)]


def test_a_service_waits_for_the_arrivals_of_its_instant():
    policy = Bucket(Cost.levels([(9, 3)]), {"a": 1, "b": 1})
    policy.arrive(Request("a", 0, Delay.linear(1)))
    assert policy.advance(9) == policy.arrive(Request("b", 9, Delay.linear(1))) == []
    assert rows(policy.advance(9, inclusive=True)) == [(9, 1, "full", {"q1", "q2"}, {"q2"})]


def test_a_polynomial_delay_gives_an_exact_root():
    instance = Instance(Cost.levels([(9, 6)]), [Request("a", 0, Delay.expression("t**2"))])
    (service,), policy = played(instance)
    assert service.time * service.time == policy.offered_guarantee().certificate["q1"] == 10


def test_arrivals_may_be_before_time_zero():
    assert played(linear([(9, 3)], ("a", -20)))[0][0].time == -11


def test_deadlines_are_refused():
    with pytest.raises(InputError, match="not with deadlines"):
        Bucket(Cost.levels([(1, 1)]), {"a": 1}).arrive(Request("a", 0, deadline=1))


def test_the_worst_instance_that_the_search_found():
    result = run(load_instance(CASES / "worst-searched.json"), policy=Bucket)
    assert (result.distortion, result.violations) == (1, ())
    assert result.total > result.upper * Fraction("6.14")
