from datetime import timedelta, timezone

import pytest

from invariants.numbers import Rational
from verified_jrp.report.approximate import share, short
from verified_jrp.report.axis import Axis
from verified_jrp.report.text import rounded
from verified_jrp.tables.calendars import Calendar

HUGE = Rational(10) ** 400


def axis(*times, calendar=None):
    return Axis(map(Rational, times), calendar)


def test_a_place_counts_knots():
    line = axis(0, 1, 1, 11)
    assert [line.place(Rational(time)) for time in (0, 1, 6, 11)] == [0, 1, 1.5, 2]
    assert (line.title, line.reading(1.5)) == ("time", 6)


def test_times_that_no_float_tells_apart_have_places_of_their_own():
    times = [Rational(1), 1 + 1 / HUGE, HUGE]
    line = Axis(times, None)
    assert [line.place(time) for time in times] == [0, 1, 2]
    assert line.crowded


@pytest.mark.parametrize("scale", [HUGE, 1 / HUGE])
def test_readings_are_in_the_unit_that_the_title_names(scale):
    line = axis(0, 3 * scale)
    unit = Rational(line.title.removeprefix("time, in units of "))
    assert line.readings == [0, float(3 * scale / unit)]
    assert 0.1 < line.readings[1] < 100


def test_times_far_from_zero_are_counted_from_the_first():
    line = axis(HUGE, HUGE + 5)
    assert (line.title, line.readings) == ("time after 1e400", [0, 5])
    assert line.label(HUGE + 2) == "1e400 + 2"


@pytest.mark.parametrize("times", [(), (7,)])
def test_an_axis_always_has_a_length(times):
    first, last = axis(*times).readings
    assert first < last


def test_evenly_spread_services_are_not_crowded_however_many():
    assert not axis(*range(5000)).crowded
    assert axis(*range(10), 10_000).crowded


def test_dates_are_read_on_the_clock_of_the_log():
    line = axis(0, 2, calendar=Calendar(Rational(86_400), "hour", timezone(timedelta(hours=1))))
    assert (line.title, line.readings) == ("date and time (UTC+01:00)", [90_000, 97_200])
    assert line.label(Rational(2)) == "1970-01-02 03:00:00+01:00"


def test_times_beyond_the_calendar_are_numbers():
    line = axis(0, HUGE, calendar=Calendar(Rational(0), "day"))
    assert not line.dated
    assert line.label(HUGE) == "1e400"


@pytest.mark.parametrize("number", [1 + 1 / HUGE, HUGE + 1 / HUGE, 1 / HUGE, -3 - 1 / HUGE])
def test_a_shortened_number_is_close_and_is_marked_as_rounded(number):
    assert abs(short(number) / number - 1) < Rational(1, 2**80)
    assert rounded(short(number)).startswith("~")


def test_a_share_is_always_a_float():
    one = Rational(1)
    assert [share(one, 4 * one), share(one, 0 * one), share(-one, one)] == [0.25, 0, 0]
    assert share(HUGE, one) == 10**6
