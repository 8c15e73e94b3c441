"""Interval arithmetic holds the true value, down to the last bit."""

from functools import partial

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st

from invariants.algebraic.nested_roots import as_fmpq
from invariants.algebraic.precision import precision
from invariants.numbers import Rational
from tests.formulas import precise
from verified_jrp.model.formulas.ranges import WHOLE, Range

ENDS = st.integers(-54, 54).map(lambda sixths: Rational(sixths, 6))
SPANS = st.lists(ENDS, min_size=3, max_size=3).map(sorted)
OPERATIONS = {
    **{
        name: (partial(Range.through, name=name), getattr(mpmath, name))
        for name in ("exp", "log", "sin", "cos", "atan", "asinh", "erf")
    },
    "magnitude": (Range.magnitude, abs),
    "reciprocal": (Range.reciprocal, lambda a: 1 / a if a else None),
    "square": (lambda a: a.whole_power(2), lambda a: a**2),
    "inverse cube": (lambda a: a.whole_power(-3), lambda a: a**-3 if a else None),
    "root": (lambda a: a.power(Range.of(Rational(1, 3))), lambda a: a ** (mpmath.mpf(1) / 3)),
}


@pytest.fixture(autouse=True, scope="module")
def all_bits():
    with precision(256):
        yield


def holds(values, truth):
    """mpmath's own error is far below the last of the range's 256 bits."""
    exact = Rational(mpmath.nstr(truth, 140, min_fixed=-200, max_fixed=200))
    slack = Rational(1, 10**120)
    return encloses(values, exact + slack, exact - slack)


def encloses(values, above, below):
    low, high = (end.fmpq() if end.is_finite() else None for end in values)
    return (low is None or low <= as_fmpq(above)) and (high is None or high >= as_fmpq(below))


@pytest.mark.parametrize("name", OPERATIONS)
@given(SPANS)
def test_a_function_of_a_range(name, span):
    enclose, evaluate = OPERATIONS[name]
    with mpmath.workdps(150):
        for point in span:
            truth = evaluate(precise(point))
            if isinstance(truth, mpmath.mpf) and mpmath.isfinite(truth):
                assert holds(enclose(Range.between(span[0], span[2])), truth)
                assert holds(enclose(Range.of(point)), truth)


@given(SPANS, SPANS)
def test_arithmetic_on_ranges(first, second):
    left, right = (Range.between(span[0], span[2]) for span in (first, second))
    for a in first:
        for b in second:
            for values, truth in [
                (left.plus(right), a + b),
                (left.plus(right.negative()), a - b),
                (left.times(right), a * b),
            ]:
                assert encloses(values, truth, truth)


def test_a_vanishing_value_still_has_rational_bounds():
    low, high = Range.of(-(10**15)).through("exp").interval()
    assert low == 0 < high < Rational(1, 10**1000)


@pytest.mark.parametrize("name", ["exp", "log", "sin", "cos", "atan", "asinh", "erf"])
def test_no_end_is_lost_far_out(name):
    far = Range.of(10**40).through("exp").whole_power(10**30)
    for values in (
        WHOLE,
        far,
        far.negative(),
        far.reciprocal(),
        Range.of(2**99),
        Range.of(-(2**99)),
    ):
        low, high = values.through(name)
        assert low <= high and low < WHOLE.high and high > WHOLE.low


def test_a_huge_power_of_a_negative_number_keeps_its_sign():
    near = Range.of(-1 - Rational(1, 10**30))
    assert -3 < near.whole_power(10**30 + 1).interval().high < -2
