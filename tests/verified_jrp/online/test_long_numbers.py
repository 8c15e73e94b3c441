import operator
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from invariants import Rational
from tests.ties import plans
from verified_jrp import Algorithm, Cost, Delay, Instance, Request, run
from verified_jrp.online import long_numbers
from verified_jrp.online.agenda import Agenda
from verified_jrp.online.long_numbers import Deferred, deferred, settled
from verified_jrp.online.policy import play

TINY = Rational(1, 7**500)
LONG = [Rational(1, 3) + TINY, Rational(1, 3) - TINY, 5 * TINY, -(11**400) - TINY, TINY**2]
SHORT = [Rational(n, d) for n, d in [(0, 1), (1, 3), (-2, 3), (3, 1), (-1, 1)]]
COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]


def combined(pairs):
    """Each pair is a plain rational and the same number, worked out from deferred ones."""
    short = st.sampled_from(SHORT)
    return st.one_of(
        st.builds(lambda x, y: (x[0] + y[0], x[1] + y[1]), pairs, pairs),
        st.builds(lambda x, y: (x[0] - y[0], x[1] - y[1]), pairs, pairs),
        st.builds(lambda x, y: (x[0] * y[0], x[1] * y[1]), pairs, pairs),
        st.builds(lambda x, k: (x[0] / k, x[1] / k), pairs, short.filter(bool)),
    )


PAIRS = st.recursive(
    st.sampled_from(LONG + SHORT).map(lambda x: (x, deferred(x))), combined, max_leaves=6
)


@settings(max_examples=100)
@given(PAIRS, PAIRS)
def test_deferring_changes_no_value_and_no_comparison(first, second):
    assert type(settled(first[1])) is Rational and settled(first[1]) == first[0]
    for holds in COMPARISONS:
        assert holds(first[1], second[1]) == holds(first[0], second[0])
        assert holds(first[1], first[0]) == holds(0, 0)


def test_only_long_rationals_are_deferred():
    assert [isinstance(deferred(x), Deferred) for x in (LONG[0], SHORT[1])] == [True, False]


def test_a_deep_sum_can_be_settled_and_pickled():
    deep = sum([deferred(TINY)] * 5000)
    assert settled(pickle.loads(pickle.dumps(deep))) == 5000 * TINY


def test_an_agenda_orders_times_that_only_exact_arithmetic_tells_apart():
    agenda = Agenda()
    for _ in range(50):
        for key, time in enumerate([*LONG, *SHORT]):
            agenda.put(key, deferred(time))
    order = []
    while first := agenda.first():
        order.append(settled(first[0]))
        agenda.cancel(first[1])
    assert order == sorted([*LONG, *SHORT])


def require_the_same_services(instance):
    plain = list(play(Algorithm(instance.cost, instance.weights), instance))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(long_numbers, "LONG", 0)
        patch.setattr(long_numbers, "PRECISION", 3)  # so that the bounds often overlap
        services = list(play(Algorithm(instance.cost, instance.weights), instance))
        assert run(instance, seconds=0).violations == ()
    assert services == plain == pickle.loads(pickle.dumps(services))
    for service in services:
        paid = service.investments
        assert all(paid.filled[item] is paid.filled[item] for item in paid.filled)
        numbers = service.time, service.invested_until, paid.total, *paid.filled.values()
        assert not any(isinstance(number, Deferred) for number in numbers)


@settings(max_examples=40)
@given(plans())
def test_the_algorithm_makes_the_same_services_with_every_number_deferred(plan):
    require_the_same_services(plan.instance())


def test_an_irrational_delay_may_follow_deferred_numbers():
    rays = [Request(item, time, Delay.linear("1/3")) for time, item in enumerate("abcabc")]
    square = Request("a", 12, Delay.expression("t**2"))
    require_the_same_services(
        Instance(Cost.levels([(1, 1), (3, "1/2")]), [*rays, square], dict.fromkeys("abc", 2))
    )
