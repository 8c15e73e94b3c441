"""Which levels a run may use, their distortion, and the checker's own copy of the reduction."""

import random
from itertools import combinations

import pytest

from invariants import Level, Rational
from invariants.levels import distortion, flaw, objection, reduction, undercuts
from invariants.problem import Problem, price
from verified_jrp import Algorithm, Cost


def lines(text):
    return tuple(Level(*map(Rational, word.split(":"))) for word in text.split())


def problem(cost, *weights, given=False):
    return Problem(lines(cost), {f"i{k}": Rational(w) for k, w in enumerate(weights)}, (), given)


@pytest.mark.parametrize(
    ("levels", "lightest", "reason"),
    [
        ("1/2:1/2 1:1/4 2:0 4:0", 3, None),
        ("1:2", "1/2", None),
        ("", 1, "expected at least one level, found none"),
        ("0:0", 1, "level 1: expected sigma > 0 and delta >= 0, found 0:0"),
        ("1:1 2:-1/9", 1, "level 2: expected sigma > 0 and delta >= 0, found 2:-1/9"),
        ("1:3", "1/2", "level 1 has a sigma below its delta: expected at least 3/2, found 1"),
        ("2:1 39/10:0", 1, "sigma does not double at level 2: expected at least 4, found 39/10"),
        ("3:3 6:8/5", 1, "delta does not halve at level 2: expected at most 3/2, found 8/5"),
    ],
)
def test_the_papers_assumptions(levels, lightest, reason):
    assert flaw(lines(levels), problem("1:1", 7, lightest)) == reason


GIVEN = "valid levels must be used as they are given: at level"
BELOW = "the levels price an order of weight 2 below its cost: expected at least 4, found 7/2"


@pytest.mark.parametrize(
    ("cost", "given", "levels", "reason"),
    [
        ("1:1", True, "1:1", None),
        ("1:1", False, "2:1", None),
        ("1:2", True, "2:2", None),
        ("1:1", True, "2:1", f"{GIVEN} 1, expected 1:1, found 2:1"),
        ("1:1", True, "1:1 9:0", f"{GIVEN} 2, expected none, found 9:0"),
        ("2:1 9:0", True, "2:1 8:1/4", f"{GIVEN} 2, expected 9:0, found 8:1/4"),
        ("0:2 4:0", False, "2:3/4", BELOW),  # only at the corner
    ],
)
def test_the_levels_that_a_run_may_use(cost, given, levels, reason):
    assert objection(lines(levels), problem(cost, 1, 3, given=given)) == reason


def random_lines(draw):
    numbers = [f"{draw.randint(1, 24)}/2:{draw.randint(0, 8)}/4" for _ in range(draw.randint(1, 5))]
    return " ".join(numbers)


@pytest.mark.parametrize("seed", range(4))
def test_the_corners_are_where_the_extremes_are(seed):
    draw = random.Random(seed)
    for _ in range(60):
        weights = [Rational(draw.randint(1, 30), 2) for _ in range(draw.randint(0, 3))]
        instance, levels = problem(random_lines(draw), *weights), lines(random_lines(draw))
        low, high = min(weights, default=1), sum(weights) or 1
        pairs = combinations(instance.lines + levels, 2)
        meets = [(b.sigma - a.sigma) / (a.delta - b.delta) for a, b in pairs if a.delta != b.delta]
        places = [x for x in (low, high, *meets) if low <= x <= high]
        ratios = [price(levels, x) / price(instance.lines, x) for x in places]
        assert distortion(levels, instance) == max(ratios)
        assert undercuts(levels, instance) == (min(ratios) < 1)


def test_the_reduction_is_the_algorithms():
    draw = random.Random(0)
    for _ in range(150):
        instance = problem(random_lines(draw), *draw.sample(["1/2", 1, 3, 8], draw.randint(0, 2)))
        assert reduction(instance) == Algorithm(Cost(instance.lines), instance.weights).levels
