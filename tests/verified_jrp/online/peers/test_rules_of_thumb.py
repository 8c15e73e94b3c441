from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from invariants import Rational
from invariants.problem import price
from invariants.schedule import bill
from tests.corrupt import linear
from tests.literal_deadlines import deadline_plans
from tests.ties import fractions, plans
from verified_jrp import Cost, Delay, InputError, Instance, Request
from verified_jrp.model.instance import as_problem
from verified_jrp.offline.dynamic_program import exact_optimum
from verified_jrp.online.peers.rules_of_thumb import EachItem, Periodic, ServeAll
from verified_jrp.online.policy import play


def orders(policy, instance, *arguments):
    return list(play(policy(instance.cost, instance.weights, *arguments), instance))


def shown(policy, instance, *arguments):
    return [(str(o.time), " ".join(o.served)) for o in orders(policy, instance, *arguments)]


def ratio(policy, instance):
    problem = as_problem(instance)
    return bill(problem, orders(policy, instance)).total / exact_optimum(problem)[0]


def require_balanced(problem, requests, time):
    """Their delay equals their price at `time`, and not just before or at an earlier arrival."""

    def gap(when):
        there = [q for q in requests if q.arrival <= when]
        weight = problem.weight(q.item for q in there)
        return price(problem.lines, weight) - sum(q.delay(when) for q in there)

    assert gap(time) == 0
    earlier = [time - Rational(1, 10**9), *(q.arrival for q in requests)]
    assert all(gap(when) > 0 for when in earlier if when < time)


@given(plans())
def test_serve_all_orders_everything_when_its_delay_first_equals_its_price(plan):
    instance = plan.instance()
    problem = as_problem(instance)
    waiting = list(problem.requests)
    for order in orders(ServeAll, instance):
        served = [q for q in waiting if q.arrival <= order.time]
        assert order.served == tuple(q.id for q in served)
        require_balanced(problem, served, order.time)
        waiting = [q for q in waiting if q.arrival > order.time]
    assert not waiting


@given(plans() | deadline_plans())
def test_each_item_is_serve_all_on_each_item_alone(plan):
    alone = {}
    for item in plan.weights:
        own = plan._replace(rows=[row for row in plan.rows if row.item == item]).instance()
        for order in orders(ServeAll, own):
            alone.setdefault(order.time, set()).update(order.served)
    together = [(order.time, set(order.served)) for order in orders(EachItem, plan.instance())]
    assert together == sorted(alone.items())


@given(plans(max_requests=12))
def test_serve_all_has_ratio_2_for_tcp_with_any_delays(plan):
    rows = [row._replace(item="a") for row in plan.rows]
    assert ratio(ServeAll, plan._replace(rows=rows).instance()) <= 2


@given(fractions(1, 3, 10), st.lists(st.integers(0, 60), min_size=1, max_size=20))
def test_serve_all_has_ratio_2_for_tcp(cost, quarters):
    assert ratio(ServeAll, Instance.tcp(cost, [Fraction(k, 4) for k in quarters])) <= 2


def test_the_ratio_2_is_reached():
    assert ratio(ServeAll, Instance.tcp(5, [0])) == 2


def test_an_arrival_at_the_order_joins_it_or_raises_its_price():
    assert shown(ServeAll, linear([(1, 1)], ("a", 0), ("a", 2))) == [("2", "q1 q2")]
    assert shown(ServeAll, linear([(1, 1)], ("a", 0), ("b", 2))) == [("5/2", "q1 q2")]


def test_a_delay_that_stays_at_the_price_orders_when_it_gets_there():
    flat = Delay.points([(1, 2), (5, 2)], 1)
    late = Delay.points([(9, 0)], 1)
    instance = Instance(Cost.levels([(2, 0)]), [Request("a", 0, flat), Request("a", 1, late)])
    assert shown(ServeAll, instance) == [("1", "q1 q2")]


def due(*rows):
    requests = [Request(item, arrival, deadline=deadline) for item, arrival, deadline in rows]
    return Instance(Cost.levels([(1, 1)]), requests)


def test_with_deadlines_the_first_one_orders():
    instance = due(("a", 0, 5), ("b", 1, 3), ("a", 3, 9), ("b", 4, 4))
    assert shown(ServeAll, instance) == [("3", "q1 q2 q3"), ("4", "q4")]
    assert shown(EachItem, instance) == [("3", "q2"), ("4", "q4"), ("5", "q1 q3")]


def test_reviews_count_from_the_first_arrival_and_skip_idle_stretches():
    instance = linear([(1, 1)], ("a", 1), ("b", 4), ("a", "4.5"), ("a", 10**30 + 1))
    assert shown(Periodic, instance, 3) == [("4", "q1 q2"), ("7", "q3"), (str(10**30 + 3), "q4")]


def test_a_deadline_before_the_review_brings_an_extra_order():
    instance = due(("a", 0, 9), ("b", 1, 2), ("a", 3, 9))
    assert shown(Periodic, instance, 5) == [("2", "q1 q2"), ("5", "q3")]


@pytest.mark.parametrize("period", [0, -1, "soon"])
def test_a_bad_period_is_refused(period):
    with pytest.raises(InputError, match="period"):
        Periodic(Cost.levels([(1, 1)]), {}, period)
