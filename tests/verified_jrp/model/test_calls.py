"""Delays and costs as Python objects: calling them, printing them, and handing them to sympy."""

from fractions import Fraction

import pytest

from invariants.algebraic.numbers import square_root
from invariants.numbers import Rational
from verified_jrp import Cost, Delay, InputError, Interval

ROOT_TWO = square_root(Rational(2))


def test_a_call_is_exact_where_the_function_is():
    assert Delay.linear("1/2").scaled(3)(Fraction(1, 3)) == Rational(1, 2)
    assert [Delay.points([(3, 0)], 2)(wait) for wait in (0, 3, "4.5")] == [0, 0, 3]
    assert Delay.expression("t^2")(ROOT_TWO) == 2
    assert [Cost.levels([(10, 8), (60, 1)])(weight) for weight in (0, 1, 100)] == [0, 18, 160]


def test_a_call_encloses_the_real_function_and_not_its_stand_in():
    for value in (Delay.expression("sqrt(t)").scaled(10)(2), Cost.expression("10sqrt(x)")(2)):
        assert isinstance(value, Interval)
        assert value.low <= 10 * ROOT_TWO <= value.high < value.low + Rational(1, 10**20)


def test_a_negative_argument_is_refused():
    with pytest.raises(InputError, match="the wait: must not be negative"):
        Delay.linear(1)(-1)
    with pytest.raises(InputError, match="the weight: must not be negative"):
        Cost.levels([(1, 1)])("-1/2")
