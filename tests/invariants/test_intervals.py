"""Arithmetic on intervals, and a bounded number that answers only what its bounds settle."""

import operator
import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from invariants import Rational
from invariants.intervals import TooWide, Unknown
from verified_jrp import Interval


def between(low, high, kind=Interval):
    return kind(Rational(low), Rational(high))


TRIPLES = st.lists(st.integers(-4, 4).map(Rational), min_size=3, max_size=3).map(sorted)
ORDERS = operator.lt, operator.le, operator.gt, operator.ge


@given(TRIPLES, TRIPLES, st.sampled_from([operator.add, operator.sub, operator.mul]))
def test_arithmetic_encloses_the_true_result(first, second, operation):
    (a, x, b), (c, y, d) = first, second
    for left, right in ((Interval(a, b), Interval(c, d)), (x, Interval(c, d)), (Interval(a, b), y)):
        low, high = operation(left, right)
        assert low <= operation(x, y) <= high


def test_arithmetic_is_tight_and_not_that_of_tuples():
    one_two = between(1, 2)
    assert one_two * 2 == 2 * one_two == one_two + one_two == (2, 4)
    assert (-one_two, 1 - one_two, 1 + one_two) == ((-2, -1), (-1, 0), (2, 3))
    assert (one_two / Fraction(1, 2), 2 / one_two) == ((2, 4), (1, 2))
    assert pickle.loads(pickle.dumps(one_two)) == one_two


@pytest.mark.parametrize("divisor", [(0, 1), (-1, 0), (-1, 1)])
def test_a_divisor_that_may_be_zero_is_refused(divisor):
    with pytest.raises(TooWide):
        1 / between(*divisor)


def test_a_float_is_refused():
    with pytest.raises(TypeError, match="exact number"):
        between(1, 2) * 0.5


@pytest.mark.parametrize("compare", [*ORDERS, operator.eq, operator.ne])
@pytest.mark.parametrize("number", range(5))
def test_a_comparison_is_answered_exactly_when_the_bounds_settle_it(compare, number):
    answers = {compare(value, number) for value in (1, 2, 3)}
    for kind in (Unknown, Interval) if compare in ORDERS else (Unknown,):
        if len(answers) == 1:
            assert {compare(between(1, 3, kind), number)} == answers
        else:
            with pytest.raises(TooWide):
                compare(between(1, 3, kind), number)


def test_intervals_still_sort_as_pairs_but_unknown_numbers_do_not():
    assert sorted([between(2, 3), between(1, 4)]) == [(1, 4), (2, 3)]
    assert between(1, 4) <= between(1, 4) and between(1, 4) >= between(1, 4)
    assert between(2, 3) > between(1, 4) and between(1, 2, Unknown) < between(3, 4, Unknown)
    for compare in ORDERS:
        with pytest.raises(TooWide):
            compare(between(1, 4, Unknown), between(2, 3))


def test_an_unknown_number_gives_no_single_value():
    unknown = between(1, 2, Unknown)
    for read in (float, int, round, hash, lambda x: bool(x - 1), lambda x: abs(x * 2 - 3)):
        with pytest.raises(TooWide):
            read(unknown)
    assert unknown and unknown != "text" and between(2, 2, Unknown) == 2
    assert tuple(unknown**2) == (1, 4) and tuple(unknown**-1) == (Rational(1, 2), 1)
    assert tuple(abs(-unknown)) == tuple(abs(unknown)) == (1, 2)
