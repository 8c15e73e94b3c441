"""A form answers as its value does, notes where that answer holds, and refuses all else."""

import math
import operator
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from invariants.numbers import Rational, nearby
from verified_jrp.explore.proving.forms import HalfSpace, Linear, NotLinear, Trace

COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]
small = st.integers(-2, 2).map(Rational)
points = st.tuples(small, small)
sides = st.tuples(small, small, small)


def combine(side, x, y):
    a, b, c = side
    return (c - (-x * a) + 2 * (b * y)) / 2


@given(st.lists(st.tuples(sides, st.sampled_from(COMPARISONS), sides), max_size=4), points)
def test_every_point_of_the_region_gives_the_same_answers(questions, sample):
    def answers(x, y):
        return [ask(combine(left, x, y), combine(right, x, y)) for left, ask, right in questions]

    trace = Trace(sample)
    assert answers(*trace.unknowns()) == answers(*sample)
    assert all(half.holds_at(sample) for half in trace.region())
    for point in [(Rational(x, 2), Rational(y, 2)) for x in range(-4, 5) for y in range(-4, 5)]:
        inside = all(half.holds_at(point) for half in trace.region())
        assert inside == all(step.holds_at(point) for step in trace.steps)
        assert not inside or answers(*point) == answers(*sample)


@given(sides, points, points)
def test_a_form_is_the_same_function_everywhere(side, sample, other):
    trace = Trace(sample)
    assert trace.linear(combine(side, *trace.unknowns())).at(other) == combine(side, *other)


@given(sides, st.booleans(), points)
def test_a_point_is_in_a_half_space_or_its_complement(side, strict, point):
    half = HalfSpace(Linear(side[:2], side[2]), strict)
    assert half.holds_at(point) != half.complement().holds_at(point)


@pytest.mark.parametrize(
    "misuse",
    [
        lambda x, y: bool(x),
        lambda x, y: hash(x),
        lambda x, y: {(x, 1)},
        lambda x, y: float(x),
        lambda x, y: math.floor(x),
        lambda x, y: f"{x}",
        lambda x, y: nearby(x),
        lambda x, y: x * y,
        lambda x, y: x / y,
        lambda x, y: 1 / x,
        lambda x, y: Rational(1) / x,
        lambda x, y: x + 0.5,
        lambda x, y: 0.5 * x,
        lambda x, y: x < 0.5,
        lambda x, y: x == 1.0,
        lambda x, y: x - Trace((Rational(1), Rational(2))).unknowns()[0],
    ],
)
def test_what_would_make_a_proof_unsound_is_refused(misuse):
    with pytest.raises(NotLinear):
        misuse(*Trace((Rational(1), Rational(2))).unknowns())


@pytest.mark.parametrize("conversion", [int, round, Rational, Fraction])
def test_no_conversion_leaks_the_sample(conversion):
    with pytest.raises(TypeError):
        conversion(Trace((Rational(1),)).unknowns()[0])


def test_peeking_is_allowed_only_inside_the_block():
    trace = Trace((Rational(3),))
    [x] = trace.unknowns()
    with trace.peeking():
        assert nearby(x + 1) == 4
    with pytest.raises(NotLinear):
        nearby(x)


def test_a_constant_is_a_rational_and_cuts_off_nothing():
    trace = Trace((Rational(3),))
    [x] = trace.unknowns()
    assert isinstance((x + 1) - x, Rational)
    assert x + 1 > x
    assert trace.steps == []


def test_a_sample_outside_its_cell_is_refused():
    positive = HalfSpace(Linear((Rational(1),), Rational(0)), strict=True)
    with pytest.raises(ValueError, match="outside"):
        Trace((Rational(0),), [positive])


def test_a_fraction_and_an_absolute_value_are_traced_too():
    trace = Trace((Rational(-2),))
    (x,) = trace.unknowns()
    assert trace.linear(abs(x) * Fraction(1, 2)) == ((Rational(-1, 2),), 0)
    assert [half.holds_at((Rational(1),)) for half in trace.region()] == [False]
