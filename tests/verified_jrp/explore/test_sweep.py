"""Closed forms agree with ordinary runs."""

from fractions import Fraction
from random import Random

import pytest
import sympy

from verified_jrp import (
    Cost,
    Delay,
    InputError,
    Instance,
    Request,
    run,
    sweep,
    to_sympy,
)

LEVELS = Cost.levels([(1, 1), (2, "1/2")])


def pair(arrival=1, rate=1, weight=4, cost=LEVELS):
    requests = [Request("beam", 0, Delay.linear(1)), Request("bolt", arrival, Delay.linear(rate))]
    return Instance(cost, requests, {"beam": weight})


FAMILIES = {
    "arrival": (lambda p: pair(arrival=abs(p) - 3), -1, 9),
    "rate": (lambda p: pair(rate=p), "1/10", 5),
    "both": (lambda p: pair(arrival=3 - 2 / p, rate=p * p / 2), "1/2", 4),
    "weight": (lambda p: pair(weight=p), "1/2", 7),
    "cost": (lambda p: pair(cost=Cost.levels([(1, 1), (p, "1/4")])), 1, 4),
    "corner": (
        lambda p: Instance(
            LEVELS, [Request("a", t, Delay.points([(0, 0), (p, 1)], 2)) for t in (0, 2)]
        ),
        "1/3",
        4,
    ),
    "deadline": (
        lambda p: Instance(
            LEVELS, [Request("a", 0, deadline=1 + p), Request("b", 2 * p, deadline=9)]
        ),
        0,
        3,
    ),
    "one point": (lambda p: pair(arrival=p), 2, 2),
}


def assert_agrees(family, low, high, points=8):
    swept, random = sweep(family, low, high), Random(1)
    low, high = Fraction(low), Fraction(high)
    tried = [low, high, *(low + (high - low) * random.randint(1, 996) / 997 for _ in range(points))]
    tried += [Fraction(int(b.p), int(b.q)) for b in swept.breakpoints if b.is_Rational]
    for point in tried:
        result = run(family(point), seconds=0)
        formulas = swept.total, swept.optimum, swept.ratio
        found = [formula.subs(swept.parameter, to_sympy(point)) for formula in formulas]
        assert found == [to_sympy(x) for x in (result.total, result.lower, result.ratio)], point
        assert to_sympy(result.ratio) <= swept.worst
    return swept


@pytest.mark.parametrize("name", FAMILIES)
def test_it_agrees_with_ordinary_runs(name):
    assert_agrees(*FAMILIES[name])


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_it_agrees_on_seeded_families(seed):
    def family(p):
        random = Random(seed)
        requests = [
            Request(
                random.choice("abc"),
                random.randint(0, 5) + random.randint(-1, 1) * p,
                Delay.linear(random.choice([1, p, 1 / p, p + 2])),
            )
            for _ in range(4)
        ]
        return Instance(LEVELS, requests, {"a": 3})

    assert_agrees(family, "1/2", 3)


def test_a_tie_belongs_to_the_right_side_and_the_supremum_need_not_be_attained():
    swept = sweep(lambda p: Instance.tcp(1, [0, p]), 0, 3)
    p = swept.parameter
    assert swept.total.args == ((2, p <= 1), (4, True))
    assert swept.optimum.args == ((p + 1, p <= 1), (2, True))
    assert (swept.worst, swept.breakpoints) == (2, (1,))
    assert sweep(lambda p: Instance.tcp(1, [0, p]), "1/2", "3/2").worst == 2


def test_an_irrational_breakpoint_is_exact():
    swept = sweep(lambda p: Instance.tcp(1, [0, p * p / 2]), 1, 2)
    assert swept.breakpoints == (sympy.sqrt(2),)
    assert swept.total.subs(swept.parameter, sympy.sqrt(2)) == 2


def test_the_worst_ratio_may_be_at_a_turning_point():
    swept = sweep(lambda p: Instance.tcp(1, [0, (p + 2 / p) / 4]), 1, 2)
    assert swept.breakpoints == ()
    assert sympy.simplify(swept.worst - 2 / (1 + sympy.sqrt(2) / 2)) == 0


@pytest.mark.parametrize(
    ("family", "message"),
    [
        (lambda p: pair(rate=p), "at p = 0: the rate must be positive"),
        (lambda p: pair(arrival=1 / (3 * p - 1)), "at p = 1/3: the family divides by zero"),
        (lambda p: pair(arrival=float(p)), "only"),
        (lambda p: pair(cost=Cost.expression("sqrt(x)")), "piecewise linear"),
        (lambda p: pair(rate=f"{p + 1}"), "as text"),
        (
            lambda p: Instance(LEVELS, [Request("a", 0, Delay.expression(f"(1 + {p})*t"))]),
            "at p = 0",
        ),
        (lambda p: p, "must return an Instance"),
    ],
)
def test_a_bad_family_is_refused_with_the_place(family, message):
    with pytest.raises(InputError, match=message):
        sweep(family, 0, 1)
