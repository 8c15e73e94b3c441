"""The few lines that evaluate delays, and how far a stand-in may be read."""

import pytest

from invariants import Evidence, Level, Rational, lower_bound
from invariants.problem import (
    Demand,
    Piece,
    Problem,
    Rejected,
    accrued,
    accrued_at_least,
    levelled_off,
)
from invariants.rules import Part, _room_left
from tests.corrupt import TINY


def pieces(*rows):
    return tuple(Piece(Rational(start), tuple(map(Rational, rest))) for start, *rest in rows)


def demand(shape=(), **more):
    return Demand("q", "a", Rational(10), shape, **more)


# 2 t^2 up to the wait 1, level until 2, and then 2 t - 2. As a stand-in it ends at the wait 4.
SHAPE = pieces((0, 0, 0, 1), (1, 1, 0), (2, -1, 1))
CURVED, SHORT = (demand(s, times=Rational(2)) for s in (SHAPE, SHAPE + pieces((4,))))
RAY = demand(rate=Rational(3))


def test_a_delay_is_its_rate_or_its_piece_at_the_wait():
    assert [CURVED.delay(Rational(t)) for t in (10, "21/2", 12, 15)] == [0, 0.5, 2, 8]
    assert (RAY.delay(Rational(12)), demand().delay(Rational(12))) == (6, 0)
    assert accrued([RAY, CURVED, RAY], Rational(11), Rational(13)) == 6 + 2 + 6


def test_a_delay_is_rising_where_it_grew_just_before():
    times = [Rational(t) for t in (9, 10, 11, 12, 13)]
    assert [CURVED.rising(t) for t in times] == [False, False, True, False, True]
    assert [RAY.rising(t) for t in times] == [False, False, True, True, True]


def test_a_stand_in_is_read_up_to_its_reach_and_no_further():
    assert (SHORT.reach, CURVED.reach, RAY.reach, SHORT.delay(Rational(14))) == (4, None, None, 6)
    for read in (SHORT.delay, SHORT.rising):
        with pytest.raises(Rejected, match=r"^the stand-in of 'q' stops short") as caught:
            read(14 + TINY)
        assert caught.value.requests == ("q",)


@pytest.mark.parametrize(
    ("start", "end", "least"), [(11, 13, 2 + 6), (11, 20, 4 + 27), (15, 20, 15)]
)
def test_what_accrues_at_least_stops_at_the_reach(start, end, least):
    assert accrued_at_least([SHORT, RAY], Rational(start), Rational(end)) == least


def test_a_counter_may_overflow_before_its_stand_in_ends_but_not_just_fill():
    parts, tau = [Part(Rational(11), Rational(9), [SHORT])], Rational(20)
    assert _room_left(Rational(7, 2), parts, tau) == -0.5
    with pytest.raises(Rejected):
        _room_left(Rational(4), parts, tau)


def test_lines_are_not_given_as_levels_unless_the_problem_says_so():
    assert not Problem((), {}).given_as_levels


def test_for_lower_bounds_a_stand_in_stays_level():
    other = demand(pieces((0, 0, 1), (3,)))
    problem = Problem((Level(Rational(1), Rational(0)),), {}, (SHORT, other, RAY, SHORT))
    requests = levelled_off(problem).requests
    assert [request.delay(Rational(13)) for request in requests] == [4, 3, 9, 4]
    assert [request.delay(Rational(99)) for request in requests] == [6, 3, 267, 6]
    assert requests[0].pieces is requests[3].pieces


def test_a_certificate_counts_on_no_growth_past_a_stand_ins_reach():
    late = Demand("r", "a", Rational(99), rate=Rational(1))
    problem = Problem((Level(Rational(9), Rational(0)),), {"a": Rational(1)}, (SHORT, late))
    assert lower_bound(problem, Evidence((), {"q": Rational(9), "r": Rational(6)})) == 15
    with pytest.raises(Rejected, match="more than an order costs"):
        lower_bound(problem, Evidence((), {"q": Rational(9), "r": 6 + TINY}))
