"""Algebraic numbers against identities, and against mpmath at 200 digits."""

import operator
import pickle

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from invariants.algebraic import limits
from invariants.algebraic.limits import TooComplex
from invariants.algebraic.numbers import (
    Algebraic,
    bounds,
    evaluate,
    first_root,
    isolated_root,
    rational_between,
    square_root,
)
from invariants.numbers import ONE, ZERO, Rational, total
from tests.formulas import precise

TINY = Rational(1, 10**100)


def sqrt(number):
    return square_root(ZERO + number)


def root(*coefficients, low=ZERO, high=None):
    return first_root([ZERO + c for c in coefficients], low, high)


def cancels(number):
    return isinstance(number, Rational) and number == 0


def chain(length, degree=2):
    x = ONE
    for k in range(1, length + 1):
        polynomial = [-(k + 1 + x + x * x), ONE / (k + 1), *[ZERO] * (degree - 2), ONE]
        x = first_root(polynomial, ZERO, None)
        assert cancels(evaluate(polynomial, x))
    return x


def test_equal_numbers_in_different_forms_are_a_tie_and_near_ones_are_not():
    forms = [sqrt(2) + sqrt(3), sqrt(5 + 2 * sqrt(6)), root(1, 0, -10, 0, 1, low=3 * ONE)]
    for a in forms:
        for b in forms:
            assert a == b and a <= b and a >= b and not (a != b or a < b or a > b)
            assert b - TINY < a < b + TINY and a != b + TINY * TINY


def test_a_near_miss_below_any_first_look_is_still_not_a_tie():
    low, high = bounds(sqrt(2), 5_000)
    assert low < sqrt(2) < high and high - low < Rational(2) ** -4_990


def test_rational_results_are_rationals():
    cube = root(-2, 0, 0, 1)
    results = [
        (sqrt(2) * sqrt(8), 4),
        (sqrt(Rational(9, 4)), Rational(3, 2)),
        (sqrt(101**2), 101),
        (cube * cube * cube, 2),
        (sqrt(2) / sqrt(2), 1),
        (sqrt(3) * 0, 0),
        (root(-34, 1, 0, 0, 0, 1), 2),
        (root(-1 - sqrt(2), sqrt(2), 0, 1), 1),
        (root(-2, 1, 0, 0), 2),
    ]
    for result, expected in results:
        assert isinstance(result, Rational) and result == expected


@pytest.mark.parametrize("other", [3, Rational(-7, 2)], ids=["int", "mpq"])
@pytest.mark.parametrize(
    "name", ["add", "sub", "mul", "truediv", "lt", "le", "gt", "ge", "eq", "ne"]
)
def test_every_operator_takes_a_rational_on_either_side(name, other):
    apply, number = getattr(operator, name), 1 + sqrt(2)
    assert float(apply(number, other)) == pytest.approx(+apply(1 + 2**0.5, float(other)))
    assert float(apply(other, number)) == pytest.approx(+apply(float(other), 1 + 2**0.5))


def test_floats_do_not_mix():
    with pytest.raises(TypeError):
        sqrt(2) + 0.5


def test_division_copes_with_roots_that_are_secretly_related():
    divisor = sqrt(2) * sqrt(3) + sqrt(6)
    assert 12 / divisor == sqrt(6)
    with pytest.raises(ZeroDivisionError):
        1 / (sqrt(2) * sqrt(3) - sqrt(6))


def test_first_root_takes_the_root_in_its_range():
    assert root(-2, 0, 1, high=sqrt(2)) == sqrt(2)
    assert root(2, 0, -1, low=-3 * ONE, high=ZERO) == -sqrt(2)
    assert root(-2 * sqrt(2), 6, -3 * sqrt(2), 1) == sqrt(2)  # a triple root
    far = root(-(10**60) - 1, *[0] * 19, 1)
    assert 1000 < far < 1000 + Rational(1, 10**50)


@pytest.mark.parametrize("degree", [2, 3, 5])
def test_a_chain_keeps_its_ties_up_to_the_limit(degree):
    assert isinstance(chain(limits.MAX_NESTED + 1, degree), Algebraic)
    with pytest.raises(TooComplex, match="earlier roots"):
        chain(limits.MAX_NESTED + 2, degree)


def test_each_other_limit_raises_instead_of_guessing():
    many = total(sqrt(n) for n in range(2, 200))
    with pytest.raises(TooComplex, match="product"):
        many * many
    with pytest.raises(TooComplex, match="divisor"):
        1 / many
    with pytest.raises(TooComplex, match="tie"):
        assert many * (sqrt(2) * sqrt(3) - sqrt(6)) == 0
    with pytest.raises(TooComplex, match="bits"):
        sqrt(Rational(3) ** 70_001 + 1)
    with pytest.raises(TooComplex, match="degree"):
        root(-2, *[0] * limits.MAX_DEGREE, 1)


@pytest.mark.parametrize("low, high", [(-2, 2), (0, 1), (0, 100), (2, 1)])
def test_an_interval_must_isolate_its_root(low, high):
    with pytest.raises(ValueError, match="isolate"):
        isolated_root([-2 * ONE, ZERO, ONE], Rational(low), Rational(high))


def test_the_two_roots_of_one_polynomial_stay_apart():
    polynomial = [-2 * ONE, ZERO, ONE]
    above = isolated_root(polynomial, Rational(13, 10), Rational(3, 2))
    below = isolated_root(polynomial, Rational(-3, 2), Rational(-13, 10))
    assert cancels(above - sqrt(2)) and above + below == 0 and below < 0


def test_a_pickled_number_cancels_against_the_original():
    number = chain(5)
    assert cancels(pickle.loads(pickle.dumps(number)) - number)


def test_text():
    assert str(1 - sqrt(8) / 3) == "1 - 2/3*sqrt(2)"
    assert str(sqrt(11) * sqrt(2) - sqrt(3)) == "sqrt(11)*sqrt(2) - sqrt(3)"
    assert str(root(-2, 0, 0, 1)) == "1.25992104989487..."


def test_a_rational_is_found_between_close_numbers():
    low = sqrt(2) * 10**40
    assert low < rational_between(low, low + TINY) < low + TINY


@given(st.lists(st.tuples(st.integers(2, 5), st.integers(0, 9), st.integers(1, 9)), max_size=4))
def test_nested_roots_agree_with_mpmath(steps):
    with mpmath.workdps(200):
        x, reference = ONE, mpmath.mpf(1)
        for degree, slope, amount in steps:
            x = root(-(amount + x), slope, *[0] * (degree - 2), 1)
            polynomial = [1, *[0] * (degree - 2), slope, -(amount + reference)]
            reference = mpmath.findroot(lambda y, p=polynomial: mpmath.polyval(p, y), float(x))
        low, high = map(precise, bounds(x, 400))
        assert low - 1e-190 <= reference <= high + 1e-190 and high - low < 1e-115
