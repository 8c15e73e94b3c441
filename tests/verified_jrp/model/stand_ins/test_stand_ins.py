"""Stand-ins against the real functions, evaluated by mpmath."""

from itertools import pairwise

import mpmath
import pytest

from invariants.numbers import ONE, ZERO, Rational
from invariants.problem import Demand, price
from tests.formulas import CURVED_COSTS, CURVED_DELAYS, POLYNOMIAL_DELAYS, precise
from verified_jrp import Cost, LimitError
from verified_jrp.model.formulas.functions import read_function
from verified_jrp.model.stand_ins import chords
from verified_jrp.model.stand_ins.chords import FLOOR, StandIn

DELAYS = CURVED_DELAYS | POLYNOMIAL_DELAYS


def begun(text, tolerance):
    return StandIn.begun(read_function(text, "t"), tolerance, FLOOR)


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(60):
        yield


@pytest.mark.parametrize(
    "tolerance", [Rational(1, 100), pytest.param(Rational(1, 10_000), marks=pytest.mark.slow)]
)
@pytest.mark.parametrize("text", DELAYS)
def test_a_stand_in_is_a_valid_delay_within_its_tolerance(text, tolerance):
    stand_in = begun(text, tolerance)
    stand_in.locate(Rational(6))
    demand = Demand("q", "item", ZERO, stand_in.pieces)
    assert stand_in.pieces[-2].coefficients[1] > 0 and demand.reach == stand_in.corners[-1].wait
    for piece, ends in zip(stand_in.pieces[:-1], pairwise(stand_in.corners), strict=True):
        (a, first, _), (b, last, _) = ends
        constant, slope = piece.coefficients
        assert slope >= 0 and (constant + slope * a, constant + slope * b) == (first, last)
        assert max(slope.numerator, slope.denominator).bit_length() < 64
        for wait in ((3 * a + b) / 4, (a + b) / 2, b):
            truth = DELAYS[text](precise(wait))
            allowed = precise(tolerance) * max(truth, precise(FLOOR))
            assert abs(precise(demand.delay(wait)) - truth) <= allowed


def test_the_pieces_do_not_depend_on_how_they_were_asked_for():
    stepped, jumped = (begun("exp(t) - 1", ONE / 100) for _ in range(2))
    ends = [stepped.end(index) for index in range(40)]
    assert jumped.locate(ends[-1]) == 40
    assert jumped.pieces[:41] == stepped.pieces[:41]
    assert ends == [piece.start for piece in jumped.pieces[1:41]]


def test_growth_ends_at_a_limit(monkeypatch):
    monkeypatch.setattr(chords, "MAX_PIECES", 300)
    stand_in = begun("exp(t) - 1", ONE / 100)
    with pytest.raises(LimitError, match="more than 300 pieces; a larger --tolerance"):
        stand_in.locate(Rational(10**9))


def test_a_delay_that_cannot_be_resolved_is_refused():
    with pytest.raises(LimitError, match="no piece can be certified after the wait 0"):
        begun("t^1e-900", ONE / 100)


@pytest.mark.parametrize("lightest, heaviest", [("1/3", 60), (2, 2)])
@pytest.mark.parametrize("text", CURVED_COSTS)
def test_lines_are_just_above_the_cost(text, lightest, heaviest):
    lightest, heaviest = Rational(lightest), Rational(heaviest)
    lines = Cost.expression(text).lines_between(lightest, heaviest)
    assert all(sigma >= 0 and delta >= 0 for sigma, delta in lines)
    corners = [(b.sigma - a.sigma) / (a.delta - b.delta) for a, b in pairwise(lines)]
    weights = [lightest, *(x for x in corners if lightest < x < heaviest), heaviest]
    for weight in weights + [(a + b) / 2 for a, b in pairwise(weights)]:
        truth = CURVED_COSTS[text](precise(weight))
        assert truth - 1e-50 <= precise(price(lines, weight)) <= truth * mpmath.mpf("1.0001")


def test_lines_cover_weights_of_very_different_sizes():
    lines = Cost.expression("log(1 + x)").lines_between(Rational(1, 10**9), Rational(10**12))
    for weight in (Rational(10) ** k for k in range(-9, 13)):
        assert 1 <= precise(price(lines, weight)) / mpmath.log1p(precise(weight)) <= 1.0001
