import pytest
from hypothesis import given, settings

from invariants import Rational
from invariants.schedule import bill
from tests.corrupt import linear
from tests.literal_deadlines import deadline_plans
from tests.ties import plans
from verified_jrp import (
    Cost,
    Delay,
    InputError,
    Instance,
    Interval,
    Limits,
    Order,
    Policy,
    Request,
    run,
)
from verified_jrp.explore.hard_families import mixed, mixed_deadlines
from verified_jrp.model.instance import as_problem
from verified_jrp.online.peers.ablations import NeverUpgrade
from verified_jrp.online.peers.primal_dual import PrimalDual
from verified_jrp.runs.compare import compare

SIMPLE = ["never-upgrade", "always-upgrade", "serve-all", "each-item", "periodic"]
PAIR = linear([(2, 1)], ("a", 0), ("b", 1))


class AtOnce(Policy):
    def __init__(self, cost, weights):
        super().__init__(cost, weights)
        self.order = None

    def admit(self, requests):
        self.order = Order(requests[0].arrival, tuple(request.id for request in requests))

    def next_order(self, until, inclusive):
        order, self.order = self.order, None
        return order


class Forgetful(AtOnce):
    def admit(self, requests):
        pass


class Backdating(AtOnce):
    """Waits to see everything, and then says that it ordered each request on arrival."""

    def __init__(self, cost, weights):
        super().__init__(cost, weights)
        self.orders = []

    def admit(self, requests):
        self.orders += [Order(request.arrival, (request.id,)) for request in requests]

    def next_order(self, until, inclusive):
        return self.orders.pop(0) if until is None and self.orders else None


@settings(max_examples=30)
@given(plans(max_requests=6) | deadline_plans(max_requests=8))
def test_every_policy_is_feasible_and_priced_by_the_bill(plan):
    instance = plan.instance()
    comparison = compare(instance)
    assert comparison.lower == comparison.upper
    paper = comparison["paper"].cost
    assert paper == run(instance, check=False).total
    for outcome in comparison.policies:
        if outcome.name in ("primal-dual", "bucket", "subset", "guarded") and outcome.cost is None:
            assert outcome.reason.startswith("it needs")
            continue
        assert outcome.cost == bill(as_problem(instance), outcome.orders).total
        assert outcome.ratio == outcome.cost / comparison.lower >= 1
        assert outcome.saving == (1 - outcome.cost / paper if outcome.cost < paper else None)


def test_the_figures_of_a_small_instance():
    comparison = compare(PAIR, [AtOnce], period=3)
    figures = {o.name: (o.cost, len(o.orders), o.mean_wait) for o in comparison.policies}
    assert (comparison.lower, comparison.period, comparison.hindsight) == (5, 3, False)
    assert figures["paper"] == (6, 1, 1)
    assert figures["serve-all"] == (8, 1, 2)
    assert figures["each-item"] == (12, 2, 3)
    assert figures["periodic"] == (9, 1, Rational(5, 2))
    assert figures["AtOnce"] == (6, 2, 0)
    assert (comparison["primal-dual"].cost, comparison["primal-dual"].certified) == (9, 5)


@pytest.mark.parametrize("family", [mixed, mixed_deadlines])
def test_on_one_family_each_simple_ratio_grows_and_the_papers_does_not(family):
    small, large = (compare(family(size), seconds=1) for size in (8, 32))
    assert max(c["paper"].cost / c.lower for c in (small, large)) < 4
    for name in SIMPLE:
        assert large[name].cost / large.upper > 2 * small[name].cost / small.lower


def test_the_default_period_is_marked_as_hindsight():
    assert (compare(PAIR).period, compare(PAIR).hindsight) == (Rational(5, 2), True)
    assert compare(Instance.tcp(Rational(10) ** 400 / 3, [0])).period == 33 * Rational(10) ** 398
    assert compare(mixed_deadlines(2)).period == Rational(1, 2)


