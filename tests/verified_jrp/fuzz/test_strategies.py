"""What the strategies reach, and that they shrink to the plainest example."""

from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import Phase, find, given, settings

from invariants.levels import flaw
from invariants.problem import Problem
from verified_jrp import Algorithm, Cost, InputError, Instance
from verified_jrp.fuzz import strategies
from verified_jrp.fuzz.campaign.results import pack, unpack
from verified_jrp.model.instance import arithmetic_of, as_demand
from verified_jrp.online.paper.levels import levels_for
from verified_jrp.online.policy import play


def sample(strategy, count):
    drawn = []

    @settings(max_examples=count, phases=[Phase.generate])
    @given(strategy)
    def collect(value):
        drawn.append(value)

    collect()
    return drawn


class Watched(Algorithm):
    levels_tied = False

    def choose_level(self, triggered):
        self.levels_tied |= len(triggered) > 1
        return super().choose_level(triggered)


def features(instance):
    algorithm = Watched(instance.cost, instance.weights)
    list(play(algorithm, instance))
    services, levels = algorithm.services, algorithm.levels
    arrivals = [request.arrival for request in instance.requests]
    demands = [as_demand(request) for request in instance.requests]
    flat = [(q, piece) for q in demands for piece in q.pieces if piece.coefficients[1] == 0]
    upgrades = Counter(service.level for service in services if service.kind == "upgrade")
    ends = [time for service in services for time in (service.time, service.invested_until)]
    return {
        "tie 1, an arrival at a trigger": any(service.time in arrivals for service in services),
        "tie 2, a sum reached where a delay turns flat": any(
            piece.start > 0 and q.arrival + piece.start in ends for q, piece in flat
        ),
        "tie 3, two levels at once": algorithm.levels_tied,
        "tie 4, a counter and the budget at once": any(
            s.invested_until in s.investments.filled.values()
            and s.investments.total == levels[s.level - 1].sigma
            for s in services
        ),
        "tie 5, a witness at an arrival": any(
            services[k - 1].time in arrivals for service in services for k in service.witness[:1]
        ),
        "a burst": len(set(arrivals)) < len(arrivals),
        "a flat stretch": bool(flat),
        "an empty service": any(not service.served for service in services),
        "interleaved chains": any(
            service.pointer not in (None, number) for number, service in enumerate(services)
        ),
        "repeated upgrades": max(upgrades.values(), default=0) > 1,
        "level 4": max(service.level for service in services) >= 4,
        "a reduced cost": levels != instance.cost.lines,
        "unit weights": set(instance.weights.values()) == {1},
        "a weight below 1": min(instance.weights.values()) < 1,
    }


def test_instances_reach_every_aim():
    reached, names = Counter(), set()
    for instance in sample(strategies.instances(), 700):
        found = features(instance)
        names |= found.keys()
        reached.update(name for name in found if found[name])
    assert {name: reached[name] for name in names if reached[name] < 3} == {}


@given(strategies.levels(), strategies.weights())
def test_levels_are_valid_for_any_weights(levels, weights):
    assert flaw(levels, Problem(levels, weights)) is None
    assert levels_for(Cost.levels(levels), weights) == levels


ASSUMPTIONS = {
    "sigma-doubles": lambda levels: all(2 * a.sigma <= b.sigma for a, b in pairwise(levels)),
    "delta-halves": lambda levels: all(a.delta >= 2 * b.delta for a, b in pairwise(levels)),
    "sigma-covers-delta": lambda levels: all(sigma >= delta for sigma, delta in levels),
}


@pytest.mark.parametrize("dropped", ASSUMPTIONS)
def test_levels_without_an_assumption_break_just_that_one(dropped):
    for instance in sample(strategies.instances(without=dropped), 40):
        broken = [name for name, holds in ASSUMPTIONS.items() if not holds(instance.cost.lines)]
        assert broken == [dropped]


@pytest.mark.parametrize("arithmetic", ["rational", "algebraic", "enclosure"])
def test_instances_have_the_arithmetic_asked_for_and_survive_a_file(arithmetic):
    for instance in sample(strategies.instances(arithmetic=arithmetic, max_requests=3), 25):
        assert arithmetic_of(instance) == arithmetic
        assert 1 <= len(instance.requests) <= 3
        assert pack(unpack(pack(instance))) == pack(instance)


def test_every_kind_of_delay_and_cost_is_drawn():
    shapes = [delay.shape for delay in sample(strategies.delays(), 80)]
    assert {(s.arithmetic, s.source is None and len(s.pieces) > 1) for s in shapes} == {
        ("rational", False),
        ("rational", True),
        ("algebraic", False),
        ("enclosure", False),
    }
    kinds = {(c.given_as_levels, c.arithmetic) for c in sample(strategies.costs(), 60)}
    assert kinds == {(True, "rational"), (False, "rational"), (False, "enclosure")}
    assert all(cost.given_as_levels for cost in sample(strategies.costs("levels"), 10))


def test_an_upgrade_shrinks_to_one_request_on_plain_levels():
    def upgrades(instance: Instance):
        return any(
            s.kind == "upgrade" for s in play(Algorithm(instance.cost, instance.weights), instance)
        )

    smallest = find(strategies.instances(), upgrades, settings=settings(max_examples=200))
    assert (len(smallest.requests), len(smallest.weights)) == (1, 1)
    assert len(smallest.cost.lines) <= 3
    assert smallest.cost.lines[0] == (1, 1)


@pytest.mark.parametrize(
    "make",
    [
        lambda: strategies.delays("cubic"),
        lambda: strategies.costs("tariff"),
        lambda: strategies.levels(without="gravity"),
        lambda: strategies.instances(arithmetic="float"),
        lambda: strategies.instances(max_requests=0),
    ],
)
def test_bad_arguments_are_refused_at_once(make):
    with pytest.raises(InputError, match=r"is not one of|at least 1"):
        make()
