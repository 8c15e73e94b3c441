import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.corrupt import linear
from tests.literal_bucket import literal_subset
from tests.ties import fractions, plans
from verified_jrp import Cost, Delay, Instance, Request
from verified_jrp.online.peers.subset import Subset
from verified_jrp.online.policy import play


@st.composite
def concave_plans(draw, max_requests):
    """Any lines, among them lines through the origin and lines that are never the least."""
    line = st.tuples(fractions(0, 1, 2, 3, 6), fractions(0, "1/2", 1, 2)).filter(any)
    plan = draw(plans(weights=("1", "2", "3", "1/2"), max_requests=max_requests))
    return plan._replace(levels=draw(st.lists(line, min_size=1, max_size=4)))


def played(instance):
    return [
        (o.time, set(o.served)) for o in play(Subset(instance.cost, instance.weights), instance)
    ]


@settings(max_examples=60)
@given(concave_plans(9))
def test_it_agrees_with_trying_every_set(plan):
    assert played(plan.instance()) == literal_subset(plan)


@pytest.mark.slow
@settings(max_examples=300)
@given(concave_plans(16))
def test_it_agrees_with_trying_every_set_on_more(plan):
    assert played(plan.instance()) == literal_subset(plan)


def test_one_urgent_item_brings_on_the_order_of_all():
    assert played(linear([(2, 1)], ("a", 0, 1), ("b", 0, "1/100"))) == [(3, {"q1", "q2"})]


def test_a_set_pays_where_its_flat_stretch_begins():
    flat = Delay.points([(1, 3), (50, 3)], 1)
    late = Delay.points([(4, 0)], 1)
    instance = Instance(Cost.levels([(2, 1)]), [Request("b", 0, late), Request("a", 0, flat)])
    assert played(instance) == [(1, {"q1", "q2"})]
