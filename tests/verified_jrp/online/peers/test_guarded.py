from fractions import Fraction
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invariants.schedule import Rejected
from tests.corrupt import linear
from tests.literal_bucket import bucket_plans, literal_guard
from tests.ties import fractions
from verified_jrp import Algorithm, InputError, LimitError, Order, Policy
from verified_jrp.online.peers.guarded import Guarded
from verified_jrp.online.peers.rules_of_thumb import EachItem, Periodic
from verified_jrp.online.peers.subset import Subset
from verified_jrp.online.policy import play

PAIR = linear([(9, 3)], ("a", 0), ("b", 20))


class Never(Policy):
    def admit(self, requests):
        pass

    def next_order(self, until, inclusive):
        return None


class Hasty(Policy):
    """Announces each order on arrival, however far ahead, and so not in the order of time."""

    def __init__(self, cost, weights):
        super().__init__(cost, weights)
        self.orders = []

    def admit(self, requests):
        self.orders += [self.order_for(request) for request in requests]

    def order_for(self, request):
        return Order(request.arrival + (7 if request.item == "a" else 0), (request.id,))

    def next_order(self, until, inclusive):
        return self.orders.pop() if self.orders else None


HEURISTICS = [Subset, EachItem, partial(Periodic, period=30), Never, Hasty, Algorithm]


def orders_of(policy, instance):
    return [(Fraction(str(o.time)), set(o.served)) for o in play(policy, instance) if o.served]


def require_agreement(plan, heuristic, k):
    instance = plan.instance()
    alone = orders_of(heuristic(instance.cost, instance.weights), instance)
    guard = Guarded(instance.cost, instance.weights, heuristic, k)
    levels = [tuple(Fraction(str(number)) for number in level) for level in guard.levels]
    assert (orders_of(guard, instance), guard.stepped_in) == literal_guard(plan, levels, alone, k)


@settings(max_examples=40)
@given(bucket_plans(7), st.sampled_from(HEURISTICS), fractions("1/2", 1, "3/2", 2, 3, 8))
def test_it_agrees_with_the_literal_twin(plan, heuristic, k):
    require_agreement(plan, heuristic, k)


@pytest.mark.slow
@settings(max_examples=200)
@given(bucket_plans(14), st.sampled_from(HEURISTICS), fractions("1/2", 1, "3/2", 2, 3, 8))
def test_it_agrees_with_the_literal_twin_on_more(plan, heuristic, k):
    require_agreement(plan, heuristic, k)


def test_a_heuristic_that_never_orders_is_overruled():
    guard = Guarded.around(Never, k=2)(PAIR.cost, PAIR.weights)
    # At the rule's order at 29, the heuristic's delay of 38 is above 2 * 18.
    assert orders_of(guard, PAIR) == [(29, {"q1", "q2"})]
    assert guard.stepped_in == [29]


def test_the_tests_of_a_hopeless_wait_are_limited():
    guard = Guarded(PAIR.cost, PAIR.weights, Never, 10**30)
    guard.max_services = 50
    with pytest.raises(LimitError, match="50 tests"):
        orders_of(guard, PAIR)


@pytest.mark.parametrize(
    ("order", "reason"),
    [(Order(20, ("q1",)), "twice"), (Order(20, ("q9",)), "q9"), (Order(19, ("q2",)), "has passed")],
)
def test_an_impossible_order_of_the_heuristic_is_rejected(order, reason):
    class Faulty(Hasty):
        def order_for(self, request):
            return order if request.id == "q2" else super().order_for(request)

    with pytest.raises(Rejected, match=reason):
        orders_of(Guarded(PAIR.cost, PAIR.weights, Faulty), PAIR)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((Subset, 0), "K: must be positive"),
        ((int,), "must be a subclass"),
        ((Policy,), "lacks admit"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Guarded.around(*arguments)
