"""Theorem 1's reduction."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from invariants.levels import distortion, flaw, undercuts
from invariants.problem import price
from tests.ties import plans
from verified_jrp import Cost, Instance, run
from verified_jrp.model.instance import as_problem, weight_range
from verified_jrp.online.paper.levels import fewest_services, levels_for

amounts = st.fractions(0, 200, max_denominator=8)
lines = st.lists(st.tuples(amounts, amounts).filter(any), min_size=1, max_size=7)
weights = st.lists(st.fractions(Fraction(1, 8), 300, max_denominator=8), min_size=1, max_size=4)


@settings(max_examples=300)
@given(lines, weights)
def test_any_concave_cost_becomes_valid_levels_within_a_factor_of_two(lines, weights):
    instance = Instance(Cost.levels(lines), [], {str(k): w for k, w in enumerate(weights)})
    problem, levels = as_problem(instance), levels_for(instance.cost, instance.weights)
    assert flaw(levels, problem) is None
    assert not undercuts(levels, problem)
    low, high = weight_range(instance.weights)
    every = [*problem.lines, *levels]
    crossings = [(s - t) / (e - d) for s, d in every for t, e in every if d != e]
    ratios = [
        price(levels, x) / price(problem.lines, x)
        for x in [low, high, *crossings]
        if low <= x <= high
    ]
    assert 1 <= min(ratios) <= max(ratios) == distortion(levels, problem) <= 2


def test_valid_levels_are_used_as_given_even_if_one_is_never_cheapest():
    cost = Cost.levels([(2, 2), (100, 1), (200, 0)])
    assert levels_for(cost, Instance(cost, [], {"a": 1}).weights) == cost.lines


def test_a_tariff_of_points_is_reduced():
    instance = Instance(Cost.points([(0, 0), (1, 4), (3, 7), (10, 10)]), [], {"a": 1, "b": 20})
    result = run(instance)
    assert result.levels == ((Fraction(5, 2), Fraction(3, 2)), (Fraction(40, 7), Fraction(3, 7)))
    assert result.distortion == 1


@given(plans())
def test_the_forecast_of_services_is_a_lower_bound(plan):
    result = run(plan.instance(), check=False)
    weight = result.record.instance.weight(row.item for row in plan.rows)
    assert fewest_services(result.levels, weight) <= len(result.services)
