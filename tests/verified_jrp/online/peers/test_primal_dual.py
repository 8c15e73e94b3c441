from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invariants.optimum.certificate import Evidence, lower_bound
from invariants.schedule import Rejected, bill
from tests.corrupt import linear
from tests.literal_primal_dual import literal_primal_dual
from tests.ties import fractions, plans
from verified_jrp import Cost, InputError, Request
from verified_jrp.model.instance import as_problem
from verified_jrp.offline.dynamic_program import exact_optimum
from verified_jrp.online.peers.primal_dual import PrimalDual
from verified_jrp.online.policy import play


@st.composite
def classic_plans(draw, max_requests):
    plan = draw(plans(weights=("1", "2", "3", "1/2", "1/10"), max_requests=max_requests))
    line = draw(st.tuples(fractions(2, 1, 4, 0), fractions(1, 1, 1, 0)).filter(any))
    return plan._replace(levels=[line])


def played(instance):
    policy = PrimalDual(instance.cost, instance.weights)
    return tuple(play(policy, instance)), policy.shares


@settings(max_examples=100)
@given(classic_plans(max_requests=14))
def test_its_own_certificate_shows_ratio_3(plan):
    instance = plan.instance()
    problem, (orders, shares) = as_problem(instance), played(instance)
    lower = lower_bound(problem, Evidence(orders, shares))
    assert lower <= exact_optimum(problem)[0] <= bill(problem, orders).total <= 3 * lower


@given(classic_plans(max_requests=6))
def test_no_share_of_the_certificate_can_be_raised(plan):
    rows = [row._replace(points=row.points[:1]) for row in plan.rows]
    instance = plan._replace(rows=rows).instance()
    orders, shares = played(instance)
    for name, share in shares.items():
        raised = Evidence(orders, {**shares, name: share + Fraction(1, 10**30)})
        with pytest.raises(Rejected):
            lower_bound(as_problem(instance), raised)


def require_agreement(plan):
    orders, shares = played(plan.instance())
    assert ([(o.time, set(o.served)) for o in orders], shares) == literal_primal_dual(plan)


@settings(max_examples=25)
@given(classic_plans(max_requests=5))
def test_it_agrees_with_the_literal_twin(plan):
    require_agreement(plan)


@pytest.mark.slow
@settings(max_examples=100)
@given(classic_plans(max_requests=9))
def test_it_agrees_with_the_literal_twin_on_more(plan):
    require_agreement(plan)


def test_an_order_takes_the_next_items_while_the_joint_cost_covers_them():
    # a freezes at 3. Then c, b and d would, and K0 = 2 covers two of them.
    rates = {"a": 1, "b": "1/20", "c": "1/10", "d": "1/30"}
    orders, shares = played(linear([(2, 1)], *((item, 0, rate) for item, rate in rates.items())))
    assert [(o.time, o.served) for o in orders] == [(3, ("q1", "q2", "q3")), (30, ("q4",))]
    assert shares == {"q1": 3, "q2": 1, "q3": 1, "q4": 1}  # q2 and q3 grew on after their order


def test_a_cost_need_only_be_affine_on_the_orders_that_can_occur():
    cost = Cost.levels([(1, 1), (4, 0)])
    assert PrimalDual(cost, {"a": 1, "b": 2}).finish() == []
    with pytest.raises(InputError, match="affine"):
        PrimalDual(cost, {"a": 1, "b": 3})


def test_deadlines_are_refused():
    with pytest.raises(InputError, match="not with deadlines"):
        PrimalDual(Cost.levels([(1, 1)]), {"a": 1}).arrive(Request("a", 0, deadline=1))