def test_nothing_to_serve_costs_nothing():
    comparison = compare(Instance(Cost.levels([(1, 1)]), []))
    assert {(o.cost, o.ratio, o.mean_wait) for o in comparison.policies} == {(0, 1, 0)}


def test_a_policy_at_its_limit_is_listed_with_the_reason():
    comparison = compare(mixed(8), limits=Limits(services=60))
    assert "--max-services" in comparison["never-upgrade"].reason
    assert not comparison["never-upgrade"].rejected
    assert comparison["paper"].cost is not None


def test_a_skipped_policy_is_listed_and_so_is_one_that_needed_it():
    comparison = compare(PAIR, skip=["serve-all"])
    assert comparison["serve-all"].reason == "it was skipped"
    assert "--period" in comparison["periodic"].reason
    assert comparison.period is None
    assert compare(PAIR, skip=["serve-all"], period=3)["periodic"].cost == 9


def test_a_policy_for_delays_is_listed_with_the_reason_on_deadlines():
    assert "needs a delay" in compare(mixed_deadlines(2), [NeverUpgrade])["NeverUpgrade"].reason


class Boastful(PrimalDual):
    factor = 2

    def next_order(self, until, inclusive):
        order = super().next_order(until, inclusive)
        if order is None and until is None:
            self.shares = {name: share * self.factor for name, share in self.shares.items()}
        return order


class Modest(Boastful):
    factor = Rational(1, 2)


@pytest.mark.parametrize(
    ("policy", "reason"),
    [
        (Forgetful, "never served"),
        (Backdating, "before an arrival that it has seen"),
        (Boastful, "offers more than an order costs"),
        (Modest, "primal-dual-ratio is violated"),
    ],
)
def test_what_cannot_be_trusted_is_rejected(policy, reason):
    outcome = compare(PAIR, [policy])[policy.__name__]
    assert (outcome.cost, outcome.rejected) == (None, True)
    assert reason in outcome.reason


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"policies": [int]}, "not a subclass"),
        ({"policies": [Policy]}, "lacks admit and next_order"),
        ({"policies": [AtOnce, AtOnce]}, "two policies are called"),
        ({"skip": ["serveall"]}, "try 'serve-all'"),
        ({"period": 0}, "period: must be positive"),
        ({"tolerance": 2}, "tolerance"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        compare(PAIR, **options)


def with_delay(expression, cost=PAIR.cost):
    delay = Delay.expression(expression)
    return Instance(cost, [Request(item, time, delay) for time, item in enumerate("abab")])


def test_polynomial_delays_are_exact():
    comparison = compare(with_delay("t**2"))
    assert {outcome.arithmetic for outcome in comparison.policies} == {"algebraic"}
    (first, *_), price = comparison["each-item"].orders, 3
    assert first.time * first.time == price
    assert comparison["serve-all"].cost == 2 * 4 * len(comparison["serve-all"].orders)
    assert comparison["primal-dual"].certified <= comparison.lower


@pytest.mark.parametrize(("delay", "cost"), [("exp(t) - 1", "2 + x"), ("t", "3*sqrt(x)")])
def test_stand_ins_give_narrow_certified_intervals(delay, cost):
    instance = with_delay(delay, Cost.expression(cost))
    comparison = compare(instance, tolerance="1e-3")
    priced = [outcome for outcome in comparison.policies if outcome.cost is not None]
    assert len(priced) >= 6
    for outcome in priced:
        assert isinstance(outcome.ratio, Interval)
        assert 1 <= outcome.ratio.high < outcome.ratio.low * Rational(101, 100)
    with pytest.raises(InputError, match="--exact"):
        compare(instance, exact=True)


def test_a_policy_that_takes_too_long_is_listed_with_that_reason():
    comparison = compare(Instance.tcp(3, [0, 1, 10]), patience=float("-inf"))
    assert comparison["paper"].cost == 12
    assert comparison["serve-all"].cost is None
    assert "--patience" in comparison["serve-all"].reason
